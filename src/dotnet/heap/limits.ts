import { byteSize, count, plural } from '../../bytes/format';
import { shortTypeName } from '../type-names';
import type { Population } from './allocation';
import { MAX_ARRAY_LENGTH } from './growth';
import type { HeapModel } from './heap-model';
import { isLikeMono, type Runtime } from './runtimes';

/** From this many bytes on, an object goes to the large object heap. */
const MIN_LARGE_OBJECT = 85_000;
/** On a 32-bit runtime so does a double[] of this length, since that heap aligns to 8 bytes. */
const MIN_LARGE_X86_DOUBLES = 1000;
/** The characters of the longest string. */
const MAX_STRING = 1_073_741_791;
/** The length of the longest array before the current .NET. */
const MAX_ELEMENTS = 2_146_435_071;
/** The bytes of the largest object, on the runtimes that limit them. */
export const MAX_OBJECT = 2 ** 31;
/** A collection doubles as it grows, so past half of a limit the next step fails. */
const NEAR = 0.5;

/** The maximum length of an array, whether MAX_OBJECT applies, and a clause on how that limit can be lifted. */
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

interface Extremes {
  /** The objects on the large object heap. */
  large: { count: number; bytes: number };
  largestArray: { bytes: number; row: string };
  /** Of the arrays with one dimension. */
  maxElements: number;
  maxCharacters: number;
}

function extremesOf(population: Population, { runtime, placer, storage }: HeapModel): Extremes {
  const large = { count: 0, bytes: 0 };
  let largestArray = { bytes: 0, row: '' };
  let maxElements = 0;
  let maxCharacters = 0;

  function addLarge(bytes: number, times: number): void {
    large.count += times;
    large.bytes += times * bytes;
  }

  // Whether an object is large goes by a string's size after rounding, and by an array's before.
  for (const [allocation, lengths] of population.lengths) {
    if (allocation.kind === 'string') {
      lengths.each((length, times) => {
        const bytes = placer.string(length);
        if (bytes >= MIN_LARGE_OBJECT) addLarge(bytes, times);
        maxCharacters = Math.max(maxCharacters, length);
      });
    } else if (allocation.kind === 'array') {
      const { element, boundedRank = 0, row } = allocation;
      const isX86Doubles = runtime.pointer === 4 && element.base === 'System.Double' && !element.suffix;
      lengths.each((length, times) => {
        const bytes = placer.unroundedArray(storage.ofType(element), length, boundedRank);
        if (bytes >= MIN_LARGE_OBJECT || (isX86Doubles && length >= MIN_LARGE_X86_DOUBLES)) addLarge(bytes, times);
        if (boundedRank < 2) maxElements = Math.max(maxElements, length);
        if (bytes > largestArray.bytes) largestArray = { bytes, row };
      });
    }
  }
  return { large, largestArray, maxElements, maxCharacters };
}

function overOrNear(value: number, limit: number): string {
  return value > limit ? 'over' : 'near';
}

/** Sentences on the objects that go to the large object heap, or come near a limit of the runtime. */
export function heapWarnings(population: Population, model: HeapModel): string[] {
  const { runtime } = model;
  const { large, largestArray, maxElements, maxCharacters } = extremesOf(population, model);
  const limits = arrayLimits(runtime);
  const warnings: string[] = [];
  if (large.count > 0 && !isLikeMono(runtime))
    warnings.push(
      `The large object heap gets ${plural(large.count, 'object')} (${byteSize(large.bytes)}). Only a full collection frees it, and it is not compacted by default.`,
    );
  if (largestArray.bytes > MAX_OBJECT * NEAR && limits.hasObjectLimit) {
    const { bytes, row } = largestArray;
    warnings.push(
      `An array of ${shortTypeName(row)} takes ${byteSize(bytes)}: ${overOrNear(bytes, MAX_OBJECT)} the limit of 2 GB for one object${limits.unless}.`,
    );
  }
  if (maxElements > MAX_ELEMENTS * NEAR)
    warnings.push(
      `An array has ${count(maxElements)} elements: ${overOrNear(maxElements, limits.elements)} the limit of ${count(limits.elements)} in one dimension.`,
    );
  if (maxCharacters > MAX_STRING * NEAR)
    warnings.push(
      `A string has ${count(maxCharacters)} characters: ${overOrNear(maxCharacters, MAX_STRING)} the limit of ${count(MAX_STRING)}.`,
    );
  if (runtime.pointer === 4 && model.bytesOf(population) > MAX_OBJECT * NEAR)
    warnings.push('A 32-bit process has 2 to 4 GB of address space for everything.');
  return warnings;
}
