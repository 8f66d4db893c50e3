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

const MAX_PATH_STEPS = 24;
const CHARS_IN_PIECE = 1 << 12;
const MAX_EXCERPT_LENGTH = 100;
/** An excerpt starts with the text itself, unless the match is further in than this. */
const MAX_LEAD = 30;
/** Otherwise it starts this many characters before the match. */
const CONTEXT_BEFORE = 20;

/**
 * Finds the values whose name, key, type or content contains `needle`, which is in lower case. The nearest come first.
 */
export function* findValues(data: Data, needle: string, onMatch: (match: Match) => void): Task<void> {
  const matcher = new Matcher(data, needle);
  /** A map's key is visited just before its value, and a match in the key is reported with the value. */
  let lastKeyMatches = false;

  function report(value: Value, parent: number, position: number, excerpt: string | undefined): void {
    const { steps, start } = tree.pathOf(parent, { maxSteps: MAX_PATH_STEPS });
    const lastSteps = (steps + stepTo(tree.containerAt(parent), position)).replace(/^\./, '');
    const path = start === 0 ? lastSteps : `…${lastSteps}`;
    const above = tree.positionsOf(parent);
    onMatch({ value, path, shown: excerpt ?? preview(value), positions: above && [...above, position] });
  }

  const tree: BreadthFirstTree = new BreadthFirstTree(data, data.root, {
    enters: (container) =>
      container.kind !== 'list' || !container.isFlat || (matcher.mayBeScalar && !isChars(container)),
    visit(child, parent, position, container) {
      const excerpt = matcher.inContent(child);
      if (container.kind === 'map' && position % 2 === 0) {
        lastKeyMatches = excerpt !== undefined && container.parts !== 'numbered';
        return;
      }
      const nameMatches =
        container.kind === 'object'
          ? matcher.inNames(container.names)[position]
          : container.kind === 'map' && lastKeyMatches;
      if (excerpt !== undefined || nameMatches || (matcher.inType(child) && !tree.isShared(child.id)))
        report(child, parent, position, excerpt);
    },
  });
  const atRoot = matcher.inContent(data.root);
  if (atRoot !== undefined || matcher.inType(data.root))
    onMatch({ value: data.root, path: ROOT, shown: atRoot ?? preview(data.root), positions: [] });
  yield* tree.walk();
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
  /** By id: the values whose content did not match, so that a shared text is not searched again for each use. */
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
    const matches = this.names.get(names) ?? names.map((name) => this.contains(name));
    this.names.set(names, matches);
    return matches;
  }

  /** Only for values with an identity: the types of numbers and strings would match everywhere. */
  inType({ id, kind, type }: Value): boolean {
    if (id === NO_ID || kind === 'text') return false;
    const matches = this.types.get(type) ?? this.contains(type.shortName);
    this.types.set(type, matches);
    return matches;
  }

  /** What to show of the value, if its content matches. */
  inContent(value: Value): string | undefined {
    if (value.kind === 'scalar') {
      const { form } = value;
      const mayMatch = form === 'word' || form === 'char' || (form !== 'null' && this.mayBeScalar);
      return mayMatch && this.contains(scalarText(value.value)) ? preview(value) : undefined;
    }
    if (value.id !== NO_ID && this.isMiss[value.id]) return undefined;
    let excerpt: string | undefined;
    if (value.kind === 'text') excerpt = this.excerpt((use) => eachTextPiece(value, use));
    else if (value.kind === 'list' && isChars(value)) excerpt = this.excerpt((use) => eachCharPiece(value, use));
    if (excerpt === undefined && value.id !== NO_ID) this.isMiss[value.id] = 1;
    return excerpt;
  }

  private contains(text: string): boolean {
    return text.toLowerCase().includes(this.needle);
  }

  /** The text around the first match, quoted. */
  private excerpt(eachPiece: (use: (piece: string) => void) => void): string | undefined {
    const { needle } = this;
    let found: string | undefined;
    // The end of the piece before, since a match may straddle two pieces.
    let overlap = '';
    eachPiece((piece) => {
      if (found) return;
      const text = overlap + piece;
      const at = text.toLowerCase().indexOf(needle);
      if (at >= 0) {
        const shown = at > MAX_LEAD ? `…${text.slice(at - CONTEXT_BEFORE, at + MAX_EXCERPT_LENGTH)}` : text;
        found = quote(shown, MAX_EXCERPT_LENGTH);
      }
      overlap = text.slice(-needle.length);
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
