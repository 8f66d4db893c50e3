// In a table with no count in front, some cell often equals the number of rows that follow it. This tells such a cell
// from a count.
import type { Bytes } from '../../../bytes/bytes';
import type { Alignment } from './alignment';
import type { RowCount } from './row-count';

/** One row's worth of header, such as a title and a count, is common before real rows. */
const MIN_ROWS_BEFORE = 2;
/** Narrower rows look like any header of a few integers. */
const MIN_TELLING_WIDTH = 8;
const MAX_ROWS_COMPARED = 100;
const MAX_STRIDE = 256;
/** Fewer equal cells do not make a constant column. */
const MIN_CELLS = 4;

export function withoutFalseCounts(bytes: Bytes, alignments: Alignment[]): Alignment[] {
  const withoutHeader = alignments.filter(({ start }) => start === 0);
  return alignments.filter((alignment) => {
    const { count, period, runs, end, rows } = alignment;
    if (!count) return true;
    // Another alignment reads this one's header as more rows of the same kind.
    const followsRows = withoutHeader.some(
      (other) => other.end === end && other.rows >= rows + MIN_ROWS_BEFORE && other.runs.join() === runs.join(),
    );
    if (period) return !followsRows;
    return !constantColumnStride(bytes, count) && !(followsRows && isHeaderLikeRows(bytes, alignment));
  });
}

/** If the count's bytes recur at a fixed distance, as the cells of a constant column do, that distance. */
export function constantColumnStride(bytes: Bytes, { offset, length }: RowCount): number | undefined {
  const value = bytes.slice(offset, length);
  const standsAt = (at: number): boolean => value.every((byte, i) => bytes.u8(at + i) === byte);
  for (let stride = length; stride <= MAX_STRIDE; stride++) {
    const first = offset % stride;
    const cells = Math.min(Math.floor((bytes.length - first - length) / stride) + 1, MAX_ROWS_COMPARED);
    let found = 0;
    while (found < cells && standsAt(first + found * stride)) found++;
    if (found === cells && cells >= MIN_CELLS) return stride;
  }
  return undefined;
}

/** Whether the header could be more rows: it is zero in the columns that are always zero, and not in those that never are. */
function isHeaderLikeRows(bytes: Bytes, { start, rows, runs: [width] }: Alignment): boolean {
  if (width < MIN_TELLING_WIDTH) return false;
  const compared = Math.min(rows, MAX_ROWS_COMPARED);
  for (let at = 0; at < start; at++) {
    const isZero = bytes.u8(at) === 0;
    const column = Array.from({ length: compared }, (_, row) => bytes.u8(start + row * width + (at % width)));
    // In a column of random bytes, such as a float's lowest, a zero is chance.
    const isRandom = new Set(column).size > compared / 2;
    if (!isRandom && !column.some((byte) => (byte === 0) === isZero)) return false;
  }
  return true;
}
