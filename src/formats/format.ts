import type { Bytes } from '../bytes/bytes';
import type { Encoding } from '../bytes/encodings';
import type { Span } from '../bytes/span';
import type { Task } from '../bytes/task';
import type { Data } from '../data/value';
import type { Children } from '../decode/node';
import type { Problem, Problems } from '../decode/problems';

export type Format = 'nrbf' | 'mp3' | 'strings' | 'layout' | 'text' | 'unknown';

/** A named piece of the input that its wrapper stored separately, such as one `.resx` entry. */
export interface Part extends Span {
  name: string;
}

export type Strength = 'strong' | 'fair' | 'weak';

/** A verdict that no specification backs. */
export interface Guess {
  strength: Strength;
  /** A sentence that gives the evidence. */
  reason: string;
}

/** What stands where the count of problems would. Only what a specification backs has "no problems". */
export function allClear(format: Format | undefined, guess: Guess | undefined): string | undefined {
  return guess ? undefined : format === 'unknown' ? 'not decoded' : 'no problems';
}

export function guessLabel({ strength }: Guess): string {
  return `inferred, on ${strength} evidence`;
}

/** What a decoder makes of input that it does not accept. */
export interface Hint {
  guess: Guess;
  /** A name for the data, such as "Looks like NRBF". */
  title?: string;
  /** Set where the data is damaged, if the guess is right. */
  problem?: Problem;
  /** The string form to try. */
  form?: string;
}

export interface Input {
  bytes: Bytes;
  parts?: readonly Part[];
  /** A string form that the user chose. */
  form?: string;
  /** What the user chose for text that a file does not mark, or marks wrongly. */
  codePage?: Encoding;
}

/** One input read as one format. It answers for the bytes before `frontier` while `index` is still running. */
export interface Decoding {
  readonly format: Format;
  /** The format's name for people. */
  readonly title: string;
  readonly problems: Problems;
  readonly frontier: number;
  /** A known file type around the data that adds no layer, such as `pdn`. */
  readonly container?: string;
  /** Set where the format is inferred. Whoever shows the format shows this beside it. */
  readonly guess?: Guess;
  /** For unknown data: the string form that fits it best. */
  readonly suggestedForm?: string;
  /** Set where some text seems to be in another encoding than it is read as. */
  readonly suggestedCodePage?: Encoding;
  index(): Task<void>;
  /** After `index`: the checks that read everything again, as far as `most` bytes allow. May be called again with more. */
  verify?(most: number): Task<void>;
  /** The nodes that cover the bytes before `frontier`. */
  root(): Children;
  /** After `index`: what the bytes hold. `layer` is the one that they are. */
  data?(layer: number): Data;
  /** What `info` prints for people. */
  summary(): [label: string, value: string][];
  /** What `info --json` prints under the format's name. Every key is a promise. */
  facts?(): object;
}

export interface Decoder {
  readonly format: Format;
  /** Whether the input starts as this format does. Reads only a little. */
  recognizes(bytes: Bytes): boolean;
  /** Looks through the whole input for the format among other bytes. */
  search?(bytes: Bytes): Task<boolean>;
  /** Asked once its `search` has failed. */
  hint?(bytes: Bytes): Hint | undefined;
  open(input: Input): Decoding;
}

/** Of data that is not even known by its signature. */
export const UNKNOWN_TITLE = 'Unknown format';
