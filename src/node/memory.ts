// Electron caps the extension host at 4 GB of heap and 8 GB or more of buffers, and a thread that runs out can end it.
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

/** A worker is ended at this heap, and stops its own job at half of it. */
export const WORKER_HEAP_MB = 2048;
const PROCESS_BYTES = 6e9;
/** So much is a worker's own, whatever other extensions take. */
const ALWAYS_ALLOWED = 256e6;

/** A worker's `Room`. The process may take `limit`; by default at most half of the machine's or the container's memory. */
export function roomWithin(
  limit = Math.min(PROCESS_BYTES, totalmem() / 2, (process.constrainedMemory() || Infinity) / 2),
): () => number {
  return () => {
    const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
    const heapLeft = (WORKER_HEAP_MB / 2) * 2 ** 20 - heap;
    return heapLeft < 0 ? heapLeft : Math.max(limit - process.memoryUsage.rss(), ALWAYS_ALLOWED - heap - buffers);
  };
}
