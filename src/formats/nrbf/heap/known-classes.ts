import { lineageOf, MEASURED_BASES, measuredClass } from '../../../dotnet/heap/measured';
import type { ObjectGraph } from '../data/graph';
import { splitMember } from '../data/twins';
import { isBookkeeping, knownTypeOf } from '../known/known-types';
import type { Shape } from '../records/shapes';

export const EXCEPTION = 'System.Exception';
export const DELEGATE_HOLDER = 'System.DelegateSerializationHolder';
const EXCEPTION_MEMBERS =
  /^(ClassName|Message|Data|InnerException|HelpURL|(Remote)?StackTraceString|RemoteStackIndex|ExceptionMethod|HResult|Source|WatsonBuckets|SafeSerializationManager|CLR_SafeSerializationManager_RealType)$/;
const DATA_CLASSES = ['System.Data.DataTable', 'System.Data.DataSet'];

/** A class of the stream that is one of the runtime's, or derives from one. */
export interface KnownBase {
  name: string;
  /** Whether a member is a subclass's own. `level` is the class that its prefix names. */
  isOwn(slot: number, level: string): boolean;
}

export function knownBaseOf(graph: ObjectGraph, shape: Shape): KnownBase | undefined {
  const { base } = shape.type;
  const { members } = shape;
  if (shape.kind !== 'class') return undefined;
  if (measuredClass(base)) return { name: base, isOwn: () => false };
  if (['ClassName', 'InnerException', 'HResult'].every((mark) => members.some(({ name }) => name === mark)))
    return { name: EXCEPTION, isOwn: (slot) => !EXCEPTION_MEMBERS.test(members[slot].name) };
  const [collection, known] = [graph.collectionShape(shape), knownTypeOf(graph, shape)];
  if (!collection && !known) return undefined;
  const inherited = members.map(({ name }) => MEASURED_BASES.get(splitMember(name).base ?? '')).find(Boolean);
  if (inherited) {
    const lineage = lineageOf(inherited);
    return { name: inherited, isOwn: (_, level) => !lineage.includes(MEASURED_BASES.get(level) ?? '') };
  }
  const [name = ''] = known?.types ?? [];
  if (known?.written && (measuredClass(name) || DATA_CLASSES.includes(name)))
    return { name, isOwn: (slot) => !isBookkeeping(shape, members[slot].name, known) };
  const own = new Set(collection?.ownSlots);
  return collection && !known ? { name: collection.base, isOwn: (slot) => own.has(slot) } : undefined;
}
