import { isPause, progress, type Task } from '../../../bytes/task';
import { type Allocate, BOXES } from '../../../dotnet/heap/allocation';
import { REFERENCE } from '../../../dotnet/heap/storage';
import { ByteCounts } from '../../../size/graph/dominator-tree';
import type { RecordIndex } from '../records/record-index';
import { perShape } from '../records/shapes';
import { Item, type Slots } from '../records/slots';
import { type Census, Flag } from './census';
import type { HeapTotals } from './heap-totals';
import type { Retention } from './retention';

/** What the treemap's areas stand for. */
export interface Weights {
  /** By record. */
  retained: ByteCounts;
  /** The bytes of an item in its parent, without the record that it is or refers to. */
  slotBytes(item: Slots): number;
}

export function fileWeights({ retained }: Retention): Weights {
  return { retained, slotBytes: ({ kind, length }) => (kind === Item.Nested ? 0 : length) };
}

export function* heapWeights(
  index: RecordIndex,
  { flags, edges, shapes }: Census,
  retention: Retention,
  heap: HeapTotals,
): Task<Weights> {
  const { model } = heap;
  const own = new Float64Array(index.count + 1);
  const inlineSize = perShape((shape) => model.placer.sizeOf(model.storage.ofType(shape.type)));
  const fieldSizes = perShape((shape) => shapes[shape.number].storages.map((storage) => model.placer.sizeOf(storage)));
  // One callback serves all records, so it reads the loop's variable.
  let record = 0;
  const add: Allocate = (allocation, length, times = 1) => {
    own[record] += times * model.sizeOf(allocation, length);
  };
  for (; record < index.count; record++) {
    heap.allocationsOf(record, add);
    // A struct lies inside its parent. Its bytes are moved from there to the struct, so that it can have a tile.
    for (let edge = edges.first[record]; edge < edges.first[record + 1] && !heap.isGarbage(record); edge++) {
      const target = edges.targets.get(edge);
      if (!(flags[target] & Flag.Inline) || heap.isGarbage(target) || heap.loading.loaderOf(index.shape(record)))
        continue;
      own[target] += inlineSize(index.shape(target));
      own[record] -= inlineSize(index.shape(target));
    }
    if (isPause(record)) yield progress('Estimating the heap', record, index.count);
  }
  function slotBytes({ shape, slot, kind, nested, primitive, filled }: Slots): number {
    // A class with a loader serializes itself, so the members that it writes are not its fields.
    if (heap.loading.loaderOf(shape) || filled === 0 || (kind === Item.Nested && flags[nested] & Flag.Inline)) return 0;
    const isBox = kind === Item.Boxed && shapes[shape.number].storages[slot] === REFERENCE;
    return fieldSizes(shape)[slot] + (isBox ? model.sizeOf(BOXES[primitive]) : 0);
  }
  return { retained: yield* retention.tree.addUp(own), slotBytes };
}
