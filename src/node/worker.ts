import { setImmediate } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { serve } from '../worker/serve';
import { isLocked, openFile } from './file-source';
import { scanFolder } from './scan';
import { createStore } from './spill-store';
import { writeWhole } from './write-whole';
import { roomWithin } from './memory';

serve({
  post: (message) => parentPort?.postMessage(message),
  on: (receive) => parentPort?.on('message', receive),
  nextTurn: setImmediate,
  room: roomWithin(),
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
