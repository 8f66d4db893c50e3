// Where the rows start and end. A row period does not say which of its bytes is a row's first, so every possible
// alignment is listed, and scored by how well it agrees with the header and the end of the file.
import type { Bytes } from '../../../bytes/bytes';
import { isPause, progress, type Task } from '../../../bytes/task';
import {
  bytesOfTwoRows,
  MAX_COUNT_DISTANCE,
  MAX_SHORT_HEADER,
  type RowCount,
  rowCountOf,
  type RowRange,
} from './row-count';
import { MAX_STRINGS_PER_ROW, type RowPeriod } from './row-period';

const MAX_HEADER = 4096;
const MAX_PERIODS_PER_ROW = 6;
/** Fewer rows can repeat by chance. */
export const MIN_CONVINCING_ROWS = 8;
const MIN_FIXED_WIDTH_ROWS = 3;
/** Of a row whose width is known only from dividing the file by a number in its header. */
const MAX_IMPLIED_WIDTH = 4096;
/** Two rows' worth of strings and those of an unfinished row: enough to end the rows at either of the last two. */
const KEPT_STRING_ENDS = 3 * MAX_STRINGS_PER_ROW;

/** Points that speak for an alignment. They only rank alignments: the less likely a match is by chance, the more. */
const EVIDENCE = {
  /** An int or a long that equals the number of rows, right before them. */
  adjacentCount: 4,
  /** The same in a file that is cut short. It loses to an exact count, and beats rows that merely end with the file. */
  promisedCount: 3.75,
  /** An int that equals the number of rows, earlier in the header. */
  distantCount: 3,
  /** One or two bytes often match by chance, so they mean little unless they are the whole header. */
  narrowCountAsHeader: 2.5,
  narrowCount: 0.5,
  endsWithFile: 3,
  startsWithFile: 1,
};

/** Points taken off where the header is so long that it probably holds rows itself. */
const PENALTY = {
  /** Less than ending with the file earns. */
  longHeader: 2.5,
  /** More than that, since rows of several periods give many more alignments, one of which will fit by chance. */
  longHeaderAndSeveralPeriods: 3.5,
};

/** One way to cut the file into a header, rows and bytes left over. */
export interface Alignment extends RowRange {
  /** The widths of a row's fixed parts: the bytes before its first string, and those after each string. */
  runs: number[];
  /** Absent for rows of a fixed width. */
  period?: RowPeriod;
  count?: RowCount;
  /** EVIDENCE less PENALTY. */
  score: number;
}

type Unscored = Omit<Alignment, 'count' | 'score'>;

/** `skipsRows` says that the period already holds for two rows or more inside the header. */
function scored(bytes: Bytes, alignment: Unscored, skipsRows = false): Alignment {
  const { start, end } = alignment;
  const count = rowCountOf(bytes, alignment);
  let score = countEvidence(count, start) - headerPenalty(alignment, skipsRows);
  if (end === bytes.length) score += EVIDENCE.endsWithFile;
  if (start === 0) score += EVIDENCE.startsWithFile;
  return { ...alignment, count, score };
}

function countEvidence(count: RowCount | undefined, start: number): number {
  if (!count) return 0;
  if (count.length < 4) return start === count.length ? EVIDENCE.narrowCountAsHeader : EVIDENCE.narrowCount;
  if (count.offset + count.length !== start) return EVIDENCE.distantCount;
  return count.promised ? EVIDENCE.promisedCount : EVIDENCE.adjacentCount;
}

function headerPenalty(alignment: Unscored, skipsRows: boolean): number {
  const { start, rows, runs, period } = alignment;
  const hasSeveralPeriods = period !== undefined && runs.length - 1 > period.gaps.length;
  const isDoubtful = rows < MIN_CONVINCING_ROWS || hasSeveralPeriods;
  const maxHeader = isDoubtful ? MAX_SHORT_HEADER : MAX_SHORT_HEADER + bytesOfTwoRows(alignment);
  if (!skipsRows && start <= maxHeader) return 0;
  return hasSeveralPeriods ? PENALTY.longHeaderAndSeveralPeriods : PENALTY.longHeader;
}

/** A string that fits the period. The anchor has the index 0, and the strings before it have negative ones. */
interface IndexedString {
  offset: number;
  index: number;
}

