import type { ObjectGraph } from '../data/graph';
import { loaderOf } from '../heap/loaders';
import { perShape, type Shape } from '../records/shapes';

/**
 * What the user can change of a class. `own`: the class itself. `container`: only what it contains, as with a list or
 * a tuple. `foreign`: nothing.
 */
export type Ownership = 'own' | 'container' | 'foreign';

const PLATFORM_NAMESPACES = /^(System|Microsoft|UnityEngine|UnityEditor|Unity|Mono)\./;
const CONTAINERS = /^System\.((Value)?Tuple`\d|Collections\.(Generic\.KeyValuePair`2|DictionaryEntry))$/;

/** A signed assembly other than the root's is taken for a library that the user did not write. */
export function ownerships(graph: ObjectGraph): (shape: Shape) => Ownership {
  const { index } = graph;
  const rootLibrary = index.shapes.all.find(
    (shape) => shape.kind === 'class' && !PLATFORM_NAMESPACES.test(shape.name),
  )?.library;
  return perShape((shape) => {
    if (shape.kind !== 'class') return shape.kind === 'array' || shape.kind === 'stream' ? 'container' : 'foreign';
    const isFromLibrary =
      PLATFORM_NAMESPACES.test(shape.name) ||
      (shape.library !== rootLibrary && /PublicKeyToken=(?!null)/.test(shape.library));
    if (graph.collectionShape(shape) || CONTAINERS.test(shape.type.base)) return isFromLibrary ? 'container' : 'own';
    // An exception or a typed DataSet of the user's is still written by its base class.
    return isFromLibrary || loaderOf(graph, shape) ? 'foreign' : 'own';
  });
}
