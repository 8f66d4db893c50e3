import type { Runtime } from './runtimes';

/** Mono's collector, sgen, gives an object the next of these sizes. A larger one has pages of its own. */
// prettier-ignore
const SGEN_SLOTS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 128, 160, 200, 256, 328, 408, 512, 664, 840, 1072, 1336, 1784, 2296, 2680, 4016, 5360, 8000];

/** On the CLR, even an object without fields has room for one after its header and its method table. */
const MIN_CLR_OBJECT_POINTERS = 3;

export function roundUp(size: number, multiple: number): number {
  return Math.ceil(size / multiple) * multiple;
}

/** What the collector sets aside for an object of this many bytes. */
export function allocatedBytes({ family, pointer }: Runtime, size: number): number {
  if (family === 'mono') return SGEN_SLOTS.find((slot) => slot >= size) ?? roundUp(size, 8);
  // Unity's Boehm collector allocates in units of two pointers.
  if (family === 'unity') return roundUp(size, 2 * pointer);
  return Math.max(MIN_CLR_OBJECT_POINTERS * pointer, roundUp(size, pointer));
}
