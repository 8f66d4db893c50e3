import { count } from '../../../bytes/format';
import { isPause, progress, type Task } from '../../../bytes/task';
import { Population } from '../../../dotnet/heap/allocation';
import type { Advice } from '../../../size/report';
import { describedCost, memberCost } from '../../../size/serializers/binary-formatter/record-costs';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { DELEGATE_HOLDER } from '../known/registry';
import type { Shape } from '../records/shapes';
import { unreachableWithout } from '../size/liveness';
import type { Site } from '../size/tallies';
import { declarerOf, type Evidence, fieldName, saved } from './evidence';

const LABEL = 'Following delegates';

/** One subscriber may serve many events, so the saving is all that becomes unreachable once every such member is gone. */
export function* delegates(evidence: Evidence): Task<Advice[]> {
  const { index, census, retention, heap } = evidence;
  const { edges } = census;
  const delegateShape = index.shapes.all.find((shape) => shape.name === DELEGATE_HOLDER && shape.instances > 0);
  if (!delegateShape) return [];
  const delegateSites = new Map<Site, { shape: Shape; slot: number }>();
  const eachDelegateIn = (record: number, use: (slot: number) => void): void => {
    for (let edge = edges.first[record]; edge < edges.first[record + 1]; edge++)
      if (index.shape(edges.targets.get(edge)).name === DELEGATE_HOLDER) use(edges.slotOf(edge));
  };
  for (let record = 0; record < index.count; record++) {
    const shape = index.shape(record);
    if (census.ownership(shape) === 'own')
      eachDelegateIn(record, (slot) => delegateSites.set(census.shapes[shape.number].sites[slot], { shape, slot }));
    if (isPause(record)) yield progress(LABEL, record, index.count);
  }
  const isLost = yield* unreachableWithout(index, census, (shape, slot) =>
    delegateSites.has(census.shapes[shape.number].sites[slot]),
  );
  if (!isLost) return [];

  const survivors = new Int32Array(index.shapes.all.length);
  // A member is counted as set to null first, and then as left out along with its description.
  const size = { before: 0, after: 0 };
  const replaceWithNull = (): void => {
    size.before += HeadLength.Reference - HeadLength.Null;
  };
  for (let record = 0; record < index.count; record++) {
    const shape = index.shape(record);
    if (isLost[record]) size.before += ownBytes(evidence, record);
    else survivors[shape.number]++;
    if (!isLost[record] && census.ownership(shape) === 'own') eachDelegateIn(record, replaceWithNull);
    if (isPause(record)) yield progress(LABEL, record, index.count);
  }
  for (const { shape, slot } of delegateSites.values()) {
    const { name, typeName } = shape.members[slot];
    if (survivors[shape.number] > 0)
      size.before +=
        survivors[shape.number] * HeadLength.Null + census.shapes[shape.number].described * memberCost(name, typeName);
  }
  // A class's description moves on to its first object that stays.
  for (const shape of index.shapes.all)
    if (shape.kind === 'class' && survivors[shape.number] > 0 && isLost[shape.firstRecord])
      size.after += describedCost(shape);

  const change = new Population();
  yield* heap.takeAway(isLost, change);
  const [{ shape, slot }] = delegateSites.values();
  return [
    {
      id: 'non-serialized-delegate',
      title: 'Mark delegates and events [NonSerialized]',
      detail: `A delegate is saved at ${retention.path(delegateShape.firstRecord)}, and with it every object that its targets reach.${delegateSites.size > 1 ? ` ${count(delegateSites.size)} members hold delegates.` : ''}`,
      effort: 'line',
      risk: 'Old files still load. Subscribers must subscribe again after loading, as in an [OnDeserialized] method.',
      code: `[field: NonSerialized] public event … ${fieldName(shape, slot)}; // in ${declarerOf(shape, slot)}`,
      fileBytes: saved(size),
      heapBytes: heap.saving(change),
    },
  ];
}

/** A record's bytes, without those of the records that are written inside it. */
function ownBytes({ index, census: { edges } }: Evidence, record: number): number {
  let bytes = index.length(record);
  for (let edge = edges.first[record]; edge < edges.first[record + 1]; edge++)
    if (!edges.isReference(edge)) bytes -= index.length(edges.targets.get(edge));
  return bytes;
}
