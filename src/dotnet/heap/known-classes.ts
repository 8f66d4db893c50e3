import type { Runtime } from './runtimes';
import { type Field, fieldList, REFERENCE, sized, type Storage, struct } from './storage';

/** A class that writes something other than its fields, and rebuilds them on loading. */
export interface RebuiltClass {
  fields(family: Runtime['family']): Field[];
  /** The arrays that it allocates, each with one element for each unit of capacity. `args` are its type arguments. */
  tables?(args: Storage[]): Storage[];
  /** The object that it allocates for each item. */
  node?(args: Storage[]): Field[];
}

export const STRING_BUILDER = 'System.Text.StringBuilder';

const INT = sized(4);

function fields(references: string, ints: string, others: Record<string, Storage> = {}): Field[] {
  const named = (names: string, storage: Storage): Field[] =>
    names
      .split(' ')
      .filter(Boolean)
      .map((name) => ({ name, storage }));
  return [...named(references, REFERENCE), ...named(ints, INT), ...fieldList(others)];
}

const syncRoot = (family: Runtime['family']): string => (family === 'net' ? '' : ' syncRoot');
/** Later runtimes keep this in a table of their own. */
const oldInfo = (family: Runtime['family']): string => (family === 'netfx2' ? ' siInfo' : '');
const fastMod = (family: Runtime['family'], pointer?: number): Record<string, Storage> =>
  family === 'net' && pointer !== 4 ? { fastModMultiplier: sized(8) } : {};

const SORTED_SET: RebuiltClass = {
  fields: (family) => fields(`root comparer siInfo${syncRoot(family)}`, 'count version'),
  node: ([item]) => fields('left right', '', { color: sized(1), item }),
};

export function rebuiltClass(base: string, pointer: number): RebuiltClass | undefined {
  switch (base) {
    case 'System.Collections.Generic.Dictionary`2':
      return {
        fields: (family) =>
          fields(
            `buckets entries comparer keys values${syncRoot(family)}${oldInfo(family)}`,
            'count version freeList freeCount',
            fastMod(family, pointer),
          ),
        tables: ([key, value]) => [INT, struct({ hashCode: INT, next: INT, key, value })],
      };
    case 'System.Collections.Generic.HashSet`1':
      return {
        fields: (family) =>
          fields(
            `buckets entries comparer${family === 'net' ? '' : ' siInfo'}`,
            'count version freeList freeCount',
            fastMod(family, pointer),
          ),
        tables: ([value]) => [INT, struct({ hashCode: INT, next: INT, value })],
      };
    case 'System.Collections.Hashtable':
      return {
        fields: (family) =>
          fields(
            `buckets keys values comparer${syncRoot(family)}${oldInfo(family)}`,
            'count occupancy loadSize loadFactor version',
            { isWriting: sized(1) },
          ),
        tables: () => [struct({ key: REFERENCE, value: REFERENCE, hash: INT })],
      };
    case 'System.Collections.Generic.LinkedList`1':
      return {
        fields: (family) => fields(`head siInfo${syncRoot(family)}`, 'count version'),
        node: ([item]) => fields('list next previous', '', { item }),
      };
    case 'System.Collections.Generic.SortedSet`1':
    case 'System.Collections.Generic.TreeSet`1':
      return SORTED_SET;
    case STRING_BUILDER:
      return { fields: () => fields('chunk previous', 'length offset maxCapacity') };
    default:
      return undefined;
  }
}

/** Fields that a class has and does not write. */
export function unwrittenFields(base: string, family: Runtime['family']): Field[] {
  const hasSyncRoot =
    /^System\.Collections\.(Generic\.|ObjectModel\.)?((Array|Sorted)?List|Queue|Stack|(ReadOnly)?Collection)(`\d)?$/.test(
      base,
    );
  if (hasSyncRoot) return fields(syncRoot(family), '');
  switch (base) {
    case 'System.Collections.Generic.SortedDictionary`2':
      return fields('keys values', '');
    case 'System.Collections.ObjectModel.ObservableCollection`1':
      return fields(`collectionChanged propertyChanged${syncRoot(family)}`, family === 'net' ? 'reentrancy' : '');
    case 'System.Collections.ObjectModel.ObservableCollection`1+SimpleMonitor':
      return fields(family === 'net' ? 'collection' : '', '');
    default:
      return [];
  }
}
