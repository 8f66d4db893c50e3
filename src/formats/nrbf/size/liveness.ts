// Reachability by depth-first marking, as in the mark phase of a garbage collector.
import { isPause, progress, type Task } from '../../../bytes/task';
import type { RecordIndex } from '../records/record-index';
import type { Shape } from '../records/shapes';
import type { Census } from './census';

/** By record, 1 where it can no longer be reached once some members are gone. Absent if no class has such a member. */
export function* unreachableWithout(
  index: RecordIndex,
  { edges }: Census,
  isCut: (shape: Shape, slot: number) => boolean,
): Task<Uint8Array | undefined> {
  const cuts = index.shapes.all.map((shape) => {
    const slots = shape.members.map((_, slot) => isCut(shape, slot));
    return shape.instances > 0 && slots.includes(true) ? slots : undefined;
  });
  if (!cuts.some(Boolean)) return undefined;
  const isLost = new Uint8Array(index.count);
  const pending = new Int32Array(index.count);
  // The first pass marks all that can be reached. The second clears what can still be reached without the cut members.
  // An object that was never reachable therefore does not count as lost.
  for (const mark of [1, 0]) {
    let size = 0;
    for (let i = 0; i < index.streams.length; i++) {
      const stream = index.streams.get(i);
      isLost[stream] = mark;
      pending[size++] = stream;
    }
    for (let steps = 0; size > 0; steps++) {
      const record = pending[--size];
      const cut = mark === 0 ? cuts[index.shape(record).number] : undefined;
      for (let edge = edges.first[record]; edge < edges.first[record + 1]; edge++) {
        const target = edges.targets.get(edge);
        if (isLost[target] === mark || cut?.[edges.slotOf(edge)]) continue;
        isLost[target] = mark;
        pending[size++] = target;
      }
      if (isPause(steps)) yield progress('Following references', steps, index.count);
    }
  }
  return isLost;
}
