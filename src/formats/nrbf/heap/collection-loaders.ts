// What the collections that write themselves allocate when they are deserialized.
import { type Allocate, type Allocation, INT_TYPE, OBJECT_TYPE, typeOf } from '../../../dotnet/heap/allocation';
import { ARRAY_LIST, collectionOf, CONCURRENT_DICTIONARY, HASHTABLE } from '../../../dotnet/heap/grown-collections';
import { hashtableBuckets, listCapacity } from '../../../dotnet/heap/growth';
import { measuredTotals, scaledTotal } from '../../../dotnet/heap/measured';
import { Members } from '../data/members';
import type { Loader, LoaderContext } from './loader';

function itemCount({ graph }: LoaderContext, record: number): number {
  const array = graph.collectionParts(record)?.arrays[0];
  return array === undefined ? 0 : graph.index.elementCount(array);
}

/** The arrays that the collection of this name has. */
function arraysOf(name: string, { args, array }: LoaderContext): Allocation[] {
  return collectionOf(typeOf(name, ...args))?.arrays.map(array) ?? [];
}

/** The object that the collection of this name has for each item. */
function nodeOf(name: string, { args, named }: LoaderContext): Allocation {
  const node = collectionOf(typeOf(name, ...args))?.node;
  if (!node) throw new Error(`${name} has no nodes.`);
  return named(node.base, ...node.args);
}

/** A hash table makes its arrays again, as long as the capacity that it saved. */
export function hashedLoader(name: string): Loader {
  return {
    rebuilds(context) {
      const arrays = arraysOf(name, context);
      return (record, allocate) => {
        const capacity = context.graph.collectionParts(record)?.capacity ?? 0;
        if (capacity <= 0) return;
        for (const array of arrays) allocate(array, capacity);
      };
    },
  };
}

/** A linked list or a tree makes a node for each item. */
export function linkedLoader(name: string): Loader {
  return {
    rebuilds(context) {
      const node = nodeOf(name, context);
      return (record, allocate) => allocate(node, 0, itemCount(context, record));
    },
  };
}

type AllocateFilled = (allocate: Allocate, items: number, capacity: number, times?: number) => void;

/** An ArrayList for the order and a Hashtable for the keys, filled item by item. */
function listAndHashtable(context: LoaderContext): AllocateFilled {
  const list = context.named(ARRAY_LIST);
  const [listArray] = arraysOf(ARRAY_LIST, context);
  const hashtable = context.named(HASHTABLE);
  const [buckets] = arraysOf(HASHTABLE, context);
  return (allocate, items, capacity, times = 1) => {
    allocate(list, 0, times);
    if (items + capacity > 0) allocate(listArray, listCapacity(items, capacity), times);
    allocate(hashtable, 0, times);
    allocate(buckets, hashtableBuckets(items, capacity), times);
  };
}

/** An OrderedDictionary keeps all that it was loaded from, and boxes each entry a second time. */
export const orderedDictionaryLoader: Loader = {
  vanishes: true,
  rebuilds(context) {
    const { graph, runtime, row } = context;
    const allocateFilled = listAndHashtable(context);
    const measured = measuredTotals(runtime).orderedDictionary;
    const entry = context.named('System.Collections.DictionaryEntry');
    const lump: Allocation = { kind: 'lump', row };
    return (record, allocate) => {
      const items = itemCount(context, record);
      const isFirst = record === graph.index.shape(record).firstRecord;
      allocate(lump, scaledTotal(runtime, measured.each + (isFirst ? measured.once : 0)));
      allocate(entry, 0, items);
      if (items === 0) return;
      allocateFilled(allocate, items, new Members(graph, record).natural('InitialCapacity') ?? 0);
      // On the current .NET the measured total includes an empty list and table, which are taken away again.
      if (runtime.family === 'net') allocateFilled(allocate, 0, 0, -1);
    };
  },
};

export const nameValueLoader: Loader = {
  temporaryArrays: ['Keys', 'Values'],
  rebuilds(context) {
    const allocateFilled = listAndHashtable(context);
    const entry = context.named('System.Collections.Specialized.NameObjectCollectionBase+NameObjectEntry');
    return (record, allocate) => {
      const items = new Members(context.graph, record).natural('Count') ?? 0;
      allocateFilled(allocate, items, items);
      allocate(entry, 0, items);
    };
  },
};

export const concurrentDictionaryLoader: Loader = {
  // Mono calls its array `_serializationArray`, and keeps it after loading.
  temporaryArrays: ['m_serializationArray'],
  doubt: 'Its buckets and locks depend on how its keys collide, and on the processors of the machine.',
  rebuilds(context) {
    const node = nodeOf(CONCURRENT_DICTIONARY, context);
    const tables = context.named(`${CONCURRENT_DICTIONARY}+Tables`);
    const lock = context.named(OBJECT_TYPE.base);
    const references = context.array(OBJECT_TYPE);
    const countsPerLock = context.array(INT_TYPE);
    return (record, allocate) => {
      const members = new Members(context.graph, record);
      const saved = (name: string): number => members.natural(`_serialization${name}`, `m_serialization${name}`) ?? 0;
      const locks = saved('ConcurrencyLevel');
      allocate(node, 0, itemCount(context, record));
      allocate(tables);
      allocate(references, saved('Capacity'));
      allocate(references, locks);
      allocate(countsPerLock, locks);
      allocate(lock, 0, locks);
    };
  },
};
