// The members that each collection gives BinaryFormatter.
import { INT_TYPE, OBJECT_TYPE, typeOf } from '../../../dotnet/heap/allocation';
import {
  ARRAY_LIST,
  COLLECTION,
  DICTIONARY,
  type GrownCollection,
  HASH_SET,
  HASHTABLE,
  LINKED_LIST,
  LIST,
  OBSERVABLE_COLLECTION,
  QUEUE,
  READ_ONLY_COLLECTION,
  SORTED_DICTIONARY,
  SORTED_LIST,
  SORTED_SET,
  STACK,
  TREE_SET,
} from '../../../dotnet/heap/grown-collections';
import type { TypeName } from '../../../dotnet/type-names';
import { nullOf, type Sample } from '../../of-type/sample';

export interface CollectionParts {
  items: number;
  capacity: number;
  value(type: TypeName): Sample;
  /** Of that length, with the items at its start. */
  array(element: TypeName, length: number): Sample;
  collection(type: TypeName): Sample;
  /** An object that all collections share, and that is written once. */
  shared(type: TypeName): Sample;
}

type Members = Record<string, Sample>;

const generic = (name: string, ...args: TypeName[]): TypeName => typeOf(`System.Collections.Generic.${name}`, ...args);

export function writtenMembers({ type, contents, inner }: GrownCollection, parts: CollectionParts): Members {
  const { items, capacity, array, shared } = parts;
  const [first, second] = contents;
  const int = parts.value(INT_TYPE);
  const ifAny = (name: string, element: TypeName): Members => (items > 0 ? { [name]: array(element, items) } : {});
  const equalityComparer = (): Sample => shared(generic('GenericEqualityComparer`1', first));
  const orderComparer = (): Sample => shared(generic('GenericComparer`1', first));
  const innerCollection = (): Sample => parts.collection(inner ?? OBJECT_TYPE);
  const nested = (name: string): TypeName => ({ ...type, base: `${type.base}+${name}` });
  switch (type.base) {
    case LIST:
    case ARRAY_LIST:
      return { _items: array(first, capacity), _size: int, _version: int };
    case STACK:
      return { _array: array(first, capacity), _size: int, _version: int };
    case QUEUE:
      return { _array: array(first, capacity), _head: int, _tail: int, _size: int, _version: int };
    case SORTED_LIST:
      return {
        keys: array(first, capacity),
        values: array(second, capacity),
        _size: int,
        version: int,
        comparer: orderComparer(),
        keyList: nullOf(nested('KeyList')),
        valueList: nullOf(nested('ValueList')),
      };
    case HASH_SET:
      return { Version: int, Comparer: equalityComparer(), Capacity: int, ...ifAny('Elements', first) };
    case LINKED_LIST:
      return { Version: int, Count: int, ...ifAny('Data', first) };
    case TREE_SET: {
      const comparer = generic('SortedDictionary`2+KeyValuePairComparer', ...first.args);
      const key = generic('GenericComparer`1', ...first.args.slice(0, 1));
      return {
        Count: int,
        Comparer: {
          type: comparer,
          form: 'class',
          slots: [{ name: 'keyComparer', declared: key, value: shared(key), times: 1 }],
        },
        Version: int,
        ...ifAny('Items', first),
      };
    }
    case SORTED_SET:
      return { Count: int, Comparer: orderComparer(), Version: int, ...ifAny('Items', first) };
    case SORTED_DICTIONARY:
      return { _set: innerCollection() };
    case COLLECTION:
    case READ_ONLY_COLLECTION:
      return { items: innerCollection() };
    case OBSERVABLE_COLLECTION:
      return {
        _monitor: {
          type: nested('SimpleMonitor'),
          form: 'class',
          slots: [{ name: '_busyCount', declared: INT_TYPE, value: int, times: 1 }],
        },
        'Collection`1+items': innerCollection(),
      };
    case HASHTABLE:
      return {
        // It is a float, which is as wide as an int.
        LoadFactor: int,
        Version: int,
        Comparer: nullOf(typeOf('System.Collections.IComparer')),
        HashCodeProvider: nullOf(typeOf('System.Collections.IHashCodeProvider')),
        HashSize: int,
        Keys: array(OBJECT_TYPE, items),
        Values: array(OBJECT_TYPE, items),
      };
    // A Dictionary. A ConcurrentDictionary is taken to write the same.
    default:
      return {
        Version: int,
        Comparer: equalityComparer(),
        HashSize: int,
        ...ifAny('KeyValuePairs', generic('KeyValuePair`2', first, second)),
      };
  }
}

/** These write themselves, so a subclass's fields are left out unless it has code for them. */
export function writesItself({ type }: GrownCollection): boolean {
  return [DICTIONARY, HASH_SET, LINKED_LIST, SORTED_SET, HASHTABLE].includes(type.base);
}
