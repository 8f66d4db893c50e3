import type { Span } from '../../../bytes/span';
import { Primitive } from '../../../dotnet/primitives';
import { type CollectionShape, collectionShapes, type KnownCollection } from '../known/collection-shapes';
import type { RecordIndex } from '../records/record-index';
import { perShape, type Shape } from '../records/shapes';
import { Slots } from '../records/slots';
import { Elements, type Held, heldAt, heldRecord } from './held';
import { Twins } from './twins';

export interface HeldPair {
  key: Held;
  value: Held;
  pair?: Span;
}

export interface Collection {
  count: number;
  /** Items that a damaged stream declares and does not hold. */
  lacking: number;
  isUnordered: boolean;
  /** The backing arrays and objects: the records, besides the collection's own, that only hold its content. */
  backingRecords: number[];
  /** The item that the byte at `offset` belongs to, or -1. */
  indexAt(offset: number): number;
}

export type Items = Collection & { kind: 'list'; at(i: number): Held; isFlat: boolean; nullsFrom?(i: number): number };
export type Pairs = Collection & { kind: 'map'; at(i: number): HeldPair };

/** A known collection's parts. Numbers that it does not store are -1. */
export interface CollectionParts {
  shape: CollectionShape;
  /** Items, or keys and then values. Empty where an empty collection left them out. */
  arrays: number[];
  size: number;
  head: number;
  capacity: number;
}

const KEY_NAMES = ['key', '_key', 'Key'];
/** The runtime's wrappers around a collection are never nested deeper. It also ends a cycle of them. */
const MAX_WRAPPERS = 3;

/** The records of a file as objects: their members, and the live items of the collections among them. */
export class ObjectGraph {
  readonly twins = new Twins(this);
  readonly collectionShape: (shape: Shape) => CollectionShape | undefined;
  private readonly keySlot = perShape(({ members }) =>
    members.length === 2 ? members.findIndex(({ name }) => KEY_NAMES.includes(name)) : -1,
  );
  private readonly slots: Slots;
  /** The record that `slots` is open on. */
  private opened = -1;

  constructor(
    readonly index: RecordIndex,
    collections: readonly KnownCollection[],
  ) {
    this.collectionShape = collectionShapes(collections, this.twins);
    this.slots = new Slots(index);
  }

  root(stream: number): Held {
    const { index } = this;
    const root = index.root(stream);
    if (root >= 0) return heldRecord(index, root);
    return {
      kind: 'missing',
      ...index.span(index.streams.get(stream)),
      reason: 'the root object is not in the stream',
    };
  }

  /** Quick where the last call was for an earlier member of the same record. */
  member(record: number, slot: number): Held {
    if (this.opened !== record || slot < this.slots.slot) this.open(record);
    return heldAt(this.slots, slot);
  }

  members(record: number): Held[] {
    this.open(record);
    return this.slots.shape.members.map((_, slot) => heldAt(this.slots, slot));
  }

  elements(array: number): Items {
    const elements = new Elements(this.index, array);
    return firstElements(elements, elements.declared);
  }

  /** Absent where the record is no known collection, or not what that collection should be. */
  collectionParts(record: number): CollectionParts | undefined {
    const { index } = this;
    const shape = this.collectionShape(index.shape(record));
    if (!shape || shape.inner >= 0) return undefined;
    const members = this.members(record);
    const arrays: number[] = [];
    for (const position of [shape.items, shape.keys, shape.values]) {
      const member: Held | undefined = members[position];
      if (!member || (member.kind === 'null' && shape.spec.rebuilt)) continue;
      if (member.kind !== 'record' || index.shape(member.record).rank !== 1) return undefined;
      arrays.push(member.record);
    }
    const size = this.countIn(members[shape.size]);
    const head = this.countIn(members[shape.head]);
    const capacity = this.countIn(members[shape.capacity]);
    const lengths = arrays.map((array) => index.elementCount(array));
    const fitsArrays = lengths.every((length) => size <= length && head <= length && length === lengths[0]);
    const isCutShort = members.some((member) => member.kind === 'missing' && member.length <= 0);
    const lacksKeysOrValues = shape.spec.keys !== undefined && arrays.length === 1;
    if (!fitsArrays || isCutShort || lacksKeysOrValues || Number.isNaN(capacity)) return undefined;
    return { shape, arrays, size, head, capacity };
  }

  /**
   * Absent where the record is no known collection, or not what that collection should be. `depth` counts the wrappers
   * around the record, and inside one a bare array is a collection too.
   */
  collection(record: number, depth = 0): Items | Pairs | undefined {
    const shape = this.collectionShape(this.index.shape(record));
    if (depth > 0 && this.index.shape(record).rank === 1) return this.elements(record);
    if (!shape || (depth > 0 && shape.ownSlots.length > 0)) return undefined;
    if (shape.inner >= 0) return this.wrappedCollection(record, shape, depth);
    const parts = this.collectionParts(record);
    if (!parts) return undefined;
    const { spec } = shape;
    if (parts.arrays.length === 0) return { ...NO_ITEMS, kind: spec.pairs || spec.keys ? 'map' : 'list' };
    const [first, second] = parts.arrays.map((array) => liveItems(new Elements(this.index, array), parts));
    if (!first) return undefined;
    if (spec.keys) return second && zipped(first, second, parts.arrays);
    return spec.pairs ? this.pairs(first) : first;
  }

