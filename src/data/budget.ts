import { Refusal } from '../bytes/errors';
import { byteSize } from '../bytes/format';
import type { Write } from '../bytes/text-sink';
import type { TreeOptions } from './breadth-first-tree';
import { countOf } from './children';
import type { Container, Data, Value } from './value';

/** The characters that any input may become, however small it is. */
const BASE_ALLOWANCE = 64_000_000;
/** The further characters that each byte of input allows. */
const MAX_EXPANSION = 200;
/** About what the shortest item takes, with its indentation. */
const ITEM_CHARACTERS = 8;
/** Two brackets and a comma. */
const NESTED_ARRAY_CHARACTERS = 3;

/** Whether the data can be written without walking it first: nothing in it is shared, and it fits the budget. */
export function isModestTree({ treeWeight = Infinity, inputBytes }: Data): boolean {
  return treeWeight * ITEM_CHARACTERS <= BASE_ALLOWANCE + MAX_EXPANSION * inputBytes;
}

/**
 * Refuses output that is out of all proportion to its input. Five bytes can stand for two billion nulls, and one long
 * string can be referred to a million times.
 */
export class OutputBudget {
  private left: number;
  private lastNames: { names: readonly string[]; length: number } = { names: [], length: 0 };

  constructor(private readonly inputBytes: number) {
    this.left = this.limit;
  }

  private get limit(): number {
    return BASE_ALLOWANCE + MAX_EXPANSION * this.inputBytes;
  }

  /** Callbacks that estimate the output during a walk before the writing, so that a refusal comes before any output. */
  forecast(): Required<Pick<TreeOptions, 'found' | 'visit'>> {
    return { found: (container) => this.spendOnContainer(container), visit: (child) => this.spendOnLeaf(child) };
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
  private spendOnContainer(container: Container): void {
    this.spendOnItems(countOf(container));
    if (container.kind === 'object') this.spend(this.lengthOf(container.names) + container.type.name.length);
    if (container.kind !== 'list' || container.lacking > 0) return;
    // An array with no items, such as int[1000, 1000, 0], still has brackets for the dimensions before the empty one.
    let nestedArrays = 1;
    for (const length of container.dimensions?.lengths.slice(0, -1) ?? []) {
      nestedArrays *= length;
      this.spend(NESTED_ARRAY_CHARACTERS * nestedArrays);
    }
  }

  private lengthOf(names: readonly string[]): number {
    if (names !== this.lastNames.names)
      this.lastNames = { names, length: names.reduce((sum, name) => sum + name.length, 0) };
    return this.lastNames.length;
  }

  /** A leaf is written out in full wherever it occurs, even if it is shared. */
  private spendOnLeaf(value: Value): void {
    if (value.kind === 'text') this.spend(value.content.length);
    else if (value.kind === 'bytes') this.spend(value.size);
    else if (value.kind === 'scalar' && value.cost) this.spend(value.cost);
  }

  private spend(characters: number): void {
    this.left -= characters;
    if (this.left >= 0) return;
    throw new Refusal(
      `Refused: ${byteSize(this.inputBytes)} of input would become more than ${byteSize(this.limit)} of text, ` +
        `through long runs of nulls or values repeated by reference. The limit is 64 MB plus ${MAX_EXPANSION} times the input.`,
    );
  }
}
