import { setImmediate } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { serve } from '../worker/serve';
import { isLocked, openFile } from './file-source';
import { type HeapShare, roomWithin } from './memory';
import { scanFolder } from './scan';
import { createStore } from './spill-store';
import { writeWhole } from './write-whole';

/** An idle worker's heap shrinks as its garbage is collected, and the others should know. */
const RECOUNT_MS = 5000;

const room = roomWithin((workerData as HeapShare | null) ?? undefined);
setInterval(room, RECOUNT_MS).unref();

serve({
  post: (message) => parentPort?.postMessage(message),
  on: (receive) => parentPort?.on('message', receive),
  nextTurn: setImmediate,
  room,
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
