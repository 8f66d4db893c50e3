import { Bytes } from '../bytes/bytes';
import { decodeText } from '../bytes/encodings';
import { Refusal } from '../bytes/errors';
import { MemoryStore } from '../bytes/source';
import type { Task } from '../bytes/task';
import { MAX_TEXT } from '../document/types';
import type { Produce } from './host';

/** The limit for output that is not written to a disk, and so has to be handed to VS Code in one piece. */
const MAX_BYTES = 256 << 20;

export function* gatherText(produce: Produce, refusal: string): Task<string> {
  let text = '';
  yield* produce((piece) => {
    text += decodeText(piece, 'utf8');
    if (text.length > MAX_TEXT) throw new Refusal(refusal);
  });
  return text;
}

export function* gatherBytes(produce: Produce): Task<Uint8Array> {
  const store = new MemoryStore();
  yield* produce((data) => {
    store.append(data);
    if (store.length > MAX_BYTES)
      throw new Refusal('This is over 256 MiB, which only a desktop or the command line can write, to a disk.');
  });
  return new Bytes(store).slice(0, store.length);
}
