import type { Twins } from '../data/twins';
import { perShape, type Shape } from '../records/shapes';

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
  /** The members by which to know a subclass, where they carry no base class's name. */
  signature?: string[];
}

const generic = (...names: string[]): string[] => names.map((name) => `System.Collections.Generic.${name}`);
const objectModel = (...names: string[]): string[] => names.map((name) => `System.Collections.ObjectModel.${name}`);

// prettier-ignore
const COLLECTIONS: CollectionSpec[] = [
  { types: [...generic('List`1'), 'System.Collections.ArrayList'], items: ['_items'], size: ['_size'] },
  { types: [...generic('Queue`1'), 'System.Collections.Queue'], items: ['_array'], size: ['_size'], head: ['_head'] },
  { types: [...generic('Stack`1'), 'System.Collections.Stack'], items: ['_array', 'contents'], size: ['_size', 'count'], reversed: true },
  { types: generic('HashSet`1'), items: ['Elements'], unordered: true, rebuilt: true, capacity: ['Capacity'],
    signature: ['Version', 'Comparer', 'Capacity'] },
  { types: generic('LinkedList`1'), items: ['Data', 'DataArray'], rebuilt: true },
  { types: generic('SortedSet`1', 'TreeSet`1'), items: ['Items'], rebuilt: true },
  { types: ['System.Collections.Hashtable'], keys: ['Keys'], values: ['Values'], unordered: true, rebuilt: true,
    capacity: ['HashSize'], signature: ['LoadFactor', 'Version', 'HashSize'] },
  { types: generic('Dictionary`2'), items: ['KeyValuePairs'], pairs: true, unordered: true, rebuilt: true,
    capacity: ['HashSize'], signature: ['Version', 'Comparer', 'HashSize'] },
  { types: [...generic('SortedList`2'), 'System.Collections.SortedList'], keys: ['keys'], values: ['values'], size: ['_size'] },
  { types: [...generic('SortedList`2'), 'System.Collections.SortedList'], items: ['table'], size: ['inUse'], pairs: true },
  { types: generic('SortedDictionary`2'), inner: ['_set'], pairs: true },
  { types: ['System.Collections.Concurrent.ConcurrentDictionary`2'], items: ['m_serializationArray', '_serializationArray'],
    pairs: true, unordered: true },
  { types: ['System.Collections.Specialized.OrderedDictionary'], items: ['ArrayList'], pairs: true },
  { types: ['System.Collections.Specialized.StringCollection'], inner: ['data'] },
  { types: ['System.Collections.Specialized.StringDictionary'], inner: ['contents'] },
  { types: objectModel('Collection`1', 'ObservableCollection`1'), inner: ['items', 'Collection`1+items'] },
  { types: objectModel('ReadOnlyCollection`1', 'ReadOnlyObservableCollection`1'), inner: ['list', 'ReadOnlyCollection`1+list'] },
  { types: objectModel('ReadOnlyDictionary`2'), inner: ['m_dictionary'] },
];

/** The members that collections keep beside their content. */
const BOOKKEEPING =
  /^_?(version|tail|growFactor|syncRoot|(key)?comparer|LoadFactor|HashCodeProvider|keyList|valueList)$/i;
/** The same in a collection that writes itself. A subclass's names stand among these with no prefix. */
const WRITTEN_BOOKKEEPING = /^(Version|(Key)?Comparer|LoadFactor|HashCodeProvider)$/;
const ROLES = ['items', 'keys', 'values', 'inner', 'size', 'head', 'capacity'] as const;

/** A spec with its members found in one class layout; -1 where the layout lacks one. */
export interface CollectionShape extends Record<(typeof ROLES)[number], number> {
  spec: CollectionSpec;
  /** The known type that the class is, or derives from. */
  base: string;
  /** The members that a subclass adds. With any, it is an object first. */
  ownSlots: number[];
}

/** By its name alone, whatever its members. */
export function isNamedAsCollection({ type }: Shape): boolean {
  return COLLECTIONS.some(({ types }) => types.includes(type.base));
}

export function collectionShapes(twins: Twins): (shape: Shape) => CollectionShape | undefined {
  return perShape((shape) => {
    if (shape.kind !== 'class' || shape.members.length === 0) return undefined;
    const names = new Set(shape.members.map((member) => member.name));
    const exact = COLLECTIONS.filter((spec) => spec.types.includes(shape.type.base));
    if (exact.length > 0) return exact.map((spec) => fit(shape, twins, spec, shape.type.base, '')).find(Boolean);
    for (const spec of COLLECTIONS) {
      if (spec.signature?.every((name) => names.has(name))) return fit(shape, twins, spec, spec.types[0], '');
      for (const base of spec.rebuilt ? [] : spec.types) {
        const found = fit(shape, twins, spec, base, `${base.slice(base.lastIndexOf('.') + 1)}+`);
        if (found) return found;
      }
    }
    return undefined;
  });
}

/** `prefix` is what stands before a base class's fields in a subclass. */
function fit(
  shape: Shape,
  twins: Twins,
  spec: CollectionSpec,
  base: string,
  prefix: string,
): CollectionShape | undefined {
  const [items, keys, values, inner, size, head, capacity] = ROLES.map((role) =>
    shape.members.findIndex((member) => spec[role]?.some((name) => prefix + name === member.name)),
  );
  // With no array, any other member that could hold the content means a layout that is not the known one.
  const mayHideContent = shape.members.some((member) => !member.primitive && !BOOKKEEPING.test(member.name));
  const hasContent = items >= 0 || inner >= 0 || (keys >= 0 && values >= 0) || (spec.rebuilt && !mayHideContent);
  if (!hasContent || (spec.size && size < 0) || (spec.head && head < 0)) return undefined;
  const isInherited = (name: string): boolean =>
    name.startsWith(prefix) &&
    ((prefix ? BOOKKEEPING : WRITTEN_BOOKKEEPING).test(name.slice(prefix.length)) ||
      ROLES.some((role) => spec[role]?.includes(name.slice(prefix.length))));
  const firsts = base === shape.type.base ? [] : twins.of(shape);
  const inherited = new Set(firsts.filter((_, slot) => isInherited(shape.members[slot].name)));
  const ownSlots = [...firsts.keys()].filter((slot) => !inherited.has(firsts[slot]));
  return { spec, base, ownSlots, items, keys, values, inner, size, head, capacity };
}
