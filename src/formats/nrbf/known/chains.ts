// Collections that are stored as a singly linked list of nodes.
import { covers } from '../../../bytes/span';
import type { Collection, HeldPair } from '../data/graph';
import type { Held } from '../data/held';
import { Members, membersOf } from '../data/members';
import type { Context, KnownReader } from './reader';

/** The records of a chain, from `first` up to a null. Absent for one that is broken, or runs in a circle. */
function nodesFrom(
  { graph, index }: Members,
  first: Held | undefined,
  next: string[],
  context: Context,
): number[] | undefined {
  return context.once(() => {
    const nodes: number[] = [];
    let link = first;
    let node = membersOf(graph, link);
    // A chain with more nodes than there are records is a cycle.
    while (node && nodes.length <= index.count) {
      nodes.push(node.record);
      link = node.held(...next);
      node = membersOf(graph, link);
    }
    return link?.kind === 'null' ? nodes : context.mismatch('its chain of nodes is broken, or has no end');
  });
}

function memberOf({ graph, index }: Members, node: number, ...names: string[]): Held {
  const lost: Held = { kind: 'missing', ...index.span(node), reason: `the node has no ${names[0]}` };
  return new Members(graph, node).held(...names) ?? lost;
}

/** What a list and a map have in common, where each of the first `count` nodes holds an item. */
function chainOf({ index, record }: Members, nodes: number[], count: number): Collection {
  const indexAt = (offset: number): number =>
    nodes.findIndex((node, i) => i < count && covers(index.span(node), offset));
  const backingRecords = nodes[0] === record ? nodes.slice(1) : nodes;
  return { count, lacking: 0, isUnordered: false, backingRecords, indexAt };
}

export const listDictionary: KnownReader = (members, context) => {
  const nodes = nodesFrom(members, members.held('head'), ['next'], context);
  if (!nodes) return undefined;
  if (nodes.length !== members.natural('count')) return context.mismatch('its count is not that of its nodes');
  const at = (i: number): HeldPair => ({
    key: memberOf(members, nodes[i], 'key'),
    value: memberOf(members, nodes[i], 'value'),
    pair: members.index.span(nodes[i]),
  });
  return context.collection({ ...chainOf(members, nodes, nodes.length), kind: 'map', at });
};

/** .NET Framework copies the items to an array before it writes them, and Mono writes the nodes. */
export const concurrentStack: KnownReader = (members, context) => {
  const copied = members.items('m_serializationArray');
  if (copied) return context.collection(copied);
  const nodes = nodesFrom(members, members.held('_head', 'm_head'), ['_next', 'm_next'], context);
  if (!nodes) return undefined;
  const at = (i: number): Held => memberOf(members, nodes[i], '_value', 'm_value');
  return context.collection({ ...chainOf(members, nodes, nodes.length), kind: 'list', at, isFlat: false });
};

/** Each node is a list itself, and the last is the empty list, which has no tail. */
export const fsharpList: KnownReader = (members, context) => {
  const itself: Held = { kind: 'record', record: members.record, ...members.index.span(members.record) };
  const nodes = nodesFrom(members, itself, ['tail'], context);
  if (!nodes) return undefined;
  const at = (i: number): Held => memberOf(members, nodes[i], 'head');
  return context.collection({ ...chainOf(members, nodes, nodes.length - 1), kind: 'list', at, isFlat: false });
};
