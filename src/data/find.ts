import { quote } from '../bytes/format';
import type { Task } from '../bytes/task';
import { BreadthFirstTree } from './breadth-first-tree';
import { preview } from './previews';
import { ROOT, stepTo } from './steps';
import { eachTextPiece, scalarText } from './text';
import { type Data, type DataType, type ListValue, NO_ID, type Value } from './value';

export interface Match {
  value: Value;
  /** Without the leading `root`. */
  path: string;
  /** The value, or the part of its text that matches. */
  shown: string;
  /** From the root. Absent for a value too deep to be opened. */
  positions?: number[];
}

const PATH_STEPS = 24;
const CHARS_IN_PIECE = 1 << 12;

/** Finds the values whose name, key, type or content has `needle` in it, which is in lower case. The nearest come first. */
export function* findValues(data: Data, needle: string, onMatch: (match: Match) => void): Task<void> {
  const matcher = new Matcher(data, needle);
  let keyMatches = false;

  function report(value: Value, holder: number, position: number, shown = preview(value)): void {
    const { steps, start } = reach.pathOf(holder, { most: PATH_STEPS });
    const path = `${start === 0 ? '' : '…'}${steps}${stepTo(reach.containerAt(holder), position)}`.replace(
      /^(\u2026?)\./,
      '$1',
    );
    const above = reach.positionsOf(holder);
    onMatch({ value, path, shown, positions: above && [...above, position] });
  }

  const reach: BreadthFirstTree = new BreadthFirstTree(data, data.root, {
    enters: (container) =>
      container.kind !== 'list' || !container.isFlat || (matcher.mayBeScalar && !isChars(container)),
    visit(child, holder, position, container) {
      const excerpt = matcher.inContent(child);
      if (container.kind === 'map' && position % 2 === 0)
        return void (keyMatches = excerpt !== undefined && container.parts !== 'numbered');
      const isNamed =
        container.kind === 'object'
          ? matcher.inNames(container.names)[position]
          : container.kind === 'map' && keyMatches;
      if (excerpt !== undefined || isNamed || (matcher.inType(child) && !reach.isShared(child.id)))
        report(child, holder, position, excerpt);
    },
  });
  const atRoot = matcher.inContent(data.root);
  if (atRoot !== undefined || matcher.inType(data.root))
    onMatch({ value: data.root, path: ROOT, shown: atRoot ?? preview(data.root), positions: [] });
  yield* reach.walk();
}

function isChars(value: Value): boolean {
  const first = value.kind === 'list' && value.isFlat && value.count > 0 ? value.at(0) : undefined;
  return first?.kind === 'scalar' && first.form === 'char';
}

class Matcher {
  /** Formatting every number is slow, and most searches cannot match one. */
  readonly mayBeScalar: boolean;
  private readonly names = new WeakMap<readonly string[], boolean[]>();
  private readonly types = new WeakMap<DataType, boolean>();
  /** By id: a shared text is a match wherever it is used, but is read again only if it matched. */
  private readonly isMiss: Uint8Array;

  constructor(
    data: Data,
    private readonly needle: string,
  ) {
    this.isMiss = new Uint8Array(data.idCount);
    this.mayBeScalar =
      /^[\d.:+\-etz]+$/.test(needle) || ['true', 'false', 'nan', '-infinity'].some((name) => name.includes(needle));
  }

  inNames(names: readonly string[]): boolean[] {
    const matches = this.names.get(names) ?? names.map((name) => this.has(name));
    this.names.set(names, matches);
    return matches;
  }

  /** The types of numbers and strings would match everywhere. */
  inType({ id, kind, type }: Value): boolean {
    if (id === NO_ID || kind === 'text') return false;
    const matches = this.types.get(type) ?? this.has(type.shortName);
    this.types.set(type, matches);
    return matches;
  }

  /** What to show of the value, if its content matches. */
  inContent(value: Value): string | undefined {
    if (value.kind === 'scalar') {
      const { form } = value;
      const mayMatch = form === 'word' || form === 'char' || (form !== 'null' && this.mayBeScalar);
      return mayMatch && this.has(scalarText(value.value)) ? preview(value) : undefined;
    }
    if (value.id !== NO_ID && this.isMiss[value.id]) return undefined;
    const excerpt =
      value.kind === 'text'
        ? this.excerpt((use) => eachTextPiece(value, use))
        : value.kind === 'list' && isChars(value)
          ? this.excerpt((use) => eachCharPiece(value, use))
          : undefined;
    if (excerpt === undefined && value.id !== NO_ID) this.isMiss[value.id] = 1;
    return excerpt;
  }

  private has(words: string): boolean {
    return words.toLowerCase().includes(this.needle);
  }

  /** The text around the first match, quoted. */
  private excerpt(eachPiece: (use: (piece: string) => void) => void): string | undefined {
    const { needle } = this;
    let found: string | undefined;
    let carried = '';
    eachPiece((piece) => {
      const words = carried + piece;
      const at = found ? -1 : words.toLowerCase().indexOf(needle);
      if (at >= 0) found = quote(at > 30 ? `…${words.slice(at - 20, at + 200)}` : words, 100);
      carried = words.slice(-needle.length);
    });
    return found;
  }
}

function eachCharPiece(chars: ListValue, use: (piece: string) => void): void {
  for (let from = 0; from < chars.count; from += CHARS_IN_PIECE) {
    const piece = Array.from({ length: Math.min(CHARS_IN_PIECE, chars.count - from) }, (_, i) => chars.at(from + i));
    use(piece.map((char) => (char.kind === 'scalar' ? char.value : '')).join(''));
  }
}
