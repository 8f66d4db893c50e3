import type { Bytes } from '../bytes/bytes';
import type { Task } from '../bytes/task';
import type { Children, Span } from './node';
import type { Problems } from './problems';

export type Format = 'nrbf' | 'mp3' | 'strings' | 'text' | 'unknown';

/** A named piece of the input that its wrapper stored separately, such as one `.resx` entry. */
export interface Part extends Span {
  name: string;
}

export interface Input {
  bytes: Bytes;
  parts?: readonly Part[];
  /** A string form that the user chose. */
  form?: string;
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
  index(): Task<void>;
  /** The nodes that cover the bytes before `frontier`. */
  root(): Children;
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
  search(bytes: Bytes): Task<boolean>;
  open(input: Input): Decoding;
}
