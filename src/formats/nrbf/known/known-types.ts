// Finds a class of a stream in the registry of known types.
import type { ObjectGraph } from '../data/graph';
import { Members } from '../data/members';
import { splitMember } from '../data/twins';
import type { Shape } from '../records/shapes';
import type { KnownCollection } from './collection-shapes';
import { itemsIn, pairsIn } from './copied';
import type { KnownReader } from './reader';
import { KNOWN_TYPES, type KnownType } from './registry';

/** A known type with the reader for a class that is that type, or derives from it. */
export type ReadableType = KnownType & { read: KnownReader };

/** The base classes whose fields hold only the state of a collection. */
const COLLECTION_BASES =
  /^((ReadOnly)?(Observable)?Collection`1|BindingList`1|KeyedCollection`2|(ReadOnly)?CollectionBase|DictionaryBase|(List|Hybrid)Dictionary)$/;

const BY_NAME = new Map(KNOWN_TYPES.flatMap((type) => type.names.map((name) => [name, type] as const)));

export const KNOWN_COLLECTIONS: readonly KnownCollection[] = KNOWN_TYPES.flatMap(({ names, collection = [] }) =>
  collection.map((spec) => ({ names, spec })),
);

export function knownTypeNamed(name: string): KnownType | undefined {
  return BY_NAME.get(name);
}

/** By its name alone, whatever its members. */
export function isNamedAsCollection({ type }: Shape): boolean {
  return knownTypeNamed(type.base)?.collection !== undefined;
}

/** Absent for an unknown class, and for one with a collection's own name, which `ObjectGraph` reads by its spec. */
export function readableTypeOf(graph: ObjectGraph, shape: Shape): ReadableType | undefined {
  const named = knownTypeNamed(shape.type.base);
  if (named?.read) return { ...named, read: named.read };
  if (named?.collection) return undefined;
  for (const type of KNOWN_TYPES) {
    const read = subclassReader(type);
    if (read && isSubclass(graph, shape, type)) return { ...type, read };
  }
  return undefined;
}

/** The type that the class derives from, among those that only have a loader. */
export function loaderOnlyBaseOf(graph: ObjectGraph, shape: Shape): KnownType | undefined {
  return KNOWN_TYPES.find((type) => !type.read && !type.collection && isSubclass(graph, shape, type));
}

/** A collection with a subclass rule writes itself, and so has exactly its items in one array. */
function subclassReader({ subclass, read, collection }: KnownType): KnownReader | undefined {
  if (!subclass) return undefined;
  const spec = collection?.[0];
  if (!spec?.items) return read;
  return spec.pairs ? pairsIn(...spec.items) : itemsIn(...spec.items);
}

function isSubclass(graph: ObjectGraph, shape: Shape, { subclass }: KnownType): boolean {
  if (!subclass) return false;
  const hasMembers = subclass.members.every((wanted) => shape.members.some(({ name }) => name === wanted));
  return hasMembers && (!subclass.confirm || holdsForEach(graph, shape, subclass.confirm));
}

function holdsForEach(graph: ObjectGraph, shape: Shape, test: (members: Members) => boolean): boolean {
  const { index } = graph;
  let seen = 0;
  for (let record = shape.firstRecord; seen < shape.instances && record < index.count; record++) {
    if (index.shape(record) !== shape) continue;
    if (!test(new Members(graph, record))) return false;
    seen++;
  }
  return true;
}

/** Whether a member belongs to the known type itself, and not to a subclass of it. */
export function isBookkeeping(shape: Shape, member: string, known?: KnownType): boolean {
  if (known?.names.includes(shape.type.base)) return true;
  const written = known?.subclass?.written;
  return written ? written.test(member) : COLLECTION_BASES.test(splitMember(member).base ?? '');
}
