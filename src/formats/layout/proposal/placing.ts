// Where the rows start and end. A rhythm does not say which of its bytes is a row's first.
import type { Bytes } from '../../../bytes/bytes';
import { isPause, progress, type Task } from '../../../bytes/task';
import { MAX_STRINGS, type Rhythm } from './rhythm';

const MAX_HEADER = 4096;
const MAX_COUNTED_HEADER = 256;
/** Further in, a count of one or two bytes, or one that alone implies a width, is found by chance. */
const SHORT_HEADER = 32;
const MAX_COUNTED_WIDTH = 4096;
/** A cut file is taken to hold at least one in so many of its rows. */
const MAX_LOST = 100;

/** Where the header says how many rows there are. Width 0 is a 7-bit integer. */
export interface RowCount {
  offset: number;
  length: number;
  type: 'int' | 'ushort' | 'byte' | 'long';
  isBigEndian?: boolean;
  isSevenBit?: boolean;
  /** Where that is more than the file holds. */
  promised?: number;
}

export interface Placing {
  start: number;
  end: number;
  rows: number;
  /** The bytes before the first string, and after each. */
  runs: number[];
  rhythm?: Rhythm;
  count?: RowCount;
  /** How much speaks for it. */
  evidence: number;
}

function countBefore(bytes: Bytes, start: number, rows: number): RowCount | undefined {
  const sevenBit = [rows & 0x7f, ...(rows >> 7 ? [rows >> 7] : [])];
  if (start >= 8 && bytes.u32(start - 8) === rows && bytes.u32(start - 4) === 0)
    return { offset: start - 8, length: 8, type: 'long' };
  for (let offset = start - 4; offset >= Math.max(0, start - MAX_COUNTED_HEADER); offset--) {
    // A count that is far from the rows could be chance, unless it is large.
    if (offset < start - 4 && rows < 4) break;
    if (bytes.u32(offset) === rows) return { offset, length: 4, type: 'int' };
    if (offset === start - 4 && bytes.u32(offset, false) === rows)
      return { offset, length: 4, type: 'int', isBigEndian: true };
  }
  if (start > SHORT_HEADER) return undefined;
  if (start >= 2 && (bytes.u16(start - 2) === rows || bytes.u16(start - 2, false) === rows))
    return { offset: start - 2, length: 2, type: 'ushort', isBigEndian: bytes.u16(start - 2) !== rows };
  if (
    start >= 2 &&
    sevenBit.length === 2 &&
    bytes.u8(start - 2) === (sevenBit[0] | 0x80) &&
    bytes.u8(start - 1) === sevenBit[1]
  )
    return { offset: start - 2, length: 2, type: 'int', isSevenBit: true };
  return start >= 1 && bytes.u8(start - 1) === rows ? { offset: start - 1, length: 1, type: 'byte' } : undefined;
}

/** For a file whose header ends with a count of more rows than it has, and that ends inside one. */
function countOfCutFile(
  bytes: Bytes,
  { start, end, rows }: Pick<Placing, 'start' | 'end' | 'rows'>,
): RowCount | undefined {
  if (start < 4 || start > SHORT_HEADER || end === bytes.length || bytes.length - end > (2 * (end - start)) / rows)
    return undefined;
  const promised = bytes.u32(start - 4);
  return promised > rows && promised <= MAX_LOST * rows
    ? { offset: start - 4, length: 4, type: 'int', promised }
    : undefined;
}

function placing(bytes: Bytes, known: Omit<Placing, 'count' | 'evidence'>, skipsRows = false): Placing {
  const { start, end, rows, runs, rhythm } = known;
  const isRepeated = rhythm && runs.length - 1 > rhythm.gaps.length;
  const count = countBefore(bytes, start, rows) ?? countOfCutFile(bytes, known);
  const ofCount = !count
    ? 0
    : count.length < 4
      ? start === count.length
        ? 2.5
        : 0.5
      : count.offset + count.length === start
        ? count.promised
          ? 3.75
          : 4
        : 3;
  // A header that has room for many rows is more likely to be some.
  const doubt =
    skipsRows || start > SHORT_HEADER + (2 * (end - start)) / rows || ((rows < 8 || isRepeated) && start > SHORT_HEADER)
      ? isRepeated
        ? 3.5
        : 2.5
      : 0;
  return { ...known, count, evidence: ofCount - doubt + (end === bytes.length ? 3 : 0) + (start === 0 ? 1 : 0) };
}

