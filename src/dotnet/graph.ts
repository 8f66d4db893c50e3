import type { Span } from '../bytes/span';
import { Primitive } from '../decoders/nrbf/primitives';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import { RECORDS } from '../decoders/nrbf/record-types';
import type { ArrayHead } from '../decoders/nrbf/records';
import { isByteArray, perShape, type Shape } from '../decoders/nrbf/shapes';
import { Slots } from '../decoders/nrbf/slots';
import { propertyName } from '../decoders/nrbf/type-names';
import { type CollectionShape, collectionShapes } from './known-collections';
import { type Plain, plainReader } from './known-values';
import { Elements, recordValue, type Value, valueAt } from './values';

export interface Entry {
  key: Value;
  value: Value;
  /** The pair's own record, or -1. */
  pair: number;
}

interface Sequence {
  count: number;
  /** Items that a damaged stream declares and does not hold. */
  lacking: number;
  unordered: boolean;
  /** The records, besides the collection's own, that only hold its content. */
  carriers: number[];
  /** The item that an element of a carrier is, or -1. */
  itemIn(slot: number): number;
}

export type ListView = Sequence & { kind: 'list'; at(i: number): Value; onlyPrimitives: boolean; head?: ArrayHead };
export type MapView = Sequence & { kind: 'map'; at(i: number): Entry };
export type ObjectView = { kind: 'object'; type: string; names: readonly string[]; values: Value[] };
export type Container = ListView | MapView | ObjectView;

/** A record as the data that it holds. */
export type View =
  | Container
  | { kind: 'plain'; plain: Plain }
  | { kind: 'string'; text: Span }
  | { kind: 'bytes'; data: Span; list: ListView }
  | { kind: 'missing'; reason: string };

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

/** The objects of a file as a program saw them: references followed, collections and known values unwrapped. */
export class ObjectGraph {
  readonly collectionShape = collectionShapes();
  readonly plainReader = perShape((shape) => plainReader(this.index, shape));
  private readonly memberNames = perShape(distinctNames);
  /** For the array of a collection that has fields of its own, that collection: the array shows only live items. */
  private readonly subclassOwning = new Map<number, number>();
  private readonly slots: Slots;

  constructor(readonly index: RecordIndex) {
    this.slots = new Slots(index);
  }

  root(stream: number): Value {
    const { index } = this;
    const root = index.root(stream);
    if (root >= 0) return recordValue(index, root);
    return {
      kind: 'missing',
      ...index.span(index.streams.get(stream)),
      reason: 'the root object is not in the stream',
    };
  }

  view(record: number): View {
    const { index } = this;
    const shape = index.shape(record);
    switch (shape.kind) {
      case 'string':
        return { kind: 'string', text: index.text(record) };
      case 'array': {
        const owner = this.subclassOwning.get(record);
        return (owner === undefined ? undefined : this.collectionView(owner, 0)) ?? this.arrayView(record, shape);
      }
      case 'method':
        return this.methodView(record);
      case 'class':
        break;
      default:
        return { kind: 'missing', reason: 'the value stayed in the memory of the writing process' };
    }
    const known = this.collectionShape(shape);
    const collection = known && this.collectionView(record, 0);
    if (collection && !known.hasOwnMembers) return collection;
    if (collection && known.items >= 0 && collection.carriers.length > 0)
      this.subclassOwning.set(collection.carriers[0], record);
    const values = this.members(record);
    const plain = this.plainReader(shape)?.(values);
    return plain
      ? { kind: 'plain', plain }
      : { kind: 'object', type: shape.name, names: this.memberNames(shape), values };
  }

  members(record: number): Value[] {
    const slots = this.slots.open(record);
    const values: Value[] = [];
    for (let slot = 0; slot < slots.shape.members.length; slot++) values.push(valueAt(slots, slot));
    return values;
  }

