import { Largest } from '../largest';
import type { Advice } from '../report';

/** A change of design is worth naming only for this many values. */
export const MIN_ADVISED_VALUES = 32;
/** Each figure lays out all classes again, so only the likeliest candidates of a kind get one. */
const MAX_CANDIDATES = 5;
const EFFORTS: Advice['effort'][] = ['line', 'small', 'rewrite'];
/** How much of the file or the heap a piece of advice must save, by its effort. */
const MIN_SHARE = { line: 0.01, small: 0.01, rewrite: 0.05 };
const MIN_SAVED_BYTES = 16;

export function likeliest<T>(candidates: T[], weightOf: (candidate: T) => number): T[] {
  const largest = new Largest<T>(MAX_CANDIDATES);
  for (const candidate of candidates) largest.offer(candidate, weightOf(candidate));
  return largest.items;
}

/**
 * Keeps the advice that saves enough of the file or the heap for its effort, and does not cost more of the other.
 * The least work comes first, then the largest saving.
 */
export function ranked(advice: Advice[], fileBytes: number, heapBytes: number): Advice[] {
  const total = (one: Advice): number => one.fileBytes + one.heapBytes;
  const matters = ({ effort }: Advice, saving: number, whole: number): boolean =>
    saving >= Math.max(MIN_SAVED_BYTES, whole * MIN_SHARE[effort]);
  return advice
    .filter(
      (one) => total(one) > 0 && (matters(one, one.fileBytes, fileBytes) || matters(one, one.heapBytes, heapBytes)),
    )
    .sort((a, b) => EFFORTS.indexOf(a.effort) - EFFORTS.indexOf(b.effort) || total(b) - total(a));
}
