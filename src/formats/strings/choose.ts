// Chooses the sequence of non-overlapping candidates with the highest total score, by dynamic programming over
// log-odds scores. It is weighted interval scheduling, with a further score for the link between each two neighbours.
// From the last candidate to the first:
//
//   bestTotal(a) = score(a) + max over b after a of (linkScore(a, b) + bestTotal(b))
//
// Only a few b are tried for each a, so the time is close to linear and the result is not always the exact optimum.
//
// Costs are negated as `0 - cost` here, since `-cost` can give -0, which the engine cannot keep as a small integer.
import type { Candidate } from './candidate';
import { BIT } from './characters';
import { AMPLE_TEXT, type TextWindow } from './text-window';

/** Of the candidates after a string, this many are tried as its neighbour, and then the best of all the rest. */
const MAX_NEIGHBOURS = 6;
/** Keeps the distance to the end of a large input a small integer. */
const MAX_POSITION = 2 ** 30;

/** The price of having a gap at all, in bits. Each doubling of its length adds one bit. */
const GAP_BASE_BITS = 2.5;
/** Beyond this distance, the string before says nothing about where the next one is. */
export const MAX_COSTED_GAP = 1 << 20;
const MAX_GAP_COST = 22 * BIT;
const SHORT_GAP_COSTS = Int16Array.from({ length: 256 }, (_, gap) =>
  gap === 0 ? 0 : Math.round(BIT * (GAP_BASE_BITS + Math.log2(gap))),
);

/** A control byte between two strings weighs far below zero as text, but may raise their link by only this much. */
const MAX_SEPARATOR_BONUS = 9 * BIT;
/** Any long text can be cut into pieces that pass for strings, so a cut costs, unless the lengths repeat. */
const CUT_IN_TEXT_COST = 2 * BIT;
const REPEATED_LENGTH_BONUS = 5 * BIT;

/** Strings come in clusters. This cost lets a weak string be chosen near others, but not in the middle of noise. */
export function gapCost(gap: number): number {
  if (gap < 256) return SHORT_GAP_COSTS[gap];
  if (gap >= MAX_COSTED_GAP) return MAX_GAP_COST;
  // The table's formula in whole bits.
  const bitLength = 32 - Math.clz32(gap);
  return BIT * (bitLength + 2);
}

/** What `next` adds to a sequence by following `last`, beyond its own score. */
export function linkScore(window: TextWindow, last: Candidate, next: Candidate): number {
  const cost = next.start === last.end ? next.adjoiningCost : gapCost(next.start - last.end);
  if (last.spillEnd < next.textStart) return 0 - cost;
  // One run of text holds both strings. Each was scored alone, so each was charged for the other's text as unexplained
  // spill, and each was credited with the whole run. Undo both, and charge only for the bytes between the two texts.
  const between = window.weightsIn(last.form.encoding).weightOf(last.end, next.textStart);
  const betweenCost = Math.max(-MAX_SEPARATOR_BONUS, Math.min(between, last.spillAfterCost));
  const refund = last.spillAfterCost + next.sharedRunCorrection - betweenCost;
  const cutScore = repeatsLength(window, last, next) ? REPEATED_LENGTH_BONUS : -CUT_IN_TEXT_COST;
  return refund + cutScore - cost;
}

/**
 * Whether two strings have the same length, as hashes and ids do. Prose can mimic that, since a space is the length 32,
 * but then the same byte occurs inside the text too.
 */
function repeatsLength({ data }: TextWindow, last: Candidate, next: Candidate): boolean {
  if (last.declared !== next.declared || next.weight < AMPLE_TEXT / 2) return false;
  return !data.subarray(next.textStart, next.textEnd).includes(data[next.start]);
}

/** The best sequence of scored `candidates`, which are sorted by start. The string before them ended at `lastEnd`. */
export function choose(window: TextWindow, candidates: Candidate[], lastEnd: number): Candidate[] {
  const { length } = candidates;
  const inputEnd = Math.min(window.inputEnd, MAX_POSITION) | 0;
  // For each index, the index of the candidate with the highest `bestTotal` from there on.
  const bestFrom = new Int32Array(length + 1).fill(-1);
  for (let i = length - 1; i >= 0; i--) {
    const candidate = candidates[i];
    // With no next string, the rest of the input is one gap.
    let bestRest = 0 - gapCost(inputEnd - candidate.end);
    candidate.next = undefined;
    const first = firstStartingAt(candidates, i + 1, candidate.end);
    for (let j = first; j < length; j++) {
      const isLastTry = j === first + MAX_NEIGHBOURS;
      const next = candidates[isLastTry ? bestFrom[j] : j];
      const rest = next.bestTotal + linkScore(window, candidate, next);
      if (rest > bestRest) {
        bestRest = rest;
        candidate.next = next;
      }
      // Those after the best one have a lower total and a longer gap. Only a refund of spill could let them win.
      if (isLastTry || (bestFrom[j] === j && candidate.spillEnd === candidate.end)) break;
    }
    candidate.bestTotal = candidate.score + bestRest;
    const bestLater = bestFrom[i + 1];
    bestFrom[i] = bestLater < 0 || candidate.bestTotal >= candidates[bestLater].bestTotal ? i : bestLater;
  }

  let firstChosen: Candidate | undefined;
  let bestTotal = 0 - gapCost(inputEnd - lastEnd);
  for (let i = 0; i < length; i++) {
    const total = candidates[i].bestTotal - gapCost(candidates[i].start - lastEnd);
    if (total > bestTotal) {
      firstChosen = candidates[i];
      bestTotal = total;
    }
    if (bestFrom[i] === i) break;
  }

  const chosen: Candidate[] = [];
  for (let candidate = firstChosen; candidate; candidate = candidate.next) chosen.push(candidate);
  return chosen;
}

/**
 * The first index from `low` on that starts at or after `position`. An exponential search, since it is mostly close.
 */
function firstStartingAt(candidates: Candidate[], low: number, position: number): number {
  let high = low;
  for (let step = 1; high < candidates.length && candidates[high].start < position; step *= 2) {
    low = high + 1;
    high += step;
  }
  high = Math.min(high, candidates.length);
  while (low < high) {
    const middle = (low + high) >> 1;
    if (candidates[middle].start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
