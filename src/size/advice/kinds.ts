// What each kind of advice takes and risks, whether a file or a type has led to it.
import { count } from '../../bytes/format';
import type { Advice } from '../report';

type Kind = Pick<Advice, 'id' | 'title' | 'effort' | 'risk'>;

export const BREAKS_OLD_FILES = 'Files that were saved before will not load unless you convert them.';
/** The fewest entries for which a SortedList is advised. */
export const MIN_SORTED_LIST_ENTRIES = 100;
/** The most bytes for which a struct is advised, since a struct is copied whenever it is passed. */
export const MAX_STRUCT_BYTES = 32;
/** In a longer string the header is a small share, so a pool saves little. */
export const MAX_POOLED_STRING = 64;
export const SORTED_LIST = 'System.Collections.Generic.SortedList`2';
/** The keys that sort, besides primitives and enums. */
export const COMPARABLE = /^System\.(String|Guid|DateTimeOffset|Version)$/;
export const POOL_CODE = 'public byte[] Pool; // all of the text in UTF-8, end to end';

export const TRIM: Kind = {
  id: 'trim-capacity',
  title: 'Trim spare capacity',
  effort: 'line',
  risk: 'Old files still load. The next item that is added makes the collection grow again.',
};

export function sortedListFor(dictionary: string): Kind {
  return {
    id: 'sorted-arrays',
    title: `Use a SortedList in place of ${dictionary}`,
    effort: 'small',
    risk: `A lookup is a binary search, and an insertion moves the entries after it: it suits what is mostly read. ${BREAKS_OLD_FILES}`,
  };
}

export function sortedListDetail(entries: number): string {
  return `${count(entries)} entries each pay for a hash code, a link and a bucket. A SortedList keeps just two sorted arrays.`;
}

export function structFor(type: string): Kind {
  return {
    id: 'structs',
    title: `Make ${type} a struct`,
    effort: 'small',
    risk: `A struct can have no base class. It is copied and compared by value, so code that changes an item of a list must store it back. ${BREAKS_OLD_FILES}`,
  };
}

export function poolFor(place: string): Kind {
  return {
    id: 'pool-strings',
    title: `Pack the strings in ${place} into one pool`,
    effort: 'rewrite',
    risk: `Each read makes a new string, and text that is replaced stays in the pool. ${BREAKS_OLD_FILES}`,
  };
}
