import { plural } from '../../../bytes/format';
import { isPause, progress, type Task } from '../../../bytes/task';
import type { Problems } from '../../../decode/problems';
import { arrayParts, conflictingFlags } from './methods';
import type { RecordIndex } from './record-index';
import { HeaderField } from './record-types';
import { Item, Slots } from './slots';

/**
 * Reports the last stream's references to missing objects, and its objects that nothing refers to. The index pass
 * has counted both, so a sound stream is not read again.
 */
export function* checkReferences(index: RecordIndex, unreferenced: number, problems: Problems): Task<void> {
  const stream = index.streams.length - 1;
  const first = index.streams.get(stream);
  const rootId = index.rootId(stream);
  const root = index.root(stream);
  if (root < 0)
    problems.error(index.offset(first) + HeaderField.RootId, `The root object, id ${rootId}, is not in the stream.`);
  else if (index.shape(root).kind === 'method') checkMethod(index, stream, problems);
  if (index.ids.awaited === 0 && unreferenced <= 1) return;
  const isReferred = new Uint8Array(index.count - first);
  const slots = new Slots(index);
  let steps = 0;
  for (let record = first + 1; record < index.count; record++) {
    if (index.shape(record).element.primitive) continue;
    slots.open(record);
    while (slots.next()) {
      if (isPause(steps++)) yield progress('Checking references', record, index.count);
      if (slots.kind !== Item.Reference) continue;
      if (slots.target() >= 0) isReferred[slots.target() - first] = 1;
      else problems.error(slots.offset, `This refers to id ${slots.referencedId}, which is not in the stream.`);
    }
  }
  slots.open(first);
  while (slots.next()) {
    if (slots.kind !== Item.Nested || isReferred[slots.nested - first] || [0, rootId].includes(index.id(slots.nested)))
      continue;
    problems.warn(slots.offset, 'Nothing refers to this object, so the Objects view and an export leave it out.');
  }
}

function checkMethod(index: RecordIndex, stream: number, problems: Problems): void {
  const record = index.root(stream);
  const head = index.method(record);
  const conflict = conflictingFlags(head, index.type(record));
  if (conflict) problems.warn(index.offset(record) + 1, conflict);
  const array = index.find(stream, index.rootId(stream));
  const parts = arrayParts(head);
  const elements = array >= 0 && index.shape(array).kind === 'array' ? index.elementCount(array) : -1;
  if (elements < 0 && (parts.length > 0 || head.flags.includes('ArgsIsArray')))
    problems.warn(
      index.offset(record) + 1,
      'The flags say that an array follows with more of the message, but none does.',
    );
  else if (elements >= 0 && elements < parts.length)
    problems.warn(
      index.offset(array),
      `The flags say that this array holds ${parts.join(', ')}, but it has ${plural(elements, 'element')}.`,
    );
}
