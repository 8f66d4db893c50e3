import type { RecordIndex } from '../records/record-index';
import { ObjectGraph } from './graph';

export function graphOf(index: RecordIndex): ObjectGraph {
  return new ObjectGraph(index);
}
