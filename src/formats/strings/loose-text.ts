// Measures how common loose text is, place by place: text that no chosen string explains. Some byte stands before each
// such run, and now and then it equals the run's length. So among C strings, or pixels that look like letters, a
// fitting length proves little. The measure is a histogram of runs, by block of the window and by weight.
import type { Candidate } from './candidate';
import { BIT } from './characters';
import type { TextWeights } from './text-window';

/** Blocks of 512 bytes. A place is judged by its own block and the one on each side. */
const BLOCK_BITS = 9;
const NEARBY_BYTES = 3 << BLOCK_BITS;
/** A run counts in each grade that it reaches, so that the faint runs of pixels cast no doubt on whole words. */
const MIN_WEIGHT_BY_GRADE = [4 * BIT, 7 * BIT, 11 * BIT, 16 * BIT, 24 * BIT];
const GRADES = MIN_WEIGHT_BY_GRADE.length;
/** A gap of up to this many bytes is a number, whatever it looks like. */
const MAX_NUMBER_BYTES = 4;
/** The cost of a loose run where no other is near: as if one started once in 16 MiB. */
export const MAX_LOOSE_RUN_COST = 24 * BIT;

/** -log2 of the chance that a loose run starts at a given byte, by the number of runs nearby. */
const COST_BY_RUNS = Int16Array.from({ length: 512 }, (_, runs) =>
  runs > 0 ? Math.round(BIT * Math.log2(NEARBY_BYTES / runs)) : MAX_LOOSE_RUN_COST,
);

/** Calls `found` for each run of text in [from, to) outside the chosen strings. */
export function eachLooseRun(
  encodings: TextWeights[],
  chosen: Candidate[],
  [from, to]: [number, number],
  minWeight: number,
  found: (start: number, end: number, weight: number) => void,
): void {
  let gapStart = from;
  for (let i = 0; i <= chosen.length && gapStart < to; i++) {
    const gapEnd = i < chosen.length ? Math.min(to, chosen[i].start) : to;
    if (gapEnd - gapStart > MAX_NUMBER_BYTES) {
      for (let n = 0; n < encodings.length; n++) encodings[n].eachRun(gapStart, gapEnd, minWeight, found);
    }
    if (i < chosen.length) gapStart = chosen[i].end;
  }
}

export class LooseText {
  isAbsent = true;
  /** A row of grades for each block, with an empty row before the first and after the last. */
  private readonly counts: Uint16Array;

  constructor(encodings: TextWeights[], chosen: Candidate[], range: [number, number]) {
    const blocks = (range[1] >> BLOCK_BITS) + 1;
    const counts = new Uint16Array((blocks + 2) * GRADES);
    this.counts = counts;
    eachLooseRun(encodings, chosen, range, MIN_WEIGHT_BY_GRADE[0], (start, _end, weight) => {
      this.isAbsent = false;
      const row = ((start >> BLOCK_BITS) + 1) * GRADES;
      for (let grade = 0; grade < GRADES && weight >= MIN_WEIGHT_BY_GRADE[grade]; grade++) counts[row + grade]++;
    });
  }

  /** The cost of one more run of this weight at `position`. */
  cost(position: number, weight: number): number {
    const { counts } = this;
    let grade = GRADES - 1;
    while (grade > 0 && weight < MIN_WEIGHT_BY_GRADE[grade]) grade--;
    const inRowBefore = (position >> BLOCK_BITS) * GRADES + grade;
    const runs = counts[inRowBefore] + counts[inRowBefore + GRADES] + counts[inRowBefore + 2 * GRADES];
    return COST_BY_RUNS[Math.min(runs, COST_BY_RUNS.length - 1)];
  }
}
