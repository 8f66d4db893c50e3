// What a format of nested values has to say for itself. The index, the tree and the data are built from this.
import { Bytes } from '../../bytes/bytes';
import type { Span } from '../../bytes/span';
import type { Scalar } from '../../data/value';
import { Fields } from '../fields';

/** The head of one value. */
export interface Token {
  /** A `terminator` ends the innermost open list or map that has neither a count nor a length. */
  kind: 'scalar' | 'text' | 'bytes' | 'list' | 'map' | 'terminator';
  /** The format's own word for it. */
  type: string;
  /** The bytes before its content or its first child. At least 1 for a list, a map and a terminator. */
  headLength: number;
  /** The bytes of its content; or of all its children, for a list or a map that says so. */
  contentLength?: number;
  /** The bytes after the content of a scalar, a text or bytes. */
  tailLength?: number;
  /** The items of a list or the entries of a map, where it says so. A map's children are keys and values in turn. */
  count?: number;
}

export interface Syntax {
  /** Reads the head at `offset`, which is before `end`. Throws `Damage` where it is no head, or runs past `end`. */
  token(bytes: Bytes, offset: number, end: number): Token;
  /** The value of a scalar, whose bytes are `content`. Text is UTF-8. */
  scalar(bytes: Bytes, token: Token, content: Span): Scalar;
  /** Names the fields of a head, for the tree and for tooltips. */
  describe(f: Fields, token: Token): void;
}

export function isContainerToken({ kind }: Token): boolean {
  return kind === 'list' || kind === 'map';
}

export function leafLength({ headLength, contentLength = 0, tailLength = 0 }: Token): number {
  return headLength + contentLength + tailLength;
}
