/** The files in `dist` that the grammar is loaded from: tree-sitter, and its C#. */
export const GRAMMAR_FILES = ['tree-sitter.wasm', 'c-sharp.wasm'];
