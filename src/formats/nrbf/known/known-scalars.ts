// Finds out which classes of a stream are one scalar: enums, primitives in a record, and the registry's scalars.
import { primitiveNamed } from '../../../dotnet/primitives';
import type { ObjectGraph } from '../data/graph';
import { Members } from '../data/members';
import { isEnum, type Shape } from '../records/shapes';
import { knownTypeNamed } from './known-types';
import { asPrimitive, type ScalarReader } from './scalar-readers';

/** How to read the objects of this shape as one scalar, if they are one. */
export function scalarReader(
  graph: ObjectGraph,
  shape: Shape,
): ((record: number) => ReturnType<ScalarReader>) | undefined {
  if (isEnum(shape)) return (record) => asPrimitive(graph.member(record, 0));
  const read = knownTypeNamed(shape.type.base)?.scalar;
  if (read) return (record) => read(new Members(graph, record));
  if (primitiveNamed(shape.name)) return (record) => asPrimitive(new Members(graph, record).held('m_value'));
  return undefined;
}

export function isKnownScalar({ type }: Shape): boolean {
  return knownTypeNamed(type.base)?.scalar !== undefined;
}

/** Why an object of a known scalar's type cannot be read as one. The reader is run only for its complaint. */
export function whyNoScalar(members: Members): string | undefined {
  knownTypeNamed(members.shape.type.base)?.scalar?.(members);
  return members.complaint;
}