/** Every way to cut the rhythm into rows. */
export function* placingsOf(bytes: Bytes, rhythm: Rhythm): Task<Placing[]> {
  const { gaps, anchor, endOf } = rhythm;
  const period = gaps.length;
  const gapAfter = (string: number): number => gaps[((string % period) + period) % period];
  const lastEnds = new Float64Array(3 * MAX_STRINGS);
  let after = 0;
  for (let at = anchor, end; (end = endOf(at)) >= 0; at = end + gapAfter(after++)) {
    lastEnds[after % lastEnds.length] = end;
    if (isPause(after)) yield progress('Following the rows', at, bytes.length);
  }
  const placings: Placing[] = [];
  const starts = firstStrings(rhythm);
  for (const { offset, string: first } of starts) {
    // Rows with two strings at like distances have the rhythm of rows with one.
    for (let strings = period; strings <= Math.min(MAX_STRINGS, 6 * period); strings += period) {
      const between = Array.from({ length: strings - 1 }, (_, i) => gapAfter(first + i));
      const [split, most] = [gapAfter(first - 1), Math.floor((after - first) / strings)];
      for (let head = 0; head <= Math.min(split, offset, MAX_HEADER); head++) {
        for (const rows of [most, most - 1]) {
          const last = first + rows * strings - 1;
          const end = lastEnds[last % lastEnds.length] + split - head;
          if (rows >= 2 && last >= 0 && end <= bytes.length)
            placings.push(
              placing(
                bytes,
                { start: offset - head, end, rows, runs: [head, ...between, split - head], rhythm },
                first - starts[0].string >= 2 * strings,
              ),
            );
        }
      }
    }
  }
  return placings;
}

/** The earliest strings from which the rhythm leads to its anchor, numbered from that. */
function firstStrings({ gaps, anchor, endOf }: Rhythm): { offset: number; string: number }[] {
  const found: { offset: number; string: number }[] = [];
  const enough = 2 * gaps.length + 2;
  for (let offset = 0; offset < Math.min(anchor, MAX_HEADER) && found.length < enough; offset++) {
    for (let phase = 0; phase < gaps.length; phase++) {
      let [at, passed] = [offset, 0];
      for (let end; at < anchor && (end = endOf(at)) >= 0;) at = end + gaps[(phase + passed++) % gaps.length];
      if (at === anchor && (phase + passed) % gaps.length === 0) found.push({ offset, string: -passed });
    }
  }
  for (
    let [offset, string] = [anchor, 0];
    found.length < enough && endOf(offset) >= 0;
    offset = endOf(offset) + gaps[string++ % gaps.length]
  )
    found.push({ offset, string });
  return found;
}

/** For rows of one width: the width that the bytes repeat in, or one that a count in the header implies. */
export function evenPlacings(bytes: Bytes, width: number | undefined): Placing[] {
  const placings: Placing[] = [];
  const add = (start: number, each: number, rows = Math.floor((bytes.length - start) / each)): void =>
    void (rows >= 3 && placings.push(placing(bytes, { start, end: start + rows * each, rows, runs: [each] })));
  for (let start = 0; start < Math.min(bytes.length, MAX_COUNTED_HEADER + (width ?? 0)); start++) {
    const left = bytes.length - start;
    if (width) add(start, width);
    if (width && start >= 4 && bytes.u32(start - 4) * width < left) add(start, width, bytes.u32(start - 4));
    for (let offset = width ? 0 : Math.max(0, start - 4); start <= SHORT_HEADER && offset + 4 <= start; offset++) {
      const implied = left / bytes.u32(offset);
      const agrees = !width || implied % width === 0 || width % implied === 0;
      if (Number.isInteger(implied) && implied > 1 && implied <= MAX_COUNTED_WIDTH && agrees && left >= 8 * implied)
        add(start, implied);
    }
  }
  return placings;
}
