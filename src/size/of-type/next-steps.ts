import { byteSize, count, plural } from '../../bytes/format';
import { collectionOf, type GrownCollection } from '../../dotnet/heap/grown-collections';
import type { HeapModel } from '../../dotnet/heap/heap-model';
import { arrayLimits, MAX_OBJECT } from '../../dotnet/heap/limits';
import { Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../dotnet/primitives';
import { elementOf, type TypeName } from '../../dotnet/type-names';
import type { Sample } from './sample';
import { nameOf } from './source-doubts';

/** Where an array or a collection stands between its steps of growth, and how far it can go. */
export interface Room {
  type: string;
  items: number;
  /** Absent for an array. */
  next?: { atItem: number; capacity: number; addedBytes: number; peakBytes: number };
  most: number;
  /** What sets `most`. */
  limit: string;
}

/** Absent for a collection of nodes, which has neither steps nor a limit of its own. */
export function roomIn({ type, filled }: Sample, model: HeapModel): Room | undefined {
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
  const longest = longestArray(arrays, model);
  let last = 0;
  for (let next; (next = growth.capacity(growth.room(last) + 1)) <= longest.most;) last = next;
  const isElementLimit = longest.most === arrayLimits(model.runtime).elements;
  const { most, limit } = fewestKeys(collection) ?? {
    most: growth.room(isElementLimit && last < 2 ** 31 - 2 ** 20 ? longest.most : last),
    limit: longest.limit,
  };
  const now = growth.capacity(items);
  const atItem = growth.room(now) + 1;
  const capacity = Math.min(growth.capacity(atItem), longest.most);
  const next = {
    atItem,
    capacity: growth.room(capacity),
    addedBytes: bytesAt(capacity) - bytesAt(now),
    peakBytes: bytesAt(capacity),
  };
  return { type: nameOf(type), items, next: atItem <= most ? next : undefined, most, limit };
}

function longestArray(elements: TypeName[], { placer, storage, runtime }: HeapModel): Pick<Room, 'most' | 'limit'> {
  const limits = arrayLimits(runtime);
  const widest = elements
    .map((element) => storage.ofType(element))
    .reduce((a, b) => (placer.sizeOf(a) >= placer.sizeOf(b) ? a : b));
  const fitting = limits.hasObjectLimit
    ? Math.floor((MAX_OBJECT - placer.unroundedArray(widest, 0)) / placer.sizeOf(widest))
    : Infinity;
  return fitting < limits.elements
    ? { most: fitting, limit: `no array may be over 2 GB${limits.unless}` }
    : { most: limits.elements, limit: `no array may have more than ${count(limits.elements)} elements` };
}

function fewestKeys({ type, contents: [key] }: GrownCollection): Pick<Room, 'most' | 'limit'> | undefined {
  const primitive = key.suffix ? Primitive.None : primitiveNamed(key.base);
  const width = primitive === Primitive.Char ? 2 : PRIMITIVE_WIDTHS[primitive];
  if (!/Dictionary|Set`|Sorted/.test(type.base) || width === 0 || width > 2) return undefined;
  return { most: primitive === Primitive.Boolean ? 2 : 256 ** width, limit: `${nameOf(key)} has no more values` };
}

export function nextStepText({ type, next }: Room): string | undefined {
  return (
    next &&
    `${type} next grows at item ${count(next.atItem)}, to room for ${count(next.capacity)}. That adds ${byteSize(next.addedBytes)}, and takes ${byteSize(next.peakBytes)} more than now while the old arrays are copied.`
  );
}

export function limitText({ type, items, most, limit }: Room): string {
  return `${type} ${items > most ? `cannot hold ${count(items)} items: it ` : ''}stops at ${plural(most, 'item')}, since ${limit}.`;
}