/** Every way to cut the period into rows. */
export function* alignmentsOf(bytes: Bytes, period: RowPeriod): Task<Alignment[]> {
  const { gaps } = period;
  const gapAfter = (index: number): number => gaps[((index % gaps.length) + gaps.length) % gaps.length];
  const { total, lastEnds } = yield* followToEnd(bytes, period);
  const maxStrings = Math.min(MAX_STRINGS_PER_ROW, MAX_PERIODS_PER_ROW * gaps.length);
  const alignments: Alignment[] = [];
  const starts = firstStrings(period);
  for (const { offset, index: first } of starts) {
    // A row may span several periods: two strings at equal distances look like two rows with one string each.
    for (let strings = gaps.length; strings <= maxStrings; strings += gaps.length) {
      const innerGaps = Array.from({ length: strings - 1 }, (_, i) => gapAfter(first + i));
      const maxRows = Math.floor((total - first) / strings);
      const skipsRows = first - starts[0].index >= 2 * strings;
      // The gap between two rows' strings is the tail of one row and the head of the next, divided at any byte.
      const outerGap = gapAfter(first - 1);
      for (let head = 0; head <= Math.min(outerGap, offset, MAX_HEADER); head++) {
        const tail = outerGap - head;
        for (const rows of [maxRows, maxRows - 1]) {
          const last = first + rows * strings - 1;
          if (rows < 2 || last < 0) continue;
          const end = lastEnds[last % KEPT_STRING_ENDS] + tail;
          if (end > bytes.length) continue;
          const runs = [head, ...innerGaps, tail];
          alignments.push(scored(bytes, { start: offset - head, end, rows, runs, period }, skipsRows));
        }
      }
    }
  }
  return alignments;
}

/** Counts the strings from the anchor on. `lastEnds` is a ring buffer of where the last ones end, by their index. */
function* followToEnd(
  bytes: Bytes,
  { gaps, anchor, endOf }: RowPeriod,
): Task<{ total: number; lastEnds: Float64Array }> {
  const lastEnds = new Float64Array(KEPT_STRING_ENDS);
  let total = 0;
  let at = anchor;
  for (let end = endOf(at); end >= 0; end = endOf(at)) {
    lastEnds[total % KEPT_STRING_ENDS] = end;
    if (isPause(total)) yield progress('Following the rows', at, bytes.length);
    at = end + gaps[total % gaps.length];
    total++;
  }
  return { total, lastEnds };
}

/** The earliest strings that fit the period, any of which may be the first of the first row. */
function firstStrings(period: RowPeriod): IndexedString[] {
  const { gaps, anchor, endOf } = period;
  const found: IndexedString[] = [];
  const enough = 2 * gaps.length + 2;
  for (let offset = 0; offset < Math.min(anchor, MAX_HEADER) && found.length < enough; offset++) {
    for (let phase = 0; phase < gaps.length; phase++) {
      const steps = stepsToAnchor(period, offset, phase);
      if (steps !== undefined) found.push({ offset, index: -steps });
    }
  }
  let offset = anchor;
  for (let index = 0; found.length < enough && endOf(offset) >= 0; index++) {
    found.push({ offset, index });
    offset = endOf(offset) + gaps[index % gaps.length];
  }
  return found;
}

/** How many strings lead from `offset` to the anchor, if the first is followed by `gaps[phase]`. Absent if they miss it. */
function stepsToAnchor({ gaps, anchor, endOf }: RowPeriod, offset: number, phase: number): number | undefined {
  let at = offset;
  let steps = 0;
  while (at < anchor) {
    const end = endOf(at);
    if (end < 0) return undefined;
    at = end + gaps[(phase + steps) % gaps.length];
    steps++;
  }
  return at === anchor && (phase + steps) % gaps.length === 0 ? steps : undefined;
}

/** For rows without strings: of the `width` at which the bytes repeat, or of one that a count in the header implies. */
export function fixedWidthAlignments(bytes: Bytes, width: number | undefined): Alignment[] {
  const alignments: Alignment[] = [];
  function add(start: number, rowWidth: number, rows: number): void {
    if (rows < MIN_FIXED_WIDTH_ROWS) return;
    alignments.push(scored(bytes, { start, end: start + rows * rowWidth, rows, runs: [rowWidth] }));
  }
  for (let start = 0; start < Math.min(bytes.length, MAX_COUNT_DISTANCE + (width ?? 0)); start++) {
    const left = bytes.length - start;
    if (width) {
      add(start, width, Math.floor(left / width));
      // The rows may stop before the file does, where the int before them says.
      if (start >= 4 && bytes.u32(start - 4) * width < left) add(start, width, bytes.u32(start - 4));
    }
    for (const implied of impliedWidths(bytes, start, width)) add(start, implied, left / implied);
  }
  return alignments;
}

/** The widths at which rows from `start` on would fill the file, if an int in the header were their count. */
function impliedWidths(bytes: Bytes, start: number, width: number | undefined): number[] {
  if (start > MAX_SHORT_HEADER) return [];
  const widths: number[] = [];
  // With no known width to check it against, only the int right before the rows is trusted.
  const firstOffset = width ? 0 : Math.max(0, start - 4);
  for (let offset = firstOffset; offset + 4 <= start; offset++) {
    const rows = bytes.u32(offset);
    const implied = (bytes.length - start) / rows;
    const isPossible = Number.isInteger(implied) && implied > 1 && implied <= MAX_IMPLIED_WIDTH;
    const agrees = !width || implied % width === 0 || width % implied === 0;
    if (isPossible && agrees && rows >= MIN_CONVINCING_ROWS) widths.push(implied);
  }
  return widths;
}
