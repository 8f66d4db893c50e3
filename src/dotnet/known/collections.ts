import { covers, type Span } from '../../bytes/span';
import { list, map, scalar, written } from '../../data/make';
import { NO_ID, type Value } from '../../data/value';
import { Primitive } from '../../decoders/nrbf/primitives';
import type { HeldPair } from '../graph';
import type { Held } from '../held';
import { Members, membersOf } from '../members';
import { PRIMITIVE_TYPES } from '../scalars';
import type { KnownReader } from './reader';

/** A collection that keeps its content in another. */
export function wrapped(...names: string[]): KnownReader {
  return (members, { head, of }) => {
    const held = members.held(...names);
    const inner = held && of(held);
    if (inner?.kind !== 'list' && inner?.kind !== 'map') return undefined;
    return { ...inner, ...head, carriers: [inner.id, ...(inner.carriers ?? [])].filter((id) => id !== NO_ID) };
  };
}

export const hybridDictionary: KnownReader = (members, context) => {
  const [table, small] = [members.held('hashtable'), members.held('list')];
  if (table?.kind === 'null' && small?.kind === 'null') return map(context.head, 0, noItem);
  return wrapped(table?.kind === 'null' ? 'list' : 'hashtable')(members, context);
};

function noItem(): never {
  throw new RangeError('The collection is empty.');
}

/** A ListDictionary is a chain of nodes. */
export const linkedPairs: KnownReader = (members, { collection, once }) => {
  const { graph, index } = members;
  const nodes = once(() => nodesOf(members));
  if (!nodes) return undefined;
  const at = (i: number, node = new Members(graph, nodes[i])): HeldPair => {
    const lost: Held = { kind: 'missing', ...index.span(nodes[i]), reason: 'the item is no pair' };
    return { key: node.held('key') ?? lost, value: node.held('value') ?? lost, pair: index.span(nodes[i]) };
  };
  const indexAt = (offset: number): number => nodes.findIndex((node) => covers(index.span(node), offset));
  return collection({ kind: 'map', count: nodes.length, lacking: 0, isUnordered: false, carriers: nodes, at, indexAt });
};

function nodesOf(members: Members): number[] | undefined {
  const total = members.natural('count');
  if (total === undefined || total > members.index.count) return undefined;
  const nodes: number[] = [];
  let next = members.held('head');
  for (let node; nodes.length < total && (node = membersOf(members.graph, next)); next = node.held('next'))
    nodes.push(node.record);
  return nodes.length === total && next?.kind === 'null' ? nodes : undefined;
}

export const namesAndValues: KnownReader = (members, { collection }) => {
  const [keys, values] = [members.items('Keys'), members.items('Values')];
  if (!keys || !values || keys.count !== values.count) return undefined;
  return collection({
    ...keys,
    kind: 'map',
    carriers: [...keys.carriers, ...values.carriers],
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
  const [words, total] = [
    members?.packed(Primitive.Int32, 'm_array', '_array'),
    members?.natural('m_length', '_length'),
  ];
  if (!members || !words || total === undefined || total > 8 * words.length) return undefined;
  const { bytes } = members.index;
  return { count: total, words, at: (i) => ((bytes.u8(words.offset + (i >>> 3)) >> (i & 7)) & 1) === 1 };
}

export const bitList: KnownReader = (members, { head, idOf }) => {
  const bits = bitsOf(members);
  if (!bits) return undefined;
  const { words } = bits;
  const bit = (i: number): Value =>
    scalar(
      written({ layer: head.layer, offset: words.offset + (i >>> 3), length: 1 }, PRIMITIVE_TYPES[Primitive.Boolean]),
      bits.at(i),
    );
  const indexAt = (offset: number): number => (covers(words, offset) ? 8 * (offset - words.offset) : -1);
  return { ...list(head, bits.count, bit, indexAt), isFlat: true, carriers: [idOf(words.record)] };
};
