import { Refusal } from '../bytes/errors';
import { byteSize } from '../bytes/format';
import { Write } from '../bytes/text-sink';
import type { TreeOptions } from './breadth-first-tree';
import { countOf } from './children';
import type { Container, Data, Value } from './value';

const ALWAYS_ALLOWED = 64_000_000;
const MAX_RATIO = 200;
/** About what the shortest item takes, with its indentation. */
const ITEM_CHARACTERS = 8;

/** Whether it can be written with no walk before: nothing in it is shared, and it is well within the budget. */
export function isModestTree({ treeWeight = Infinity, inputBytes }: Data): boolean {
  return treeWeight * ITEM_CHARACTERS <= ALWAYS_ALLOWED + MAX_RATIO * inputBytes;
}

/** Five bytes can stand for two billion nulls, and one long string can be referred to a million times. */
export class OutputBudget {
  private left: number;
  private last: { names: readonly string[]; length: number } = { names: [], length: 0 };

  constructor(private readonly inputBytes: number) {
    this.left = this.limit;
  }

  private get limit(): number {
    return ALWAYS_ALLOWED + MAX_RATIO * this.inputBytes;
  }

  /** For a walk that comes before the writing, so that a refusal comes before any output. */
  forecast(): Required<Pick<TreeOptions, 'found' | 'visit'>> {
    return { found: (container) => this.spendOnFrame(container), visit: (child) => this.spendOnLeaf(child) };
  }

  spendOnItems(items: number): void {
    this.spend(items * ITEM_CHARACTERS);
  }

  /** Holds text to the budget as it is written, where no forecast can be exact. */
  guard(write: Write): Write {
    return (piece) => {
      this.spend(piece.length);
      write(piece);
    };
  }

  /** The brackets, names and commas of a container. */
  private spendOnFrame(container: Container): void {
    this.spendOnItems(countOf(container));
    if (container.kind === 'object') this.spend(this.lengthOf(container.names) + container.type.name.length);
    if (container.kind !== 'list' || container.lacking > 0) return;
    // Dimensions before an empty one still make brackets.
    let brackets = 1;
    for (const length of container.dimensions?.lengths.slice(0, -1) ?? []) this.spend(3 * (brackets *= length));
  }

  private lengthOf(names: readonly string[]): number {
    if (names !== this.last.names) this.last = { names, length: names.reduce((sum, name) => sum + name.length, 0) };
    return this.last.length;
  }

  /** These are written out wherever they occur. */
  private spendOnLeaf(value: Value): void {
    if (value.kind === 'text') this.spend(value.content.length);
    else if (value.kind === 'bytes') this.spend(value.size);
    else if (value.kind === 'scalar' && value.cost) this.spend(value.cost);
  }

  private spend(characters: number): void {
    if ((this.left -= characters) >= 0) return;
    throw new Refusal(
      `Refused: ${byteSize(this.inputBytes)} of input would become more than ${byteSize(this.limit)} of text, ` +
        `through long runs of nulls or values repeated by reference. The limit is 64 MB plus ${MAX_RATIO} times the input.`,
    );
  }
}
