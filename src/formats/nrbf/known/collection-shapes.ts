// Finds, among the members of a class, those that a collection's spec names.
import type { Twins } from '../data/twins';
import { perShape, type Shape } from '../records/shapes';

/** Where a collection keeps its content. Each entry lists a member's names in the runtimes that differ. */
export interface CollectionSpec {
  /** An array of items; of key-value pairs if `pairs` is set. */
  items?: string[];
  pairs?: true;
  /** Two parallel arrays. */
  keys?: string[];
  values?: string[];
  /** Another collection that holds the content. */
  inner?: string[];
  /** How many elements are live, where the array has spare capacity. */
  size?: string[];
  /** The first live element of a ring buffer. */
  head?: string[];
  /** The last live element is the first item, as in a stack. */
  reversed?: true;
  /** The order is an accident of hashing. */
  unordered?: true;
  /** The arrays exist only in the stream, and are left out when the collection is empty. */
  rebuilt?: true;
  /** The length that a hash table's arrays have in memory. */
  capacity?: string[];
  /** The members by which to know a subclass, where they carry no base class's name. */
  signature?: string[];
}

/** One way in which the collections of these names are stored. */
export interface KnownCollection {
  names: string[];
  spec: CollectionSpec;
}

/** The members that collections keep beside their content. */
const BOOKKEEPING =
  /^_?(version|tail|growFactor|syncRoot|(key)?comparer|LoadFactor|HashCodeProvider|keyList|valueList)$/i;
/** The same for a collection that writes itself, whose members have no `Base+` to tell them from a subclass's. */
const WRITTEN_BOOKKEEPING = /^(Version|(Key)?Comparer|LoadFactor|HashCodeProvider)$/;
const ROLES = ['items', 'keys', 'values', 'inner', 'size', 'head', 'capacity'] as const;

/** A spec with its members found in one class: the slot of each, or -1 where the class lacks it. */
export interface CollectionShape extends Record<(typeof ROLES)[number], number> {
  spec: CollectionSpec;
  /** The known type that the class is, or derives from. */
  base: string;
  /** The members that a subclass adds. If there are any, it shows as an object and not as a bare collection. */
  ownSlots: number[];
}

/** Gives the lookup of a class's collection shape: by the class's name, or else as a subclass of a collection. */
export function collectionShapes(
  collections: readonly KnownCollection[],
  twins: Twins,
): (shape: Shape) => CollectionShape | undefined {
  return perShape((shape) => {
    if (shape.kind !== 'class' || shape.members.length === 0) return undefined;
    const { base } = shape.type;
    const named = collections.filter(({ names }) => names.includes(base));
    if (named.length === 0) return matchSubclass(shape, twins, collections);
    return named.map(({ spec }) => matchSpec(shape, twins, spec, base, '')).find(Boolean);
  });
}

function matchSubclass(
  shape: Shape,
  twins: Twins,
  collections: readonly KnownCollection[],
): CollectionShape | undefined {
  const memberNames = new Set(shape.members.map((member) => member.name));
  for (const { names, spec } of collections) {
    if (spec.signature?.every((name) => memberNames.has(name))) return matchSpec(shape, twins, spec, names[0], '');
    // A collection that writes itself does not put its class's name before its members.
    if (spec.rebuilt) continue;
    for (const base of names) {
      const simpleName = base.slice(base.lastIndexOf('.') + 1);
      const found = matchSpec(shape, twins, spec, base, `${simpleName}+`);
      if (found) return found;
    }
  }
  return undefined;
}

/** `prefix` is what stands before a base class's fields in a subclass. */
function matchSpec(
  shape: Shape,
  twins: Twins,
  spec: CollectionSpec,
  base: string,
  prefix: string,
): CollectionShape | undefined {
  const [items, keys, values, inner, size, head, capacity] = ROLES.map((role) =>
    shape.members.findIndex((member) => spec[role]?.some((name) => prefix + name === member.name)),
  );
  // Without an array the collection is empty, unless some unknown member could hold the content.
  const mayHideContent = shape.members.some((member) => !member.primitive && !BOOKKEEPING.test(member.name));
  const hasContent = items >= 0 || inner >= 0 || (keys >= 0 && values >= 0) || (spec.rebuilt && !mayHideContent);
  if (!hasContent || (spec.size && size < 0) || (spec.head && head < 0)) return undefined;
  const ownSlots = base === shape.type.base ? [] : subclassSlots(shape, twins, spec, prefix);
  return { spec, base, ownSlots, items, keys, values, inner, size, head, capacity };
}

/** The members that a subclass adds to the collection's. */
function subclassSlots(shape: Shape, twins: Twins, spec: CollectionSpec, prefix: string): number[] {
  const bookkeeping = prefix ? BOOKKEEPING : WRITTEN_BOOKKEEPING;
  function isInherited(name: string): boolean {
    if (!name.startsWith(prefix)) return false;
    const field = name.slice(prefix.length);
    return bookkeeping.test(field) || ROLES.some((role) => spec[role]?.includes(field));
  }
  const firstTwins = twins.of(shape);
  const inherited = new Set(firstTwins.filter((_, slot) => isInherited(shape.members[slot].name)));
  return [...firstTwins.keys()].filter((slot) => !inherited.has(firstTwins[slot]));
}
