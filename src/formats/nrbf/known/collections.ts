import { covers, type Span } from '../../../bytes/span';
import { containerIn } from '../../../data/children';
import { list, map, scalar, valueBase } from '../../../data/make';
import { type ListValue, type MapValue, NO_ID, type Value } from '../../../data/value';
import { Primitive } from '../../../dotnet/primitives';
import type { Members } from '../data/members';
import { PRIMITIVE_TYPES } from '../data/scalars';
import type { Context, KnownReader } from './reader';

/** The list or dictionary in one of an object's members. */
export function innerCollection(members: Members, { of }: Context, names: string[]): ListValue | MapValue | undefined {
  const held = members.held(...names);
  const inner = held && of(held);
  const collection = inner && containerIn(inner);
  if (collection?.kind === 'list' || collection?.kind === 'map') return collection;
  return members.complain(names, 'no known collection');
}

/** The ids of a collection and of what stores its content, for one that shows that content as its own. */
export function backingIdsOf({ id, backingIds = [] }: Value): number[] {
  return id === NO_ID ? [...backingIds] : [id, ...backingIds];
}

/** A collection that keeps its content in another. */
export function wrapped(...names: string[]): KnownReader {
  return (members, context) => {
    const inner = innerCollection(members, context, names);
    return inner && { ...inner, ...context.head, backingIds: backingIdsOf(inner) };
  };
}

/** A HybridDictionary has a ListDictionary while it is small, and a Hashtable afterwards. */
export const hybridDictionary: KnownReader = (members, context) => {
  const table = members.held('hashtable');
  if (table?.kind === 'null' && members.held('list')?.kind === 'null') return map(context.head, 0, noItem);
  return wrapped(table?.kind === 'null' ? 'list' : 'hashtable')(members, context);
};

export function noItem(): never {
  throw new RangeError('The collection is empty.');
}

export const namesAndValues: KnownReader = (members, { collection, mismatch }) => {
  const keys = members.items('Keys');
  const values = members.items('Values');
  if (!keys || !values) return undefined;
  if (keys.count !== values.count) return mismatch('it has not as many values as keys');
  return collection({
    ...keys,
    kind: 'map',
    backingRecords: [...keys.backingRecords, ...values.backingRecords],
    at: (i) => ({ key: keys.at(i), value: values.at(i) }),
    indexAt: (offset) => Math.max(keys.indexAt(offset), values.indexAt(offset)),
  });
};

/** A BitArray: bit 0 is the lowest of the first Int32. */
export interface Bits {
  count: number;
  words: Span & { record: number };
  at(index: number): boolean;
}

export function bitsOf(members?: Members): Bits | undefined {
  if (!members) return undefined;
  const words = members.packed(Primitive.Int32, 'm_array', '_array');
  const total = members.natural('m_length', '_length');
  if (!words || total === undefined) return undefined;
  if (total > 8 * words.length) return members.complain(['m_length', '_length'], 'more than the bits that it holds');
  const { bytes } = members.index;
  return { count: total, words, at: (i) => ((bytes.u8(words.offset + (i >>> 3)) >> (i & 7)) & 1) === 1 };
}

export const bitList: KnownReader = (members, { head, idOf }) => {
  const bits = bitsOf(members);
  if (!bits) return undefined;
  const { words } = bits;
  const bit = (i: number): Value =>
    scalar(
      valueBase({ layer: head.layer, offset: words.offset + (i >>> 3), length: 1 }, PRIMITIVE_TYPES[Primitive.Boolean]),
      bits.at(i),
    );
  const indexAt = (offset: number): number => (covers(words, offset) ? 8 * (offset - words.offset) : -1);
  return { ...list(head, bits.count, bit, indexAt), isFlat: true, backingIds: [idOf(words.record)] };
};
