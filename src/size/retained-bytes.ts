import { isPause, progress, type Task } from '../bytes/task';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import type { Census } from './census';
import { type Dominators, dominators } from './dominators';

/** By record, what would leave the file if it did; and the dominator tree that says so. */
export function* retainedBytes(
  index: RecordIndex,
  census: Census,
): Task<Dominators & { retained: Float64Array; streams: Int32Array }> {
  const streams = Int32Array.from({ length: index.streams.length }, (_, i) => index.streams.get(i));
  const tree = yield* dominators(census.edges, streams);
  const { dominator, order } = tree;
  const retained = census.takeOwnBytes();
  for (let i = index.count; i > 0; i--) {
    retained[dominator[order[i]]] += retained[order[i]];
    if (isPause(i)) yield progress('Adding up objects', index.count - i, index.count);
  }
  return { ...tree, retained, streams };
}
