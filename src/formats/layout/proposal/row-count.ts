// Looks in the header for the number that says how many rows follow.
import type { Bytes } from '../../../bytes/bytes';

/** How far before the first row its count may stand. */
export const MAX_COUNT_DISTANCE = 256;
/** In a longer header, a count of one or two bytes, or one that alone implies a width, is found by chance. */
export const MAX_SHORT_HEADER = 32;
/** A smaller number that does not stand right before the rows could be anything. */
const MIN_DISTANT_COUNT = 4;
/** A file that is cut short is taken to hold at least one in this many of its rows. */
const MAX_PROMISED_PER_ROW = 100;

export interface RowRange {
  start: number;
  end: number;
  rows: number;
}

/** Where the header says how many rows there are. */
export interface RowCount {
  offset: number;
  length: number;
  type: 'int' | 'ushort' | 'byte' | 'long';
  isBigEndian?: boolean;
  isSevenBit?: boolean;
  /** Its value, where that is more rows than the file holds. */
  promised?: number;
}

export function rowCountOf(bytes: Bytes, range: RowRange): RowCount | undefined {
  return wideCount(bytes, range) ?? narrowCount(bytes, range) ?? countOfCutFile(bytes, range);
}

export function bytesOfTwoRows({ start, end, rows }: RowRange): number {
  return (2 * (end - start)) / rows;
}

/** Of four or eight bytes. */
function wideCount(bytes: Bytes, { start, rows }: RowRange): RowCount | undefined {
  if (start >= 8 && bytes.u32(start - 8) === rows && bytes.u32(start - 4) === 0)
    return { offset: start - 8, length: 8, type: 'long' };
  for (let offset = start - 4; offset >= Math.max(0, start - MAX_COUNT_DISTANCE); offset--) {
    const isAdjacent = offset === start - 4;
    if (!isAdjacent && rows < MIN_DISTANT_COUNT) break;
    if (bytes.u32(offset) === rows) return { offset, length: 4, type: 'int' };
    if (isAdjacent && bytes.u32(offset, false) === rows) return { offset, length: 4, type: 'int', isBigEndian: true };
  }
  return undefined;
}

/** Of one or two bytes, right before the rows. */
function narrowCount(bytes: Bytes, { start, rows }: RowRange): RowCount | undefined {
  if (start > MAX_SHORT_HEADER) return undefined;
  if (start >= 2) {
    const offset = start - 2;
    if (bytes.u16(offset) === rows) return { offset, length: 2, type: 'ushort', isBigEndian: false };
    if (bytes.u16(offset, false) === rows) return { offset, length: 2, type: 'ushort', isBigEndian: true };
    const lowBits = rows & 0x7f;
    const highBits = rows >> 7;
    if (highBits !== 0 && bytes.u8(offset) === (lowBits | 0x80) && bytes.u8(offset + 1) === highBits)
      return { offset, length: 2, type: 'int', isSevenBit: true };
  }
  return start >= 1 && bytes.u8(start - 1) === rows ? { offset: start - 1, length: 1, type: 'byte' } : undefined;
}

/** For a file that ends inside a row, and whose header ends with a count of more rows than it has. */
function countOfCutFile(bytes: Bytes, range: RowRange): RowCount | undefined {
  const { start, end, rows } = range;
  const leftOver = bytes.length - end;
  if (start < 4 || start > MAX_SHORT_HEADER || leftOver === 0 || leftOver > bytesOfTwoRows(range)) return undefined;
  const promised = bytes.u32(start - 4);
  if (promised <= rows || promised > MAX_PROMISED_PER_ROW * rows) return undefined;
  return { offset: start - 4, length: 4, type: 'int', promised };
}
