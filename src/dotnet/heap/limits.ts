import { byteSize, count, plural } from '../../bytes/format';
import { shortTypeName } from '../type-names';
import type { Population } from './allocation';
import { MAX_ARRAY_LENGTH } from './growth';
import type { HeapModel } from './heap-model';
import { isLikeMono, type Runtime } from './runtimes';

const LARGE_OBJECT = 85_000;
const LARGE_X86_DOUBLES = 1000;
const MAX_STRING = 1_073_741_791;
const MAX_ELEMENTS = 2_146_435_071;
export const MAX_OBJECT = 2 ** 31;
/** A collection doubles as it grows, so past half of a limit the next step fails. */
const NEAR = 0.5;

/** The most elements in an array, and whether MAX_OBJECT holds, with the words for how that can be lifted. */
export function arrayLimits({ family, pointer }: Runtime): {
  elements: number;
  hasObjectLimit: boolean;
  unless: string;
} {
  return {
    elements: family === 'net' ? MAX_ARRAY_LENGTH : MAX_ELEMENTS,
    hasObjectLimit: family.startsWith('netfx') || pointer === 4,
    unless: pointer === 8 && family === 'netfx4' ? ', unless gcAllowVeryLargeObjects is set (4.5 and later)' : '',
  };
}

/** Sentences on the objects that go to the large object heap, or come near a limit of the runtime. */
export function heapWarnings(population: Population, model: HeapModel): string[] {
  const { runtime, placer } = model;
  const large = { count: 0, bytes: 0 };
  const most = { bytes: 0, row: '', elements: 0, characters: 0 };
  for (const [allocation, lengths] of population.lengths) {
    if (allocation.kind !== 'array' && allocation.kind !== 'string') continue;
    const element = allocation.kind === 'array' ? allocation.element : undefined;
    lengths.each((length, times) => {
      // An array goes by its size before rounding, and a string by that after.
      const bytes =
        allocation.kind === 'array'
          ? placer.unroundedArray(model.storage.ofType(allocation.element), length, allocation.boundedRank)
          : placer.string(length);
      const isAligned =
        runtime.pointer === 4 && element?.base === 'System.Double' && !element.suffix && length >= LARGE_X86_DOUBLES;
      if (bytes >= LARGE_OBJECT || isAligned)
        [large.count, large.bytes] = [large.count + times, large.bytes + times * bytes];
      if (allocation.kind === 'string') most.characters = Math.max(most.characters, length);
      else if ((allocation.boundedRank ?? 0) < 2) most.elements = Math.max(most.elements, length);
      if (element && bytes > most.bytes) [most.bytes, most.row] = [bytes, allocation.row];
    });
  }
  const stance = (value: number, limit: number): string => (value > limit ? 'over' : 'near');
  const { elements: maxElements, hasObjectLimit, unless: lifted } = arrayLimits(runtime);
  return [
    large.count > 0 &&
      !isLikeMono(runtime) &&
      `The large object heap gets ${plural(large.count, 'object')} (${byteSize(large.bytes)}). Only a full collection frees it, and it is not compacted by default.`,
    most.bytes > MAX_OBJECT * NEAR &&
      hasObjectLimit &&
      `An array of ${shortTypeName(most.row)} takes ${byteSize(most.bytes)}: ${stance(most.bytes, MAX_OBJECT)} the limit of 2 GB for one object${lifted}.`,
    most.elements > MAX_ELEMENTS * NEAR &&
      `An array has ${count(most.elements)} elements: ${stance(most.elements, maxElements)} the limit of ${count(maxElements)} in one dimension.`,
    most.characters > MAX_STRING * NEAR &&
      `A string has ${count(most.characters)} characters: ${stance(most.characters, MAX_STRING)} the limit of ${count(MAX_STRING)}.`,
    runtime.pointer === 4 &&
      model.bytesOf(population) > MAX_OBJECT * NEAR &&
      'A 32-bit process has 2 to 4 GB of address space for everything.',
  ].filter((warning) => warning !== false);
}
