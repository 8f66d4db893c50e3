import { setImmediate } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { serve } from '../worker/serve';
import { isLocked, openFile } from './file-source';
import { type HeapShare, freeMemoryWithin } from './memory';
import { scanFolder } from './scan';
import { createStore } from './spill-store';
import { writeWhole } from './write-whole';

/**
 * An idle worker's heap shrinks as its garbage is collected, so it updates the total that the workers share this often.
 */
const RECOUNT_MS = 5000;

const freeMemory = freeMemoryWithin((workerData as HeapShare | null) ?? undefined);
setInterval(freeMemory, RECOUNT_MS).unref();

serve({
  post: (message) => parentPort?.postMessage(message),
  on: (receive) => parentPort?.on('message', receive),
  nextTurn: setImmediate,
  freeMemory,
  createStore,
  disk: {
    open: openFile,
    isLocked,
    writeWhole,
    *scan(folder, below, result) {
      yield* scanFolder(folder, below, {
        found: (path, { sampleRates, seconds, title, artist }) =>
          result.files.push({ path, sampleRates, seconds, title, artist }),
        notAudio: (path, cause) => result.unreadable.push({ path, cause }),
        unreadable: (path, cause) => result.unreadable.push({ path, cause }),
      });
      result.cancelled = false;
    },
  },
});
