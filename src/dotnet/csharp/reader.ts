import type { Node, Parser } from 'web-tree-sitter';
import { messageOf, Refusal } from '../../bytes/errors';
import { quote } from '../../bytes/format';
import { withoutBodies } from './bodies';
import { withoutConditions } from './conditions';
import { LIBRARY_FILE, LIBRARY_SOURCE } from './library-source';
import { readSource } from './read-source';
import type { SourceFile, TypeSyntax } from './syntax';

/** A syntax tree takes some 50 times the memory of its text. */
const MAX_SOURCE_LENGTH = 8_000_000;
/**
 * The parser reports progress at regular steps of its work, so counting the reports limits its time. Text that is not
 * C# can keep it busy for minutes. Real files need less than a third of this.
 */
const MAX_STEPS_PER_CHARACTER = 0.1;
const MIN_STEPS = 2000;

/** Reads declarations out of C#. Nothing is compiled or run. */
export class CSharpReader {
  /** The types of .NET and Unity that are known without their source. */
  readonly library: SourceFile;

  private constructor(private readonly parser: Parser) {
    this.library = this.read(LIBRARY_FILE, LIBRARY_SOURCE);
  }

  /** Takes the content of GRAMMAR_FILES. */
  static async load([runtime, grammar]: Uint8Array[]): Promise<CSharpReader> {
    const { Language, Parser } = await import('web-tree-sitter');
    await Parser.init({ wasmBinary: runtime, locateFile: (name: string) => name });
    return new CSharpReader(new Parser().setLanguage(await Language.load(grammar)));
  }

  read(file: string, text: string): SourceFile {
    try {
      if (text.length > MAX_SOURCE_LENGTH)
        throw new Refusal('It is over 8 MB, the most C# that is read from one file.');
      const preprocessed = withoutConditions(`${text}\n`);
      const readTree = (root: Node): SourceFile => readSource(file, root, preprocessed);
      return this.withTree(preprocessed.text, (root) =>
        root.hasError ? this.withTree(withoutBodies(preprocessed.text, root), readTree) : readTree(root),
      );
    } catch (error) {
      throw error instanceof Refusal ? new Refusal(`${file}: ${messageOf(error)}`) : error;
    }
  }

  /** A type as a user types it, such as `Dictionary<int, string>`. */
  typeNamed(text: string): TypeSyntax {
    // The grammar parses only whole files, so the type is given a field to stand in.
    const { types, brokenLines } = this.read('The type', `class Holder { ${text}\nmember; }`);
    const [wrapper] = types;
    if (/\[\s*\d/.test(text)) throw new Error('Leave the length out of the brackets, and give it as the count.');
    if (types.length !== 1 || wrapper.members.length !== 1 || brokenLines.length + wrapper.brokenLines.length > 0)
      throw new Error(`${quote(text, 60)} is not a C# type. Write one such as List<Book> or int[].`);
    return wrapper.members[0].type;
  }

  private withTree<T>(text: string, use: (root: Node) => T): T {
    const maxSteps = MIN_STEPS + text.length * MAX_STEPS_PER_CHARACTER;
    let steps = 0;
    const shouldCancel = (): boolean => {
      steps++;
      return steps > maxSteps;
    };
    const tree = this.parser.parse(text, null, { progressCallback: shouldCancel });
    if (!tree) {
      this.parser.reset();
      throw new Refusal('It is too far from C# to be read.');
    }
    try {
      return use(tree.rootNode);
    } finally {
      tree.delete();
    }
  }
}
