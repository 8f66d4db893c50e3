import { isPause, progress, type Task } from '../../bytes/task';
import type { Problems } from '../problems';
import type { RecordIndex } from './record-index';
import { Item, Slots } from './slots';

/**
 * Reports what the last stream refers to and does not hold, and what it holds and never refers to. The index pass
 * has counted both, so a sound stream is not read again.
 */
export function* checkReferences(index: RecordIndex, unannounced: number, problems: Problems): Task<void> {
  const stream = index.streams.length - 1;
  const first = index.streams.get(stream);
  const rootId = index.rootId(stream);
  if (index.root(stream) < 0)
    problems.error(index.offset(first) + 1, `The root object, id ${rootId}, is not in the stream.`);
  if (index.ids.awaited === 0 && unannounced <= 1) return;
  const isReferred = new Uint8Array(index.count - first);
  const slots = new Slots(index);
  let steps = 0;
  for (let record = first + 1; record < index.count; record++) {
    if (index.shape(record).element.primitive) continue;
    for (slots.open(record); slots.next();) {
      if (isPause(steps++)) yield progress('Checking references', record, index.count);
      if (slots.kind !== Item.Reference) continue;
      if (slots.target() >= 0) isReferred[slots.target() - first] = 1;
      else problems.error(slots.offset, `This refers to id ${slots.referencedId}, which is not in the stream.`);
    }
  }
  for (slots.open(first); slots.next();) {
    if (slots.kind !== Item.Nested || isReferred[slots.nested - first] || [0, rootId].includes(index.id(slots.nested)))
      continue;
    problems.warn(slots.offset, 'Nothing refers to this object, so the Objects view and an export leave it out.');
  }
}
