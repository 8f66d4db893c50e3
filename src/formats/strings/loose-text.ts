import type { Candidate } from './candidate';
import { BIT } from './characters';
import type { TextWeights } from './text-window';

const BLOCK_BITS = 9;
/** Runs are counted by the least weight that they have. */
const GRADES = [4 * BIT, 7 * BIT, 11 * BIT, 16 * BIT, 24 * BIT];
/** A gap of up to this many bytes is a number, whatever it looks like. */
const NUMBER = 4;
/** What text with no length before it costs a reading, where none is near. */
export const UNHEARD_OF = 24 * BIT;

/** By the number of runs in three blocks. */
const COSTS = Int16Array.from({ length: 512 }, (_, runs) =>
  runs > 0 ? Math.round(BIT * Math.log2((3 << BLOCK_BITS) / runs)) : UNHEARD_OF,
);

/** Calls `found` for each run of text in [from, to) outside the chosen strings. */
export function eachLooseRun(
  encodings: TextWeights[],
  chosen: Candidate[],
  [from, to]: [number, number],
  least: number,
  found: (start: number, end: number, weight: number) => void,
): void {
  for (let i = 0; i <= chosen.length && from < to; i++) {
    const end = i < chosen.length ? Math.min(to, chosen[i].start) : to;
    for (let n = 0; end - from > NUMBER && n < encodings.length; n++) encodings[n].eachRun(from, end, least, found);
    if (i < chosen.length) from = chosen[i].end;
  }
}

/**
 * How common text is that no string explains, place by place. Some byte stands before each such run, and now and then
 * it equals the run's length. So among C strings or pixels that look like letters, a fitting length proves little.
 */
export class LooseText {
  isAbsent = true;
  private readonly counts: Uint16Array;

  constructor(encodings: TextWeights[], chosen: Candidate[], range: [number, number]) {
    const counts = (this.counts = new Uint16Array(((range[1] >> BLOCK_BITS) + 3) * GRADES.length));
    eachLooseRun(encodings, chosen, range, GRADES[0], (start, _end, weight) => {
      this.isAbsent = false;
      const block = ((start >> BLOCK_BITS) + 1) * GRADES.length;
      for (let grade = 0; grade < GRADES.length && weight >= GRADES[grade]; grade++) counts[block + grade]++;
    });
  }

  /** The cost of one more run of this weight at `position`. */
  cost(position: number, weight: number): number {
    const { counts } = this;
    let grade = GRADES.length - 1;
    while (grade > 0 && weight < GRADES[grade]) grade--;
    const at = (position >> BLOCK_BITS) * GRADES.length + grade;
    const runs = counts[at] + counts[at + GRADES.length] + counts[at + 2 * GRADES.length];
    return COSTS[Math.min(runs, COSTS.length - 1)];
  }
}
