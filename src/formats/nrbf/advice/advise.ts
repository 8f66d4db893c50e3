import { progress, type Task } from '../../../bytes/task';
import type { Advice } from '../../../size/report';
import { sortedLists, trim } from './collections';
import { delegates } from './delegates';
import type { Evidence } from './evidence';
import { oneStream } from './one-stream';
import { enums, poolStrings, shareStrings } from './strings';
import { structs, unbox } from './value-types';

const ADVISERS = [shareStrings, poolStrings, sortedLists, structs, unbox, enums, trim, oneStream];

export function* adviseOn(evidence: Evidence): Task<Advice[]> {
  const advice = yield* delegates(evidence);
  for (const [done, adviser] of ADVISERS.entries()) {
    advice.push(...adviser(evidence));
    yield progress('Looking for savings', done, ADVISERS.length);
  }
  return advice;
}
