// What a format is, and what a file in it can do. Code outside `formats` asks for these abilities, never for a name.
import { Bytes } from '../bytes/bytes';
import type { Encoding } from '../bytes/encodings';
import type { Place } from '../bytes/span';
import type { Task } from '../bytes/task';
import type { OnHit } from '../data/hit';
import type { Data, Picture, Value } from '../data/value';
import type { FileType } from '../decode/file-types';
import type { Children, NodeObject } from '../decode/node';
import { type Problem, Problems } from '../decode/problems';
import type { Slice } from '../decode/slices';
import type { Form } from '../decode/string-forms';
import type { SniffedText } from '../decode/text-sniffing';
import type { InnerFormat, Part } from '../decode/wrappers/wrapper';
import type { Runtime } from '../dotnet/heap/runtimes';
import type { SizeProvider } from '../size/provider';

export interface Format extends InnerFormat {
  /** For `--as`, in JSON, and in what VS Code stores. */
  readonly id: string;
  /** How the user chooses it in place of detection. Absent where the user cannot. */
  readonly choice?: FormatChoice;
  /** In lower case and with the dot. A file that is named so needs less evidence. */
  readonly extensions?: readonly string[];
  /** For a format that is made from the user's C#: why not even its first value can be read. */
  readonly fault?: string;
  /** The folder scan looks for it. */
  readonly isAudio?: boolean;
  /** Weighs the evidence in an input with no signature. It may give up at once where it cannot exceed `toBeat`. */
  probe?(input: Input, toBeat: Confidence): Task<Verdict | undefined>;
  open(input: Input): Decoding;
}

/** A format's entries under "Decode as…". */
export interface FormatChoice {
  description?: string;
  /** A second entry, which also asks for one of the format's options. */
  withOption?: { option: FormatOption; label: string; description: string };
}

export type FormatOption = 'form' | 'codePage';

export const enum Confidence {
  None,
  /** Worth a word beside "Unknown format". */
  Hint,
  Weak,
  /** As sure as that text is text. */
  Fair,
  Strong,
}

export interface Verdict {
  confidence: Confidence;
  /** Set where the input cannot be opened in the format, though it may be in it. */
  hint?: Hint;
}

export type Strength = 'strong' | 'fair' | 'weak';

/** A verdict that no specification backs. */
export interface Guess {
  strength: Strength;
  /** A sentence that gives the evidence. */
  reason: string;
}

/** What a format makes of input that it does not accept. */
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
  /** The name of the file, or of the one entry that a wrapper holds. */
  name?: string;
  /** A string form that the user chose. */
  form?: string;
  /** What the user chose for text that a file does not mark, or marks wrongly. */
  codePage?: Encoding;
  /** Set by detection. No signature and no choice of the user's says that the input is in this format. */
  isDetected?: boolean;
  /** Set by detection. The file is of a type that ByteLens knows by sight and does not decode. */
  fileType?: FileType;
}

/** One input read as one format. It answers for the bytes before `frontier` while `index` is still running. */
export interface Decoding {
  /** The format's id. */
  readonly format: string;
  /** The format's name for people. */
  readonly title: string;
  readonly problems: Problems;
  readonly frontier: number;
  index(): Task<void>;
  /** The nodes that cover the bytes before `frontier`. */
  root(): Children;
  /** What `info` prints for people. */
  summary(): [label: string, value: string][];
  /** After `index`. `layer` is the one that the bytes are. */
  size(layer: number): SizeProvider;

  /** After `index`: what the bytes hold. */
  data?(context: DataContext): Task<DecodedData | undefined>;
  /** What `info --json` prints under the format's id. Every key is a promise. */
  facts?(): object;
  /** After `index`: the checks that read everything again, as far as `maxBytes` allow. May be called again with more. */
  verify?(maxBytes: number): Task<void>;

