import type { Candidate } from './candidate';
import { BIT } from './characters';
import { AMPLE_TEXT, type TextWindow } from './text-window';

/** Of the candidates after a string, this many are tried as its neighbour, and the best of all the rest. */
const NEIGHBOURS = 6;
const LONGEST_GAP = 22 * BIT;

const NEAR_GAPS = Int16Array.from({ length: 256 }, (_, gap) => gap && Math.round(BIT * (2.5 + Math.log2(gap))));

/** Strings keep together: a weak one pays its way among others, and not in the middle of noise. */
export function gapCost(gap: number): number {
  return gap < 256 ? NEAR_GAPS[gap] : gap < 1 << 20 ? BIT * (34 - Math.clz32(gap)) : LONGEST_GAP;
}

/** What `next` adds to a reading after `last`, beyond its own score. */
export function linkWeight(window: TextWindow, last: Candidate, next: Candidate): number {
  const cost = next.start === last.end ? next.adjoiningCost : gapCost(next.start - last.end);
  if (last.reach < next.textStart) return 0 - cost;
  // One run of text holds both. Each has paid for the other's as text that no string explains; only the bytes between are.
  const between = window.in(last.form.encoding).of(last.end, next.textStart);
  const refund = last.afterCost + next.shared - Math.max(-9 * BIT, Math.min(between, last.afterCost));
  return refund + (keepsRhythm(window, last, next) ? 5 * BIT : -2 * BIT) - cost;
}

/** Lengths repeat, as those of hashes do. In prose only a space does that, and then there are others in between. */
function keepsRhythm({ data }: TextWindow, last: Candidate, next: Candidate): boolean {
  if (last.declared !== next.declared || next.weight < AMPLE_TEXT / 2) return false;
  return !data.subarray(next.textStart, next.textEnd).includes(data[next.start]);
}

/** The reading that weighs most, from scored candidates in order of their starts. The last string ended at `lastEnd`. */
export function choose(window: TextWindow, candidates: Candidate[], lastEnd: number): Candidate[] {
  const { length } = candidates;
  const limit = Math.min(window.limit, 2 ** 30) | 0;
  const bestFrom = new Int32Array(length + 1).fill(-1);
  for (let i = length - 1; i >= 0; i--) {
    const candidate = candidates[i];
    let weight = 0 - gapCost(limit - candidate.end);
    candidate.next = undefined;
    const first = firstFrom(candidates, i + 1, candidate.end);
    for (let j = first; j < length; j++) {
      const isLast = j === first + NEIGHBOURS || bestFrom[j] === j;
      const next = candidates[isLast ? bestFrom[j] : j];
      const through = next.total + linkWeight(window, candidate, next);
      if (through > weight) {
        weight = through;
        candidate.next = next;
      }
      if (isLast && (j === first + NEIGHBOURS || candidate.reach === candidate.end)) break;
    }
    candidate.total = candidate.score + weight;
    const best = bestFrom[i + 1];
    bestFrom[i] = best < 0 || candidate.total >= candidates[best].total ? i : best;
  }
  let opening: Candidate | undefined;
  let weight = 0 - gapCost(limit - lastEnd);
  for (let i = 0; i < length; i++) {
    const through = candidates[i].total - gapCost(candidates[i].start - lastEnd);
    if (through > weight) {
      opening = candidates[i];
      weight = through;
    }
    if (bestFrom[i] === i) break;
  }
  const chosen: Candidate[] = [];
  for (; opening; opening = opening.next) chosen.push(opening);
  return chosen;
}

/** The first candidate from `low` on that starts at or after `position`. It is nearly always close. */
function firstFrom(candidates: Candidate[], low: number, position: number): number {
  let high = low;
  for (let step = 1; high < candidates.length && candidates[high].start < position; step *= 2) {
    low = high + 1;
    high += step;
  }
  for (high = Math.min(high, candidates.length); low < high;) {
    const middle = (low + high) >> 1;
    if (candidates[middle].start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
