import { compareExact, exactOf } from '../digits';
import { compareText } from '../text';
import type { BytesValue, ListValue, MapValue, Scalar, ScalarValue, Value } from '../value';
import { cellText } from './table';

/** Cells are ordered by this first. */
export const enum Rank {
  Number,
  Text,
  Empty,
}

/** A double tells apart any two numbers that are written in this many characters. */
const MAX_SAFE_CHARACTERS = 15;
/** Texts that agree this far count as equal. */
const MAX_SORTED_BYTES = 1 << 12;

export function isSized(cell: Value): cell is ListValue | MapValue | BytesValue {
  return cell.kind === 'list' || cell.kind === 'map' || cell.kind === 'bytes';
}

/**
 * The number by which a cell is ordered, perhaps rounded. Numbers, flags, times and lists have one; for others it is
 * NaN.
 */
export function magnitudeOf(cell: Value | undefined): number {
  if (!cell) return NaN;
  if (cell.kind !== 'scalar') {
    if (!isSized(cell)) return NaN;
    return cell.kind === 'bytes' ? cell.size : cell.count;
  }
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
    : typeof value === 'string' && value.length > MAX_SAFE_CHARACTERS;
}

/** Empty cells, lost ones and NaN have no place among the others. */
export function rankOf(cell: Value | undefined, magnitude: number): Rank {
  if (!Number.isNaN(magnitude)) return Rank.Number;
  if (!cell || cell.kind === 'missing') return Rank.Empty;
  const isNullOrNaN = cell.kind === 'scalar' && (cell.form === 'null' || cell.form === 'float');
  return isNullOrNaN ? Rank.Empty : Rank.Text;
}

/** Text is ordered by its UTF-16 units, in lower case: the same on every machine. */
export function foldedText(cell: Value | undefined): string {
  return cellText(cell, MAX_SORTED_BYTES).toLowerCase();
}

/** Compares the exact digits of two values whose magnitudes round to the same double. */
export function compareRounded(a: Scalar, b: Scalar): number {
  if (a === b) return 0;
  const first = exactOf(String(a));
  const second = exactOf(String(b));
  return first && second ? compareExact(first, second) : compareText(String(a), String(b));
}
