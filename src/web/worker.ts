import { MemoryStore } from '../bytes/source';
import { serve } from '../worker/serve';

/** With no temporary file, what is decompressed stays in memory. */
const MAX_CONTENT = 2 ** 30;
/** A browser does not say what is in use, so only a need that is known ahead is held to this. */
const MAX_WORKING = 2e9;

// A timer would wait 4 ms after each slice of 8.
const turns = new MessageChannel();
const waiting: (() => void)[] = [];
turns.port1.onmessage = () => waiting.shift()?.();

serve({
  post: (message) => self.postMessage(message),
  on: (receive) => self.addEventListener('message', ({ data }) => receive(data)),
  nextTurn: () => new Promise((resolve) => (waiting.push(resolve), turns.port2.postMessage(0))),
  room: () => MAX_WORKING,
  createStore: () => new MemoryStore(MAX_CONTENT),
});
