import { compareExact, exactOf } from '../digits';
import type { BytesValue, ListValue, MapValue, Scalar, ScalarValue, Value } from '../value';
import { cellText } from './table';

/** Cells are ordered by this first. */
export const enum Rank {
  Number,
  Text,
  Empty,
}

/** A double tells apart any two numbers that are written in this many characters. */
const SAFE_CHARACTERS = 15;
/** Texts that agree this far count as equal. */
const SORTED_BYTES = 1 << 12;

export function isSized(cell: Value): cell is ListValue | MapValue | BytesValue {
  return cell.kind === 'list' || cell.kind === 'map' || cell.kind === 'bytes';
}

/** Numbers, flags, times and the counts of lists have one; NaN stands for any other cell. It may be rounded. */
export function magnitudeOf(cell: Value | undefined): number {
  if (cell?.kind !== 'scalar') return !cell || !isSized(cell) ? NaN : cell.kind === 'bytes' ? cell.size : cell.count;
  const { ticks } = cell;
  if (ticks !== undefined) return ticks;
  const { form } = cell;
  return form === 'null' || form === 'word' || form === 'char' ? NaN : Number(cell.value);
}

/** Whether cells with this same magnitude may still differ. */
export function mayBeRounded(cell: ScalarValue): boolean {
  if (cell.ticks !== undefined) return !(Math.abs(cell.ticks) <= Number.MAX_SAFE_INTEGER);
  const { value } = cell;
  return typeof value === 'bigint'
    ? !Number.isSafeInteger(Number(value))
    : typeof value === 'string' && value.length > SAFE_CHARACTERS;
}

/** Empty cells, lost ones and NaN have no place among the others. */
export function rankOf(cell: Value | undefined, magnitude: number): Rank {
  if (!Number.isNaN(magnitude)) return Rank.Number;
  return !cell || cell.kind === 'missing' || (cell.kind === 'scalar' && (cell.form === 'null' || cell.form === 'float'))
    ? Rank.Empty
    : Rank.Text;
}

/** Text is ordered by its UTF-16 units, in lower case: the same on every machine. */
export function foldedText(cell: Value | undefined): string {
  return cellText(cell, SORTED_BYTES).toLowerCase();
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** For two values of the same magnitude. */
export function compareRounded(a: Scalar, b: Scalar): number {
  if (a === b) return 0;
  const [first, second] = [exactOf(String(a)), exactOf(String(b))];
  return first && second ? compareExact(first, second) : compareText(String(a), String(b));
}
