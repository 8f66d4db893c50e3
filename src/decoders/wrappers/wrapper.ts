import type { Bytes } from '../../bytes/bytes';
import type { Task } from '../../bytes/task';
import type { Part } from '../decoder';
import type { Node } from '../node';
import type { Problems } from '../problems';

/** Receives a wrapper's content. */
export interface Output {
  readonly length: number;
  /** Throws `Damage` at `offset`, a place in the wrapper, where the content passes a limit. */
  write(chunk: Uint8Array, offset: number): void;
}

export interface Unwrapped {
  /** Cover the wrapper's bytes. A `link` leads into the content. */
  nodes: Node[];
  parts?: Part[];
}

/** A wrapper found around one input. */
export interface Wrapping {
  name: string;
  unwrap(output: Output, problems: Problems): Task<Unwrapped>;
}

/** Whether the first bytes of some content are of a known format or wrapper. */
export type IsKnown = (head: Bytes) => boolean;

/** Each gzip member and each base64 entry in a document has rows of its own. */
export const MAX_PIECES = 100_000;
