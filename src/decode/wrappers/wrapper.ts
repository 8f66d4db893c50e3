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
  /**
   * From a wrapper with no signature: the input has turned out to be something else, or the wrapper explains little of
   * it.
   */
  doubt?: 'wrong' | 'sliver';
}

/** A wrapper found around one input. */
export interface Wrapping {
  name: string;
  unwrap(output: Output, problems: Problems): Task<Unwrapped>;
}

/** Whether the first bytes of some content are of a known format or wrapper. */
export type IsKnown = (head: Bytes) => boolean;

/** What a wrapper needs to know of a format, to look for it in what it holds. */
export interface InnerFormat {
  /** For people. */
  readonly title: string;
  /**
   * It reads several parts of a wrapper as one layer. Any other format gets a layer only for a value that is most of
   * the wrapper.
   */
  readonly readsParts?: boolean;
  /** Whether the input starts with this format's signature. It reads only a little, and a match is final. */
  recognizes?(bytes: Bytes): boolean;
  /** Whether a value that `recognizes` has passed over is in this format. The value may be cut short. */
  isIn?(value: Bytes): Task<boolean>;
  /** Whether it holds what is left of data in this format. Such a value is a part too, so that its damage is named. */
  isDamagedIn?(value: Bytes): boolean;
  /** Whether it starts at any offset, among other bytes. */
  occursIn?(bytes: Bytes): Task<boolean>;
}

/** One search through the values of an archive or a text. */
export interface Sought {
  /** The values in this format become the parts of a layer. */
  readonly format: InnerFormat;
  /** A value counts only if it is stored in at least this many bytes. */
  readonly minLength: number;
  /** The format of any value, perhaps under further wrappers. */
  formatOf(value: Bytes): Task<InnerFormat | undefined>;
}

/** The limit on gzip members, on entries of an archive and on values in a text, since each has nodes in memory. */
export const MAX_PIECES = 100_000;

/** No stream is shorter than this, even when it is compressed. */
export const MIN_STREAM_BYTES = 18;

/** Of content that must be decoded to be seen, this much is searched under further wrappers. */
export const PEEKED_BYTES = 1 << 16;

/** An output for a look at the start of some content: after about `limit` bytes it throws, to stop the wrapper. */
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
export const MIN_EXPLAINED_SHARE = 0.25;
