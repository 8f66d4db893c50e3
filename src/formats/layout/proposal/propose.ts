// Guesses that a file is a table. It finds the period or the width of the rows, lists the ways to align rows to the
// file, and among those that score best takes the one whose columns can be described in the fewest bits.
import type { Bytes } from '../../../bytes/bytes';
import { progress, type Task } from '../../../bytes/task';
import { type Alignment, alignmentsOf, fixedWidthAlignments, MIN_CONVINCING_ROWS } from './alignment';
import { type Column, columnsIn } from './columns';
import { constantColumnStride, withoutFalseCounts } from './false-counts';
import { BINARY_WRITER, rowPeriodsIn } from './row-period';
import { rowWidthIn } from './row-width';

/** The types of the columns are chosen from the first rows. */
export const MAX_SAMPLED_ROWS = 400;
/** Choosing types is slow, so it is done for no more than this many of the alignments that tie for the best score. */
const MAX_TYPED_ALIGNMENTS = 12;
const MAX_RUN_BYTES = 4096;
/** A later and less usual reading wins only if it costs less than this share of the best so far. */
const MAX_COST_RATIO = 0.94;

export interface Proposal extends Alignment {
  /** A string whose length varies has width 0. */
  columns: Column[];
  isBigEndian: boolean;
  /** The string form. Absent for BinaryWriter's own. */
  form?: string;
}

/** Absent where less than half of the file repeats in rows. */
export function* proposeRows(bytes: Bytes): Task<Proposal | undefined> {
  const alignments = yield* bestAlignments(bytes);
  let best: { proposal: Proposal; bitsPerByte: number } | undefined;
  for (const [done, alignment] of alignments.slice(0, MAX_TYPED_ALIGNMENTS).entries()) {
    const { runs, sampledBytes } = sampleOf(bytes, alignment);
    const form = alignment.period?.form.name === BINARY_WRITER ? undefined : alignment.period?.form.name;
    for (const isBigEndian of byteOrdersOf(alignment)) {
      const typed = runs.map((rows) => columnsIn(rows, !isBigEndian));
      const bitsPerRow = typed.reduce((sum, { bits }) => sum + bits, 0);
      const bitsPerByte = (bitsPerRow * runs[0].length) / sampledBytes;
      // A string stands between each two runs.
      const columns = typed.flatMap((run, i) =>
        i === 0 ? run.columns : [{ type: 'string', width: 0 }, ...run.columns],
      );
      if (!best || bitsPerByte < MAX_COST_RATIO * best.bitsPerByte)
        best = { proposal: { ...alignment, columns, isBigEndian, form }, bitsPerByte };
    }
    yield progress('Typing the columns', done, alignments.length);
  }
  return best?.proposal;
}

/** Those with the highest score: first by the fewest strings in a row, then by the most bytes covered. */
function* bestAlignments(bytes: Bytes): Task<Alignment[]> {
  const lengthOf = ({ start, end }: Alignment): number => end - start;
  const isUsable = (alignment: Alignment): boolean =>
    lengthOf(alignment) >= bytes.length / 2 &&
    Math.max(...alignment.runs) <= MAX_RUN_BYTES &&
    byteOrdersOf(alignment).length > 0;
  let alignments: Alignment[] = [];
  for (const period of yield* rowPeriodsIn(bytes)) {
    const found = yield* alignmentsOf(bytes, period);
    alignments = alignments.concat(found.filter(isUsable));
  }
  if (alignments.every(({ rows }) => rows < MIN_CONVINCING_ROWS)) {
    // So few strings may stand at equal distances by chance, so rows without strings compete with them.
    const width = rowWidthIn(bytes) ?? widthByConstantColumn(bytes);
    alignments = alignments
      .filter(({ rows, count }) => rows > 2 || count)
      .concat(fixedWidthAlignments(bytes, width).filter(isUsable));
  }
  alignments = withoutFalseCounts(bytes, alignments);
  const maxScore = alignments.reduce((max, { score }) => Math.max(max, score), 0);
  return alignments
    .filter(({ score }) => score === maxScore)
    .sort((a, b) => a.runs.length - b.runs.length || lengthOf(b) - lengthOf(a));
}

/** Where rows are too few for `rowWidthIn`, a number that looks like a count and recurs in each row gives their width. */
function widthByConstantColumn(bytes: Bytes): number | undefined {
  return fixedWidthAlignments(bytes, undefined)
    .map(({ count }) => count && constantColumnStride(bytes, count))
    .find(Boolean);
}

/** For each run, its bytes in each of the first rows; and the length of those rows, with their strings. */
function sampleOf(
  bytes: Bytes,
  { start, rows, runs: widths, period }: Alignment,
): { runs: DataView[][]; sampledBytes: number } {
  const runs = widths.map((): DataView[] => []);
  let at = start;
  for (let row = 0; row < Math.min(rows, MAX_SAMPLED_ROWS); row++) {
    widths.forEach((width, i) => {
      if (i > 0 && period) at = period.endOf(at);
      runs[i].push(new DataView(bytes.slice(at, width).buffer));
      at += width;
    });
  }
  return { runs, sampledBytes: at - start };
}

/** The values of `isBigEndian` that agree with both the row count and the strings' length prefixes. */
function byteOrdersOf({ count, period }: Alignment): boolean[] {
  let orders = [false, true];
  if (count && count.length > 1 && !count.isSevenBit) orders = [count.isBigEndian ?? false];
  const prefix = period?.form.prefix;
  if (prefix && prefix.width > 1) orders = orders.filter((isBigEndian) => isBigEndian !== prefix.littleEndian);
  return orders;
}
