/** The files in `dist` that the parser is loaded from: the tree-sitter runtime, and its grammar of C#. */
export const GRAMMAR_FILES = ['tree-sitter.wasm', 'c-sharp.wasm'];
