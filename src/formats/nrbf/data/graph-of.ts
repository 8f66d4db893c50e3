import { KNOWN_COLLECTIONS } from '../known/known-types';
import type { RecordIndex } from '../records/record-index';
import { ObjectGraph } from './graph';

/** The graph of an index, with the collections of the registry. The graph cannot import that, since its readers use it. */
export function graphOf(index: RecordIndex): ObjectGraph {
  return new ObjectGraph(index, KNOWN_COLLECTIONS);
}
