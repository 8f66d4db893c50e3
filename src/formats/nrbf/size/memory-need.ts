import type { RecordIndex } from '../records/record-index';

/** In bytes, from the arrays of the census and the dominator tree. On the benchmark's inputs they are up to a quarter high. */
const PER_RECORD = 32;
const PER_STRING = 32;
/** For each record, where some are shared and the search for dominators therefore runs. */
const PER_SEARCHED = 24;
const PER_REPEATED_REFERENCE = 14;

/** What a size report takes beyond the index. */
export function memoryForSizes({ count, shapes, repeatedReferences }: RecordIndex): number {
  return (
    count * (PER_RECORD + (repeatedReferences > 0 ? PER_SEARCHED : 0)) +
    shapes.string.instances * PER_STRING +
    repeatedReferences * PER_REPEATED_REFERENCE
  );
}
