import { MemoryStore } from '../bytes/source';
import { serve } from '../worker/serve';

/** With no temporary file, what is decompressed stays in memory. */
const MAX_CONTENT_BYTES = 2 ** 30;
/** A browser does not report memory use, so this limits only jobs that can estimate their needs in advance. */
const MAX_WORKING_BYTES = 2e9;

// Jobs pause through a message channel, since browsers delay a timer by 4 ms and a job's time slice is only 8 ms.
const turns = new MessageChannel();
const waiting: (() => void)[] = [];
turns.port1.onmessage = () => waiting.shift()?.();

function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    waiting.push(resolve);
    turns.port2.postMessage(0);
  });
}

serve({
  post: (message) => self.postMessage(message),
  on: (receive) => self.addEventListener('message', ({ data }) => receive(data)),
  nextTurn,
  freeMemory: () => MAX_WORKING_BYTES,
  createStore: () => new MemoryStore(MAX_CONTENT_BYTES),
});
