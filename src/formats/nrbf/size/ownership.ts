import type { ObjectGraph } from '../data/graph';
import { loaderOf } from '../heap/loaders';
import { perShape, type Shape } from '../records/shapes';

/** Whose a class is: the user's to change; the runtime's, but filled by the user; or neither. */
export type Ownership = 'own' | 'container' | 'foreign';

const OTHERS = /^(System|Microsoft|UnityEngine|UnityEditor|Unity|Mono)\./;
const CONTAINERS = /^System\.((Value)?Tuple`\d|Collections\.(Generic\.KeyValuePair`2|DictionaryEntry))$/;

/** A signed assembly other than the root's is taken for a library that the user did not write. */
export function ownerships(graph: ObjectGraph): (shape: Shape) => Ownership {
  const { index } = graph;
  const home = index.shapes.all.find((shape) => shape.kind === 'class' && !OTHERS.test(shape.name))?.library;
  return perShape((shape) => {
    if (shape.kind !== 'class') return shape.kind === 'array' || shape.kind === 'stream' ? 'container' : 'foreign';
    const isOthers =
      OTHERS.test(shape.name) || (shape.library !== home && /PublicKeyToken=(?!null)/.test(shape.library));
    if (graph.collectionShape(shape) || CONTAINERS.test(shape.type.base)) return isOthers ? 'container' : 'own';
    // An exception or a typed DataSet of the user's is still written by its base class.
    return isOthers || loaderOf(graph, shape) ? 'foreign' : 'own';
  });
}
