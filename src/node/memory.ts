// Electron caps the extension host at 4 GB of heap for all its threads together, and at 8 GB or more of buffers.
// A thread that runs out can end the whole process.
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

const MB = 2 ** 20;
/** A worker is ended at this heap, and stops its own job at half of it. */
export const WORKER_HEAP_MB = 2048;
/** All workers together stop at half of the process's heap, which leaves the rest to other extensions. */
const MAX_ALL_WORKERS_HEAP_MB = 2048;
const MAX_PROCESS_BYTES = 6e9;
/** A worker may always use this much, however much other extensions take. */
const MIN_WORKER_BYTES = 256e6;

/** Counters of heap in MB, in memory that the threads share. */
export interface HeapShare {
  all: Int32Array;
  own: Int32Array;
}

export function sharedCounter(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** Records one worker's heap size, and returns the total of all workers in bytes. */
export function noteHeap({ all, own }: HeapShare, bytes: number): number {
  const megabytes = Math.ceil(bytes / MB);
  const change = megabytes - Atomics.exchange(own, 0, megabytes);
  return (Atomics.add(all, 0, change) + change) * MB;
}

/**
 * Measures a worker's free memory. The process may take `limit`: by default at most half of the machine's or the
 * container's memory.
 */
export function freeMemoryWithin(
  share: HeapShare = { all: sharedCounter(), own: sharedCounter() },
  limit = Math.min(MAX_PROCESS_BYTES, totalmem() / 2, (process.constrainedMemory() || Infinity) / 2),
): () => number {
  return () => {
    const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
    const heapLeft = Math.min((WORKER_HEAP_MB / 2) * MB - heap, MAX_ALL_WORKERS_HEAP_MB * MB - noteHeap(share, heap));
    if (heapLeft < 0) return heapLeft;
    return Math.max(limit - process.memoryUsage.rss(), MIN_WORKER_BYTES - heap - buffers);
  };
}
