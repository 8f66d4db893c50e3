import { lineageOf, MEASURED_BASES, measuredClass } from '../../../dotnet/heap/measured';
import type { ObjectGraph } from '../data/graph';
import { splitMember } from '../data/twins';
import { isBookkeeping, loaderOnlyBaseOf, readableTypeOf } from '../known/known-types';
import type { KnownType } from '../known/registry';
import type { Shape } from '../records/shapes';

/** A class of the stream that is one of the runtime's, or derives from one. */
export interface KnownBase {
  name: string;
  /** Whether a member is a subclass's own. `level` is the class that its prefix names. */
  isOwn(slot: number, level: string): boolean;
}

export function knownBaseOf(graph: ObjectGraph, shape: Shape): KnownBase | undefined {
  if (shape.kind !== 'class') return undefined;
  if (measuredClass(shape.type.base)) return { name: shape.type.base, isOwn: () => false };
  const loaderOnly = loaderOnlyBaseOf(graph, shape);
  if (loaderOnly?.subclass?.loadsAsBase) return asBase(loaderOnly, shape);

  const collection = graph.collectionShape(shape);
  const readable = readableTypeOf(graph, shape);
  if (!collection && !readable) return undefined;
  const prefixed = baseInPrefixes(shape);
  if (prefixed) return prefixed;
  if (readable?.subclass?.loadsAsBase) return asBase(readable, shape);
  if (readable || !collection) return undefined;
  const ownSlots = new Set(collection.ownSlots);
  return { name: collection.base, isOwn: (slot) => ownSlots.has(slot) };
}

function asBase(known: KnownType, shape: Shape): KnownBase {
  return { name: known.names[0], isOwn: (slot) => !isBookkeeping(shape, shape.members[slot].name, known) };
}

/** The first of the runtime's classes that a member names, as in `Base+field`. */
function baseInPrefixes({ members }: Shape): KnownBase | undefined {
  const name = members.map((member) => MEASURED_BASES.get(splitMember(member.name).base ?? '')).find(Boolean);
  if (!name) return undefined;
  const lineage = lineageOf(name);
  return { name, isOwn: (_, level) => !lineage.includes(MEASURED_BASES.get(level) ?? '') };
}
