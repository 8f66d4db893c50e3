import type { Bytes } from '../../../bytes/bytes';
import { progress, type Task } from '../../../bytes/task';
import { type Column, columnsIn } from './columns';
import { constantColumnStride, withoutFalseCounts } from './false-counts';
import { evenPlacings, type Placing, placingsOf } from './placing';
import { BINARY_WRITER, rhythmsIn, rowWidthIn } from './rhythm';

export const ROWS_TYPED = 400;
/** Of the placings with the best evidence, so many are typed. */
const PLACINGS_TYPED = 12;
/** So few strings may stand at like distances by chance. */
const FEW_ROWS = 8;
const MAX_RUN = 4096;
/** A later and less usual reading must be this much cheaper. */
const CLEARLY_CHEAPER = 0.94;

export interface Proposal extends Placing {
  /** A string whose length varies has width 0. */
  columns: Column[];
  isBigEndian: boolean;
  /** Absent for BinaryWriter's own. */
  form?: string;
}

/** Absent where less than half of the file repeats in rows. */
export function* proposeRows(bytes: Bytes): Task<Proposal | undefined> {
  const isWorthy = (placing: Placing): boolean =>
    2 * (placing.end - placing.start) >= bytes.length &&
    Math.max(...placing.runs) <= MAX_RUN &&
    byteOrdersOf(placing).length > 0;
  let placings: Placing[] = [];
  for (const rhythm of yield* rhythmsIn(bytes))
    placings = placings.concat((yield* placingsOf(bytes, rhythm)).filter(isWorthy));
  if (placings.every(({ rows }) => rows < FEW_ROWS))
    placings = placings
      .filter(({ rows, count }) => rows > 2 || count)
      .concat(evenPlacings(bytes, rowWidthIn(bytes) ?? widthByConstantColumn(bytes)).filter(isWorthy));
  placings = withoutFalseCounts(bytes, placings);
  const most = placings.reduce((best, { evidence }) => Math.max(best, evidence), 0);
  const likeliest = placings
    .filter(({ evidence }) => evidence === most)
    .sort((a, b) => a.runs.length - b.runs.length || b.end - b.start - (a.end - a.start));
  let best: { proposal: Proposal; bitsPerByte: number } | undefined;
  for (const [done, placing] of likeliest.slice(0, PLACINGS_TYPED).entries()) {
    const { runs, bytes: sampled } = sampleOf(bytes, placing);
    const form = placing.rhythm?.form === BINARY_WRITER ? undefined : placing.rhythm?.form;
    for (const isBigEndian of byteOrdersOf(placing)) {
      const typed = runs.map((rows) => columnsIn(rows, !isBigEndian));
      const bitsPerByte = (typed.reduce((sum, { bits }) => sum + bits, 0) * runs[0].length) / sampled;
      const columns = typed.flatMap((run, i) => [...(i > 0 ? [{ type: 'string', width: 0 }] : []), ...run.columns]);
      if (!best || bitsPerByte < CLEARLY_CHEAPER * best.bitsPerByte)
        best = { proposal: { ...placing, columns, isBigEndian, form }, bitsPerByte };
    }
    yield progress('Typing the columns', done, likeliest.length);
  }
  return best?.proposal;
}

/** For too few rows to show their width, where what looks like a count stands in each of them. */
function widthByConstantColumn(bytes: Bytes): number | undefined {
  return evenPlacings(bytes, undefined)
    .map(({ count }) => count && constantColumnStride(bytes, count))
    .find(Boolean);
}

/** Each run of the first rows, and the bytes that those rows take. */
function sampleOf(bytes: Bytes, { start, rows, runs: widths, rhythm }: Placing): { runs: DataView[][]; bytes: number } {
  const runs = widths.map((): DataView[] => []);
  let at = start;
  for (let row = 0; row < Math.min(rows, ROWS_TYPED); row++) {
    widths.forEach((width, i) => {
      if (i > 0 && rhythm) at = rhythm.endOf(at);
      runs[i].push(new DataView(bytes.slice(at, width).buffer));
      at += width;
    });
  }
  return { runs, bytes: at - start };
}

/** Whether it is big-endian: each answer that both its count and its strings allow. */
function byteOrdersOf({ count, rhythm }: Placing): boolean[] {
  const ofCount = count && count.length > 1 && !count.isSevenBit ? (count.isBigEndian ?? false) : undefined;
  const [, ofStrings] = /^u\d+([bl])e/.exec(rhythm?.form ?? '') ?? [];
  return [false, true].filter((isBig) => isBig === (ofCount ?? isBig) && (!ofStrings || isBig === (ofStrings === 'b')));
}
