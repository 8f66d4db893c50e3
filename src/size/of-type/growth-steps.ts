import { byteSize, count, plural } from '../../bytes/format';
import { collectionOf, type GrownCollection } from '../../dotnet/heap/grown-collections';
import type { HeapModel } from '../../dotnet/heap/heap-model';
import { arrayLimits, MAX_OBJECT } from '../../dotnet/heap/limits';
import { Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../dotnet/primitives';
import { elementOf, type TypeName } from '../../dotnet/type-names';
import type { Sample } from './sample';
import { nameOf } from './source-doubts';

/** A collection that gets this close to Int32.MaxValue has already cut its last step down to its own limit. */
const MAX_CAPACITY_THAT_GROWS = 2 ** 31 - 2 ** 20;

interface Limit {
  maxItems: number;
  /** What sets `maxItems`. */
  reason: string;
}

/** When an array or a collection next grows, and how far it can go. */
export interface GrowthOutlook extends Limit {
  type: string;
  items: number;
  /** Absent for an array, and for a collection that reaches its limit first. */
  next?: { atItem: number; capacity: number; addedBytes: number; peakBytes: number };
}

/** Absent for a collection of nodes, which has neither steps nor a limit of its own. */
export function outlookOf({ type, filled }: Sample, model: HeapModel): GrowthOutlook | undefined {
  if (!filled) return undefined;
  const { items } = filled;
  const collection = filled.collection?.inner ? collectionOf(filled.collection.inner) : filled.collection;
  if (!collection) return { type: nameOf(type), items, ...longestArray([elementOf(type)], model) };
  const { growth, arrays } = collection;
  if (!growth) return undefined;
  const bytesAt = (capacity: number): number =>
    capacity === 0
      ? 0
      : arrays.reduce((sum, element) => sum + model.placer.array(model.storage.ofType(element), capacity), 0);
  const capacityAfter = (capacity: number): number => growth.capacity(growth.room(capacity) + 1);

  const longest = longestArray(arrays, model);
  let maxCapacity = 0;
  while (capacityAfter(maxCapacity) <= longest.maxItems) maxCapacity = capacityAfter(maxCapacity);
  // A last step that would pass the limit on elements is cut down to it. One that would pass 2 GB fails.
  const isElementLimit = longest.maxItems === arrayLimits(model.runtime).elements;
  if (isElementLimit && maxCapacity < MAX_CAPACITY_THAT_GROWS) maxCapacity = longest.maxItems;
  const limit = limitOfKeys(collection) ?? { maxItems: growth.room(maxCapacity), reason: longest.reason };

  const now = growth.capacity(items);
  const atItem = growth.room(now) + 1;
  const capacity = Math.min(growth.capacity(atItem), longest.maxItems);
  const next = {
    atItem,
    capacity: growth.room(capacity),
    addedBytes: bytesAt(capacity) - bytesAt(now),
    peakBytes: bytesAt(capacity),
  };
  return { type: nameOf(type), items, next: atItem <= limit.maxItems ? next : undefined, ...limit };
}

function longestArray(elements: TypeName[], { placer, storage, runtime }: HeapModel): Limit {
  const limits = arrayLimits(runtime);
  const widest = elements
    .map((element) => storage.ofType(element))
    .reduce((a, b) => (placer.sizeOf(a) >= placer.sizeOf(b) ? a : b));
  const fitting = limits.hasObjectLimit
    ? Math.floor((MAX_OBJECT - placer.unroundedArray(widest, 0)) / placer.sizeOf(widest))
    : Infinity;
  return fitting < limits.elements
    ? { maxItems: fitting, reason: `no array may be over 2 GB${limits.unless}` }
    : { maxItems: limits.elements, reason: `no array may have more than ${count(limits.elements)} elements` };
}

/** A key of one or two bytes runs out of values before any array is full. */
function limitOfKeys({ type, contents: [key] }: GrownCollection): Limit | undefined {
  const primitive = key.suffix ? Primitive.None : primitiveNamed(key.base);
  const width = primitive === Primitive.Char ? 2 : PRIMITIVE_WIDTHS[primitive];
  if (!/Dictionary|Set`|Sorted/.test(type.base) || width === 0 || width > 2) return undefined;
  return { maxItems: primitive === Primitive.Boolean ? 2 : 256 ** width, reason: `${nameOf(key)} has no more values` };
}

export function nextStepText({ type, next }: GrowthOutlook): string | undefined {
  return (
    next &&
    `${type} next grows at item ${count(next.atItem)}, to room for ${count(next.capacity)}. That adds ${byteSize(next.addedBytes)}, and takes ${byteSize(next.peakBytes)} more than now while the old arrays are copied.`
  );
}

export function limitText({ type, items, maxItems, reason }: GrowthOutlook): string {
  return `${type} ${items > maxItems ? `cannot hold ${count(items)} items: it ` : ''}stops at ${plural(maxItems, 'item')}, since ${reason}.`;
}