  /** Why `collection` has nothing for an object of a known collection's type. */
  whyNoCollection(record: number): string {
    const { index } = this;
    const shape = this.collectionShape(index.shape(record));
    if (!shape) return 'its members are not those that any known runtime writes';
    if (shape.inner >= 0) return `its ${index.shape(record).members[shape.inner].name} is no known collection`;
    return this.collectionParts(record)
      ? 'its items are no pairs, or are cut short'
      : 'its count and its arrays do not agree';
  }

  /** Absent where the items are no pairs of a key and a value. */
  pairs(pairs: Items): Pairs | undefined {
    if (pairs.count > 0 && !this.pairIn(pairs.at(0))) return undefined;
    const at = (i: number): HeldPair => {
      const item = pairs.at(i);
      const pair = this.pairIn(item);
      if (pair) return pair;
      const key: Held = { kind: 'missing', offset: item.offset, length: item.length, reason: 'the item is no pair' };
      return { key, value: item };
    };
    return { ...pairs, kind: 'map', at };
  }

  private open(record: number): void {
    this.opened = record;
    this.slots.open(record);
  }

  /** -1 for a member that the class lacks, and NaN for one that is no Int32 or is negative. */
  private countIn(member: Held | undefined): number {
    if (!member) return -1;
    if (member.kind !== 'primitive' || member.primitive !== Primitive.Int32) return NaN;
    const count = this.index.bytes.i32(member.offset);
    return count < 0 ? NaN : count;
  }

  private wrappedCollection(record: number, shape: CollectionShape, depth: number): Items | Pairs | undefined {
    const inner = this.member(record, shape.inner);
    if (inner.kind !== 'record' || depth >= MAX_WRAPPERS) return undefined;
    const content = this.collection(inner.record, depth + 1);
    if (!content) return undefined;
    const wrapped = { ...content, backingRecords: [inner.record, ...content.backingRecords] };
    return shape.spec.pairs && wrapped.kind === 'list' ? this.pairs(wrapped) : wrapped;
  }

  private pairIn(pair: Held): HeldPair | undefined {
    if (pair.kind !== 'record') return undefined;
    const keySlot = this.keySlot(this.index.shape(pair.record));
    if (keySlot < 0) return undefined;
    const first = this.member(pair.record, 0);
    const second = this.member(pair.record, 1);
    return keySlot === 0 ? { key: first, value: second, pair } : { key: second, value: first, pair };
  }
}

const NO_ITEMS = {
  count: 0,
  lacking: 0,
  isUnordered: false,
  backingRecords: [],
  isFlat: true,
  indexAt: (): number => -1,
  at: (): never => {
    throw new RangeError('The collection is empty.');
  },
};

/** The pairs of two parallel arrays. */
function zipped(keys: Items, values: Items, arrays: number[]): Pairs {
  const count = Math.min(keys.count, values.count);
  return {
    ...keys,
    kind: 'map',
    count,
    lacking: keys.count + keys.lacking - count,
    backingRecords: arrays,
    at: (i) => ({ key: keys.at(i), value: values.at(i) }),
    indexAt: (offset) => Math.max(keys.indexAt(offset), values.indexAt(offset)),
  };
}

function firstElements(elements: Elements, size: number): Items {
  const count = Math.min(size, elements.present);
  return {
    kind: 'list',
    count,
    lacking: size - count,
    isUnordered: false,
    backingRecords: [elements.record],
    isFlat: elements.holdsOnlyPrimitives,
    at: (i) => elements.at(i),
    nullsFrom: (i) => elements.runFrom(i),
    indexAt(offset) {
      const slot = elements.slotAt(offset);
      return slot < count ? slot : -1;
    },
  };
}

/** A collection's items in its own order: a stack's from the top, and a queue's from the head of its ring buffer. */
function liveItems(elements: Elements, { shape: { spec }, size, head }: CollectionParts): Items | undefined {
  const { declared } = elements;
  const list = firstElements(elements, size < 0 ? declared : size);
  list.isUnordered = spec.unordered ?? false;
  if (!spec.reversed && head <= 0) return list;
  if (elements.present < declared) return undefined;
  const slotOf = (i: number): number => (spec.reversed ? size - 1 - i : (head + i) % declared);
  const indexAt = (offset: number): number => {
    const slot = elements.slotAt(offset);
    const item = spec.reversed ? size - 1 - slot : (slot - head + declared) % declared;
    return slot >= 0 && item >= 0 && item < list.count ? item : -1;
  };
  return { ...list, at: (i) => elements.at(slotOf(i)), indexAt, nullsFrom: undefined };
}