  /** Absent where the record is no known collection, or not what that collection should be. */
  collectionParts(record: number): CollectionParts | undefined {
    const { index } = this;
    const shape = this.collectionShape(index.shape(record));
    if (!shape || shape.inner >= 0) return undefined;
    const members = this.members(record);
    const arrays: number[] = [];
    for (const position of [shape.items, shape.keys, shape.values]) {
      const member: Value | undefined = members[position];
      if (!member || (member.kind === 'null' && shape.spec.rebuilt)) continue;
      if (member.kind !== 'record' || index.shape(member.record).rank !== 1) return undefined;
      arrays.push(member.record);
    }
    const [size, head, capacity] = [shape.size, shape.head, shape.capacity].map((position) => {
      const member: Value | undefined = members[position];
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

  private collectionView(record: number, depth: number): ListView | MapView | undefined {
    const shape = this.collectionShape(this.index.shape(record));
    if (depth > 0 && this.index.shape(record).rank === 1)
      return forward(new Elements(this.index, record), this.index.elementCount(record));
    if (!shape || (depth > 0 && shape.hasOwnMembers)) return undefined;
    if (shape.inner >= 0) {
      const inner = this.members(record)[shape.inner];
      const view = inner.kind === 'record' && depth < 3 ? this.collectionView(inner.record, depth + 1) : undefined;
      if (!view || inner.kind !== 'record') return undefined;
      const wrapped = { ...view, carriers: [inner.record, ...view.carriers] };
      return shape.spec.pairs && wrapped.kind === 'list' ? this.pairsView(wrapped) : wrapped;
    }
    const parts = this.collectionParts(record);
    if (!parts) return undefined;
    const [first, second] = parts.arrays.map((array) => liveItems(new Elements(this.index, array), parts));
    if (parts.arrays.length === 0) return { ...NO_ITEMS, kind: shape.spec.pairs || shape.spec.keys ? 'map' : 'list' };
    if (!first || !shape.spec.keys) return first && shape.spec.pairs ? this.pairsView(first) : first;
    if (!second) return undefined;
    const count = Math.min(first.count, second.count);
    const at = (i: number): Entry => ({ key: first.at(i), value: second.at(i), pair: -1 });
    return { ...first, kind: 'map', count, lacking: first.count + first.lacking - count, carriers: parts.arrays, at };
  }

  private pairsView(pairs: ListView): MapView | undefined {
    const entry = (pair: Value): Entry | undefined => {
      const members = pair.kind === 'record' ? this.index.shape(pair.record).members : [];
      const key = members.findIndex((member) => KEY_NAMES.includes(member.name));
      if (pair.kind !== 'record' || members.length !== 2 || key < 0) return undefined;
      const values = this.members(pair.record);
      return { key: values[key], value: values[1 - key], pair: pair.record };
    };
    if (pairs.count > 0 && !entry(pairs.at(0))) return undefined;
    const at = (i: number): Entry => {
      const value = pairs.at(i);
      return (
        entry(value) ?? {
          key: { kind: 'missing', offset: value.offset, length: value.length, reason: 'the item is no pair' },
          value,
          pair: -1,
        }
      );
    };
    return { ...pairs, kind: 'map', at };
  }

  private arrayView(record: number, shape: Shape): View {
    const elements = new Elements(this.index, record);
    const head = this.index.dimensions(record) && this.index.array(record);
    const list: ListView = { ...forward(elements, elements.declared), carriers: [], head };
    if (!isByteArray(shape) || shape.rank > 1 || list.lacking > 0) return list;
    return { kind: 'bytes', data: { offset: this.index.offset(record) + shape.headLength, length: list.count }, list };
  }

  private methodView(record: number): ObjectView {
    const { index } = this;
    const { values: parts, args = [] } = index.method(record);
    const named = [...parts, ...args.map((arg) => ({ ...arg, name: `Args${arg.name}` }))];
    const names = named.map((part) => part.name);
    const values = named.map(({ offset, length, primitive }): Value => ({
      kind: 'primitive',
      offset,
      length,
      primitive,
    }));
    const stream = index.streamOf(record);
    const callArray = index.find(stream, index.rootId(stream));
    if (callArray >= 0) {
      names.push('CallArray');
      values.push(recordValue(index, callArray));
    }
    return { kind: 'object', type: RECORDS[index.type(record)][0], names, values };
  }
}

const NO_ITEMS = {
  count: 0,
  lacking: 0,
  unordered: false,
  carriers: [],
  onlyPrimitives: true,
  itemIn: (): number => -1,
  at: (): never => {
    throw new RangeError('The collection is empty.');
  },
};

function forward(elements: Elements, size: number): ListView {
  const count = Math.min(size, elements.present);
  return {
    kind: 'list',
    count,
    lacking: size - count,
    unordered: false,
    carriers: [elements.record],
    onlyPrimitives: elements.holdsOnlyPrimitives,
    at: (i) => elements.at(i),
    itemIn: (slot) => (slot < count ? slot : -1),
  };
}

function liveItems(elements: Elements, { shape: { spec }, size, head }: CollectionParts): ListView | undefined {
  const { declared } = elements;
  const list = forward(elements, size < 0 ? declared : size);
  list.unordered = spec.unordered ?? false;
  if (!spec.reversed && head <= 0) return list;
  if (elements.present < declared) return undefined;
  const slotOf = (i: number): number => (spec.reversed ? size - 1 - i : (head + i) % declared);
  const itemIn = (slot: number): number =>
    list.itemIn(spec.reversed ? (slot < size ? size - 1 - slot : size) : (slot - head + declared) % declared);
  return { ...list, at: (i) => elements.at(slotOf(i)), itemIn };
}

/** Names can repeat in a stream, and JSON's own keys are taken. */
function distinctNames(shape: Shape): string[] {
  const uses = new Map(['$id', '$ref', '$type', '$values', '$missing'].map((name) => [name, 1]));
  return shape.members.map((member) => {
    const wanted = propertyName(member.name);
    let name = wanted;
    for (let use = uses.get(wanted) ?? 0; uses.has(name); uses.set(wanted, use)) name = `${wanted} (${++use})`;
    uses.set(name, 1);
    return name;
  });
}

export function isContainer(view: View): view is Container {
  return view.kind === 'list' || view.kind === 'map' || view.kind === 'object';
}

export function sizeOf(view: Container): number {
  return view.kind === 'object' ? view.values.length : view.count;
}
