// In a table with no count in front, some cell often equals the number of rows that follow it. This tells such a cell
// from a count.
import type { Bytes } from '../../../bytes/bytes';
import type { Placing, RowCount } from './placing';

/** One row's worth of header, such as a title and a count, is common before real rows. */
const MIN_ROWS_BEFORE = 2;
/** Narrower rows look like any header of a few integers. */
const MIN_TELLING_WIDTH = 8;
const MAX_ROWS_COMPARED = 100;
const MAX_STRIDE = 256;
const MIN_CELLS = 4;

export function withoutFalseCounts(bytes: Bytes, placings: Placing[]): Placing[] {
  const headless = placings.filter(({ start }) => start === 0);
  return placings.filter((placing) => {
    const { count, rhythm, runs, end, rows } = placing;
    if (!count) return true;
    const followsRows = headless.some(
      (other) => other.end === end && other.rows >= rows + MIN_ROWS_BEFORE && other.runs.join() === runs.join(),
    );
    if (rhythm) return !followsRows;
    return !constantColumnStride(bytes, count) && !(followsRows && isHeaderLikeRows(bytes, placing));
  });
}

/** Where a count's bytes are those of a constant column, the width of its rows. */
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

/** Whether the header, cut into rows, has a zero where all rows have one, and none where no row has. */
function isHeaderLikeRows(bytes: Bytes, { start, rows, runs: [width] }: Placing): boolean {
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
