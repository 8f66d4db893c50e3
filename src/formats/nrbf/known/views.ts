// Collections that show a part of another: a range of it, or its keys or its values.
import { list } from '../../../data/make';
import type { Value } from '../../../data/value';
import { backingIdsOf, innerCollection, noItem } from './collections';
import type { KnownReader } from './reader';

export function rangeOf(listName: string, startName: string, countName: string): KnownReader {
  return (members, context) => {
    const start = members.natural(startName);
    const count = members.natural(countName);
    if (start === undefined || count === undefined) return undefined;
    // A default ArraySegment has no array.
    if (count === 0 && members.held(listName)?.kind === 'null') return list(context.head, 0, noItem);
    const whole = innerCollection(members, context, [listName]);
    if (whole?.kind !== 'list') return undefined;
    if (start + count > whole.count) return context.mismatch(`its range ends outside its ${listName}`);
    const indexAt = (offset: number): number => {
      const index = whole.indexAt(offset) - start;
      return index >= 0 && index < count ? index : -1;
    };
    const { isFlat, nullsFrom } = whole;
    return {
      ...list(context.head, count, (i) => whole.at(start + i), indexAt),
      isFlat,
      nullsFrom: nullsFrom && ((i) => Math.min(nullsFrom(start + i), count - i)),
      backingIds: backingIdsOf(whole),
    };
  };
}

/** The members in which the runtimes keep the dictionary that a view belongs to. */
const DICTIONARY = ['_dictionary', 'dictionary', '_dict', '_hashtable', 'sortedList', '_sortedList'];

export function keysOrValuesOf(side: 'key' | 'value'): KnownReader {
  return (members, context) => {
    const whole = innerCollection(members, context, DICTIONARY);
    if (whole?.kind !== 'map') return undefined;
    const { count, lacking, isUnordered, indexAt } = whole;
    const at = (i: number): Value => whole.at(i)[side];
    return { ...list(context.head, count, at, indexAt), lacking, isUnordered, backingIds: backingIdsOf(whole) };
  };
}
