import { progress, type Task } from '../../../bytes/task';
import type { Advice } from '../../../size/report';
import { sortedLists, trim } from './collections';
import { delegates } from './delegates';
import type { Evidence } from './evidence';
import { oneStream } from './one-stream';
import { enums, poolStrings, shareStrings } from './strings';
import { structs, unbox } from './value-types';

const ADVISERS = [shareStrings, poolStrings, sortedLists, structs, unbox, enums, trim, oneStream];
const EFFORTS: Advice['effort'][] = ['line', 'small', 'rewrite'];
const LEAST_SHARE = { line: 0.01, small: 0.01, rewrite: 0.05 };

export function* adviseOn(evidence: Evidence): Task<Advice[]> {
  const advice = yield* delegates(evidence);
  for (const [done, adviser] of ADVISERS.entries()) {
    advice.push(...adviser(evidence));
    yield progress('Looking for savings', done, ADVISERS.length);
  }
  return advice;
}

/** Keeps the advice that saves enough of the file or the heap for its effort, and pays overall: the least work first, then the largest saving. */
export function ranked(advice: Advice[], fileBytes: number, heapBytes: number): Advice[] {
  const total = (one: Advice): number => one.fileBytes + one.heapBytes;
  const matters = ({ effort }: Advice, saving: number, whole: number): boolean =>
    saving >= Math.max(16, whole * LEAST_SHARE[effort]);
  return advice
    .filter(
      (one) => total(one) > 0 && (matters(one, one.fileBytes, fileBytes) || matters(one, one.heapBytes, heapBytes)),
    )
    .sort((a, b) => EFFORTS.indexOf(a.effort) - EFFORTS.indexOf(b.effort) || total(b) - total(a));
}
