import { perShape, type Shape } from '../../decoders/nrbf/shapes';

/** Where a collection keeps its content. Each entry lists a member's names in the runtimes that differ. */
export interface CollectionSpec {
  types: string[];
  /** An array of items; of key-value pairs if `pairs` is set. */
  items?: string[];
  pairs?: true;
  /** Two parallel arrays. */
  keys?: string[];
  values?: string[];
  /** Another collection that holds the content. */
  inner?: string[];
  /** How many elements are live, where the array has room to spare. */
  size?: string[];
  /** The first live element of a ring. */
  head?: string[];
  reversed?: true;
  /** The order is an accident of hashing. */
  unordered?: true;
  /** The arrays exist only in the stream, and are left out when the collection is empty. */
  rebuilt?: true;
  capacity?: string[];
}

const generic = (...names: string[]): string[] => names.map((name) => `System.Collections.Generic.${name}`);
const objectModel = (...names: string[]): string[] => names.map((name) => `System.Collections.ObjectModel.${name}`);

// prettier-ignore
const COLLECTIONS: CollectionSpec[] = [
  { types: [...generic('List`1'), 'System.Collections.ArrayList'], items: ['_items'], size: ['_size'] },
  { types: [...generic('Queue`1'), 'System.Collections.Queue'], items: ['_array'], size: ['_size'], head: ['_head'] },
  { types: [...generic('Stack`1'), 'System.Collections.Stack'], items: ['_array'], size: ['_size'], reversed: true },
  { types: generic('HashSet`1'), items: ['Elements'], unordered: true, rebuilt: true, capacity: ['Capacity'] },
  { types: generic('LinkedList`1'), items: ['Data', 'DataArray'], rebuilt: true },
  { types: generic('SortedSet`1', 'TreeSet`1'), items: ['Items'], rebuilt: true },
  { types: generic('Dictionary`2'), items: ['KeyValuePairs'], pairs: true, unordered: true, rebuilt: true, capacity: ['HashSize'] },
  { types: ['System.Collections.Hashtable'], keys: ['Keys'], values: ['Values'], unordered: true, rebuilt: true, capacity: ['HashSize'] },
  { types: [...generic('SortedList`2'), 'System.Collections.SortedList'], keys: ['keys'], values: ['values'], size: ['_size'] },
  { types: generic('SortedDictionary`2'), inner: ['_set'], pairs: true },
  { types: ['System.Collections.Concurrent.ConcurrentDictionary`2'], items: ['m_serializationArray'], pairs: true, unordered: true },
  { types: ['System.Collections.Specialized.OrderedDictionary'], items: ['ArrayList'], pairs: true },
  { types: ['System.Collections.Specialized.StringCollection'], inner: ['data'] },
  { types: objectModel('Collection`1', 'ObservableCollection`1'), inner: ['items', 'Collection`1+items'] },
  { types: objectModel('ReadOnlyCollection`1'), inner: ['list'] },
  { types: objectModel('ReadOnlyDictionary`2'), inner: ['m_dictionary'] },
];

const BY_TYPE = new Map(COLLECTIONS.flatMap((spec) => spec.types.map((type) => [type, spec] as const)));

type MemberRole = 'items' | 'keys' | 'values' | 'inner' | 'size' | 'head' | 'capacity';

/** A spec with its members found in one class layout; -1 where the layout lacks one. */
export interface CollectionShape extends Record<MemberRole, number> {
  spec: CollectionSpec;
}

export function collectionShapes(): (shape: Shape) => CollectionShape | undefined {
  return perShape((shape) => {
    const spec = shape.kind === 'class' ? BY_TYPE.get(shape.type.base) : undefined;
    if (!spec) return undefined;
    const [items, keys, values, inner, size, head, capacity] = [
      spec.items,
      spec.keys,
      spec.values,
      spec.inner,
      spec.size,
      spec.head,
      spec.capacity,
    ].map((names) => shape.members.findIndex((member) => names?.includes(member.name)));
    // With no array, any other member that could hold the content means a layout that is not the known one.
    const mayHideContent = shape.members.some((member) => !member.primitive && !/compar|provider/i.test(member.name));
    const hasContent = items >= 0 || inner >= 0 || (keys >= 0 && values >= 0) || (spec.rebuilt && !mayHideContent);
    if (!hasContent || (spec.size && size < 0) || (spec.head && head < 0)) return undefined;
    return { spec, items, keys, values, inner, size, head, capacity };
  });
}
