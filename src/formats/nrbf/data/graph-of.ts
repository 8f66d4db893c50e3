import { KNOWN_COLLECTIONS } from '../known/known-types';
import type { RecordIndex } from '../records/record-index';
import { ObjectGraph } from './graph';

/** The graph is given the registry's collections, since importing the registry, which uses it, would be a cycle. */
export function graphOf(index: RecordIndex): ObjectGraph {
  return new ObjectGraph(index, KNOWN_COLLECTIONS);
}
