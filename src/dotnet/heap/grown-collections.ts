// What .NET's collections hold once they have been filled by Add, from empty.
import type { TypeName } from '../type-names';
import { type Allocate, type Allocation, INT_TYPE, OBJECT_TYPE, typeOf } from './allocation';
import { hashSize, HASHTABLE_LOAD, hashtableBuckets, listCapacity, nextHashSize } from './growth';

/** How a collection's capacity grows. */
export interface Growth {
  /** The length of its arrays with that many items, and after it has been trimmed. */
  capacity(items: number): number;
  trimmed?(items: number): number;
  /** How many items that length has room for. */
  room(capacity: number): number;
}

export interface GrownCollection {
  /** The class itself, where an interface was declared. */
  type: TypeName;
  /** The types of an item, or of a key and a value. */
  contents: TypeName[];
  growth?: Growth;
  /** The elements of its arrays. */
  arrays: TypeName[];
  /** The class of an object for each item. */
  node?: TypeName;
  /** Objects that each one has, however full it is. */
  helpers: TypeName[];
  /** The collection that holds its items for it. */
  inner?: TypeName;
}

const DOUBLING: Growth = {
  capacity: (items) => listCapacity(items),
  trimmed: (items) => items,
  room: (capacity) => capacity,
};
const FIRST_CONCURRENT_BUCKETS = 37;

/** A hash table's size once it has grown from `first` to hold that many items. */
function primeCapacity(first: number, items: number): number {
  let capacity = first;
  while (capacity < items) capacity = nextHashSize(capacity);
  return capacity;
}

const PRIMES: Growth = {
  capacity: (items) => primeCapacity(0, items),
  trimmed: (items) => (items === 0 ? 0 : hashSize(items)),
  room: (capacity) => capacity,
};
const CONCURRENT_PRIMES: Growth = {
  capacity: (items) => primeCapacity(FIRST_CONCURRENT_BUCKETS, items),
  room: (capacity) => capacity,
};
const BUCKETS: Growth = {
  capacity: (items) => hashtableBuckets(items),
  room: (capacity) => Math.floor(capacity * HASHTABLE_LOAD),
};

const generic = (name: string): string => `System.Collections.Generic.${name}`;
const objectModel = (name: string): string => `System.Collections.ObjectModel.${name}`;

export const LIST = generic('List`1');
export const QUEUE = generic('Queue`1');
export const STACK = generic('Stack`1');
export const SORTED_LIST = generic('SortedList`2');
export const DICTIONARY = generic('Dictionary`2');
export const HASH_SET = generic('HashSet`1');
export const LINKED_LIST = generic('LinkedList`1');
export const SORTED_SET = generic('SortedSet`1');
/** The subclass of SortedSet in which a SortedDictionary keeps its pairs. */
export const TREE_SET = generic('TreeSet`1');
export const SORTED_DICTIONARY = generic('SortedDictionary`2');
export const COLLECTION = objectModel('Collection`1');
export const READ_ONLY_COLLECTION = objectModel('ReadOnlyCollection`1');
export const OBSERVABLE_COLLECTION = objectModel('ObservableCollection`1');
export const CONCURRENT_DICTIONARY = 'System.Collections.Concurrent.ConcurrentDictionary`2';
export const ARRAY_LIST = 'System.Collections.ArrayList';
export const HASHTABLE = 'System.Collections.Hashtable';

type Spec = (args: TypeName[], base: string) => Partial<GrownCollection>;
const inArrays: Spec = (args) => ({ growth: DOUBLING, arrays: args });
const hashed: Spec = (args, base) => ({ growth: PRIMES, arrays: [INT_TYPE, typeOf(`${base}+Entry`, ...args)] });
const sorted: Spec = (args) => ({ node: typeOf(`${SORTED_SET}+Node`, ...args) });
const aroundList: Spec = (args) => ({ inner: typeOf(LIST, ...args) });

const SPECS = new Map(
  Object.entries<Spec>({
    [LIST]: inArrays,
    [QUEUE]: inArrays,
    [STACK]: inArrays,
    [SORTED_LIST]: inArrays,
    [DICTIONARY]: hashed,
    [HASH_SET]: hashed,
    [LINKED_LIST]: (args) => ({ node: typeOf(generic('LinkedListNode`1'), ...args) }),
    [SORTED_SET]: sorted,
    [TREE_SET]: sorted,
    [SORTED_DICTIONARY]: (args) => ({
      inner: typeOf(TREE_SET, typeOf(generic('KeyValuePair`2'), ...args)),
      helpers: [OBJECT_TYPE],
    }),
    [COLLECTION]: aroundList,
    [READ_ONLY_COLLECTION]: aroundList,
    [OBSERVABLE_COLLECTION]: aroundList,
    [CONCURRENT_DICTIONARY]: (args) => ({
      growth: CONCURRENT_PRIMES,
      arrays: [OBJECT_TYPE],
      node: typeOf(`${CONCURRENT_DICTIONARY}+Node`, ...args),
      helpers: [typeOf(`${CONCURRENT_DICTIONARY}+Tables`)],
    }),
    [ARRAY_LIST]: () => ({ growth: DOUBLING, arrays: [OBJECT_TYPE], contents: [OBJECT_TYPE] }),
    [HASHTABLE]: (_, base) => ({
      growth: BUCKETS,
      arrays: [typeOf(`${base}+Bucket`)],
      contents: [OBJECT_TYPE, OBJECT_TYPE],
    }),
  }),
);

/** The class that is taken to stand behind an interface. */
function usualClass(base: string): string {
  const [, name = ''] = /^System\.Collections\.Generic\.I(?:ReadOnly)?(\w+)`\d$/.exec(base) ?? [];
  if (!name) return base;
  if (name === 'Set') return HASH_SET;
  return name === 'Dictionary' ? DICTIONARY : LIST;
}

export function collectionOf({ base: declared, args, suffix }: TypeName): GrownCollection | undefined {
  const base = usualClass(declared);
  const spec = suffix ? undefined : SPECS.get(base);
  return spec && { type: typeOf(base, ...args), contents: args, arrays: [], helpers: [], ...spec(args, base) };
}

/** Gives a function that counts what a collection has besides itself and its items: arrays, nodes and helpers. */
export function storageAllocatorOf(
  collection: GrownCollection,
  row: string,
): (allocate: Allocate, items: number, times: number, isTrimmed?: boolean) => void {
  const { growth, node, inner } = collection;
  const named = (type: TypeName): Allocation => ({ kind: 'named', type, row });
  const arrays = collection.arrays.map((element): Allocation => ({ kind: 'array', element, row }));
  const objects = [...collection.helpers, ...(inner ? [inner] : [])].map(named);
  const itemNode = node && named(node);
  const innerCollection = inner && collectionOf(inner);
  const allocateInner = innerCollection && storageAllocatorOf(innerCollection, row);
  return (allocate, items, times, isTrimmed) => {
    const capacity = capacityOf(growth, items, isTrimmed);
    // Empty ones share one array, or have none.
    if (capacity > 0) for (const array of arrays) allocate(array, capacity, times);
    for (const object of objects) allocate(object, 0, times);
    if (itemNode) allocate(itemNode, 0, items * times);
    allocateInner?.(allocate, items, times);
  };
}

export function capacityOf(growth: Growth | undefined, items: number, isTrimmed = false): number {
  const capacity = growth?.capacity(items) ?? items;
  return isTrimmed ? Math.min(capacity, growth?.trimmed?.(items) ?? capacity) : capacity;
}
