// Collections that copy their items to one array when they are written.
import { list } from '../../../data/make';
import type { Members } from '../data/members';
import { noItem } from './collections';
import type { KnownReader } from './reader';

/** An empty collection may leave the array out, where it writes its `Count`. */
export function itemsIn(...names: string[]): KnownReader {
  return (members, { collection, head }) => {
    if (!members.held(...names) && members.natural('Count') === 0) return list(head, 0, noItem);
    const items = members.items(...names);
    return items && collection(items);
  };
}

export function pairsIn(...names: string[]): KnownReader {
  return (members, { collection }) => {
    const items = members.items(...names);
    if (!items) return undefined;
    const pairs = members.graph.pairs(items);
    return pairs ? collection(pairs) : members.complain(names, 'no array of pairs');
  };
}

/** A class of the user's may well have members called Version, Count and Data too, so their values must fit as well. */
export function isLinkedList(members: Members): boolean {
  const [version, count, data] = ['Version', 'Count', 'Data'].map((name) => members.slot(name));
  if (count !== version + 1 || data !== version + 2) return false;
  const items = members.items('Data')?.count ?? 0;
  if (items === 0 || items !== members.natural('Count')) return false;
  // Each item that is added raises the version.
  return items <= (members.natural('Version') ?? 0);
}

export function isSortedSet(members: Members): boolean {
  return (
    members.held('Comparer')?.kind === 'record' && (members.items('Items')?.count ?? 0) === members.natural('Count')
  );
}
