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

interface Collection {
  count: number;
  /** Items that a damaged stream declares and does not hold. */
  lacking: number;
  isUnordered: boolean;
  /** The records, besides the collection's own, that only hold its content. */
  carriers: number[];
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

/** The records of a file as objects: their members, and the live items of the collections among them. */
export class ObjectGraph {
  readonly twins = new Twins(this);
  readonly collectionShape: (shape: Shape) => CollectionShape | undefined;
  private readonly keySlot = perShape(({ members }) =>
    members.length === 2 ? members.findIndex(({ name }) => KEY_NAMES.includes(name)) : -1,
  );
  private readonly slots: Slots;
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
    if (this.opened !== record || slot < this.slots.slot) this.slots.open((this.opened = record));
    return heldAt(this.slots, slot);
  }

  members(record: number): Held[] {
    this.slots.open((this.opened = record));
    return this.slots.shape.members.map((_, slot) => heldAt(this.slots, slot));
  }

  elements(array: number): Items {
    const elements = new Elements(this.index, array);
    return forward(elements, elements.declared);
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
    const [size, head, capacity] = [shape.size, shape.head, shape.capacity].map((position) => {
      const member: Held | undefined = members[position];
      if (!member) return -1;
      const number =
        member.kind === 'primitive' && member.primitive === Primitive.Int32 ? index.bytes.i32(member.offset) : -1;
      return number < 0 ? NaN : number;
    });
    const lengths = arrays.map((array) => index.elementCount(array));
    const fits = lengths.every((length) => size <= length && head <= length && length === lengths[0]);
    const isWhole =
      members.every((member) => member.kind !== 'missing' || member.length > 0) &&
      (!shape.spec.keys || arrays.length !== 1);
    return fits && isWhole && !Number.isNaN(capacity) ? { shape, arrays, size, head, capacity } : undefined;
  }

  /** Absent where the record is no known collection, or not what that collection should be. */
  collection(record: number, depth = 0): Items | Pairs | undefined {
    const shape = this.collectionShape(this.index.shape(record));
    if (depth > 0 && this.index.shape(record).rank === 1) return this.elements(record);
    if (!shape || (depth > 0 && shape.ownSlots.length > 0)) return undefined;
    if (shape.inner >= 0) {
      const inner = this.member(record, shape.inner);
      const view = inner.kind === 'record' && depth < 3 ? this.collection(inner.record, depth + 1) : undefined;
      if (!view || inner.kind !== 'record') return undefined;
      const wrapped = { ...view, carriers: [inner.record, ...view.carriers] };
      return shape.spec.pairs && wrapped.kind === 'list' ? this.pairs(wrapped) : wrapped;
    }
    const parts = this.collectionParts(record);
    if (!parts) return undefined;
    const [first, second] = parts.arrays.map((array) => liveItems(new Elements(this.index, array), parts));
    if (parts.arrays.length === 0) return { ...NO_ITEMS, kind: shape.spec.pairs || shape.spec.keys ? 'map' : 'list' };
    if (!first || !shape.spec.keys) return first && shape.spec.pairs ? this.pairs(first) : first;
    if (!second) return undefined;
    const count = Math.min(first.count, second.count);
    const at = (i: number): HeldPair => ({ key: first.at(i), value: second.at(i) });
    const indexAt = (offset: number): number => Math.max(first.indexAt(offset), second.indexAt(offset));
    return {
      ...first,
      kind: 'map',
      count,
      lacking: first.count + first.lacking - count,
      carriers: parts.arrays,
      at,
      indexAt,
    };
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
    const entry = (pair: Held): HeldPair | undefined => {
      const keySlot = pair.kind === 'record' ? this.keySlot(this.index.shape(pair.record)) : -1;
      if (pair.kind !== 'record' || keySlot < 0) return undefined;
      const [first, second] = [this.member(pair.record, 0), this.member(pair.record, 1)];
      return keySlot === 0 ? { key: first, value: second, pair } : { key: second, value: first, pair };
    };
    if (pairs.count > 0 && !entry(pairs.at(0))) return undefined;
    const at = (i: number): HeldPair => {
      const value = pairs.at(i);
      return (
        entry(value) ?? {
          key: { kind: 'missing', offset: value.offset, length: value.length, reason: 'the item is no pair' },
          value,
        }
      );
    };
    return { ...pairs, kind: 'map', at };
  }
}

const NO_ITEMS = {
  count: 0,
  lacking: 0,
  isUnordered: false,
  carriers: [],
  isFlat: true,
  indexAt: (): number => -1,
  at: (): never => {
    throw new RangeError('The collection is empty.');
  },
};

function forward(elements: Elements, size: number): Items {
  const count = Math.min(size, elements.present);
  return {
    kind: 'list',
    count,
    lacking: size - count,
    isUnordered: false,
    carriers: [elements.record],
    isFlat: elements.holdsOnlyPrimitives,
    at: (i) => elements.at(i),
    nullsFrom: (i) => elements.runFrom(i),
    indexAt: (offset, slot = elements.slotAt(offset)) => (slot < count ? slot : -1),
  };
}

function liveItems(elements: Elements, { shape: { spec }, size, head }: CollectionParts): Items | undefined {
  const { declared } = elements;
  const list = forward(elements, size < 0 ? declared : size);
  list.isUnordered = spec.unordered ?? false;
  if (!spec.reversed && head <= 0) return list;
  if (elements.present < declared) return undefined;
  const slotOf = (i: number): number => (spec.reversed ? size - 1 - i : (head + i) % declared);
  const indexAt = (offset: number, slot = elements.slotAt(offset)): number => {
    const item = spec.reversed ? size - 1 - slot : (slot - head + declared) % declared;
    return slot >= 0 && item >= 0 && item < list.count ? item : -1;
  };
  return { ...list, at: (i) => elements.at(slotOf(i)), indexAt, nullsFrom: undefined };
}
