import { lineageOf } from '../../../dotnet/heap/measured';
import type { ObjectGraph } from '../data/graph';
import { knownTypeNamed } from '../known/known-types';
import type { Shape } from '../records/shapes';
import { knownBaseOf } from './known-classes';
import type { Loader } from './loader';

/** The registry's loader for the class, or else for the nearest of its base classes that has one. */
export function loaderOf(graph: ObjectGraph, shape: Shape): Loader | undefined {
  if (shape.kind !== 'class') return undefined;
  return lineageOf(knownBaseOf(graph, shape)?.name ?? shape.type.base)
    .map((name) => knownTypeNamed(name)?.loader)
    .findLast(Boolean);
}
