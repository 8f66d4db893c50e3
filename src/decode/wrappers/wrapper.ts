import type { Bytes } from '../../bytes/bytes';
import type { ByteStore } from '../../bytes/source';
import type { Place, Span } from '../../bytes/span';
import type { Task } from '../../bytes/task';
import type { Node } from '../node';
import { Damage, type Problems } from '../problems';

/** A named piece of the input that its wrapper stored separately, such as one `.resx` entry. */
export interface Part extends Span {
  name: string;
}

/** Receives a wrapper's content. */
export interface Output {
  readonly length: number;
  /** Throws `Damage` at `offset`, a place in the wrapper, where the content passes a limit. */
  write(chunk: Uint8Array, offset: number): void;
  /** The place of what was written since the content had this length. */
  since(length: number): Place;
}

export interface Unwrapped {
  /** Cover the wrapper's bytes. A `link` leads into the content. */
  nodes: Node[];
  parts?: Part[];
  /** From a wrapper with no signature: it is not what the input is, or it explains only a sliver of that. */
  doubt?: 'wrong' | 'sliver';
}

/** A wrapper found around one input. */
export interface Wrapping {
  name: string;
  unwrap(output: Output, problems: Problems): Task<Unwrapped>;
}

/** Whether the first bytes of some content are of a known format or wrapper. */
export type IsKnown = (head: Bytes) => boolean;

/** Whether some content has an NRBF stream in it, perhaps under further wrappers. */
export type HoldsStream = (content: Bytes) => Task<boolean>;

/** Each gzip member, each entry of an archive and each value in a text has rows of its own. */
export const MAX_PIECES = 100_000;

/** Of content that must be decoded to be seen, this much is searched under further wrappers. */
export const PEEKED_BYTES = 1 << 16;

/** Takes about `limit` bytes, and then stops its wrapper. */
export function peekedOutput(store: ByteStore, limit = PEEKED_BYTES): Output {
  return {
    get length() {
      return store.length;
    },
    write(chunk, offset) {
      store.append(chunk);
      if (store.length >= limit) throw new Damage(offset, 'Seen enough.');
    },
    since: (offset) => ({ layer: 0, offset, length: store.length - offset }),
  };
}

/** A wrapper that stops before this share of its input is most likely the wrong one. */
export const SLIVER = 0.25;