  /** Set where the format is inferred. Whoever shows the format shows this beside it. */
  readonly guess?: Guess;
  /** A known file type around the data that adds no layer, such as `pdn`. */
  readonly container?: string;
  /** Set where no structure is decoded. */
  readonly showsOnly?: 'text' | 'bytes';
  /** With `showsOnly`: how the text is encoded. */
  readonly text?: SniffedText;
  /** What the user can change about how it is read. */
  readonly adjustableBy?: 'form' | 'layout';
  /** For unknown data: the string form that fits it best. */
  readonly suggestedForm?: string;
  /** Set where some text seems to be in another encoding than it is read as. */
  readonly suggestedCodePage?: Encoding;
  /** Its bytes take each of the roles, so their colours need a legend. */
  readonly hasRoles?: boolean;

  readonly audio?: Audio;
  readonly strings?: StringScanner;
  /** The runtime that the names in the file point to, where that is not the default. */
  likelyRuntime?(): Runtime | undefined;
  /** A sentence on what an object takes in memory. */
  heapNote?(object: NodeObject, runtime: Runtime, isIndexed: boolean): string | undefined;
  /** Lists the places that hold an object. */
  referrers?(record: number, layer: number, onHit: OnHit): Task<void>;
}

export interface DataContext {
  /** The layer that the decoding's bytes are, which is the last. */
  layer: number;
  /** The file first, and then what each of its wrappers holds. */
  layers: readonly { bytes: Bytes; problems: Problems }[];
  /** The user chose the format. */
  isChosen: boolean;
}

export interface DecodedData {
  /** As the Objects view shows it. */
  readonly plain: Data;
  /** As its members are stored, where that differs. An id means the same in both. */
  stored?(): Data;
  /** Adds what is wrong with the data to the file's problems. Gives whether `maxBytes` of work were enough for all. */
  check?(maxBytes: number): Task<boolean>;
  /** For data in which a value's whole size is not just its length. */
  readonly retained?: RetainedSizes;
  /** The object that a value is, for `heapNote` and `referrers`. */
  objectOf?(value: Value, isTop: boolean): NodeObject | undefined;
  /** C# classes that the plain JSON loads into. */
  classes?(): Task<string>;
}

/** What would leave the file if a value did. */
export interface RetainedSizes {
  readonly isMeasured: boolean;
  readonly memoryNeeded: number;
  measure(): Task<void>;
  /** Absent until it is measured, and for a value that is spread about. */
  of(value: Value): number | undefined;
}

export interface Audio {
  facts(): AudioFacts;
  /** A few lines for people, of which the first names the song. */
  captions(): string[];
  timeline(layer: number): Timeline;
  /** Where playing from a byte would start. */
  secondsFrom(offset: number): number | undefined;
  /** The audio from that byte on, without the tags and junk that might stop a player. */
  clipFrom(offset: number): AudioClip | undefined;
}

export interface AudioFacts {
  sampleRates: number[];
  seconds: number;
  title?: string;
  artist?: string;
}

export interface Timeline {
  seconds: number;
  /** Equal stretches of frames. `frame` is the first of each. */
  columns: { seconds: number; low: number; mean: number; high: number; frame: Place }[];
  cover?: { picture: Picture; content?: Slice };
}

/** Whole frames to hand to a player. */
export interface AudioClip {
  data: Uint8Array;
  startSeconds: number;
  /** Where the next clip starts, unless this one is the last. */
  next?: number;
}

/** Lists length-prefixed strings with no index, so that any number of them takes no memory. */
export interface StringScanner {
  /** The main one first. */
  chooseForms(): Task<Form[]>;
  scan(onString: OnString): Task<void>;
}

/** A string's offsets count from `base`, where `view` starts. */
export type OnString = (
  found: { form: Form; start: number; textStart: number; textEnd: number; end: number },
  window: { base: number; view: DataView },
) => void;

/** Whether the name ends in one of the format's extensions, or in that and `.gz`. */
export function isNamedAs({ extensions = [] }: Format, name = ''): boolean {
  const bare = name.toLowerCase().replace(/\.gz$/, '');
  return extensions.some((extension) => bare.endsWith(extension));
}
