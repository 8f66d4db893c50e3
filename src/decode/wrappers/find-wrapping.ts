import { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { MemoryStore } from '../../bytes/source';
import type { Task } from '../../bytes/task';
import { otherFileType } from '../file-types';
import { Problems } from '../problems';
import { type SniffedText, sniffText } from '../text-sniffing';
import { archiveOf, findArchive } from './archives/archive';
import { findCompression, GZIP_MAGIC } from './compression';
import { findEmbeddedText, startsLikeMarkup } from './text/embedded-text';
import { assumeEncodedText, findEncodedText } from './text/encoded-text';
import { mayHoldValue } from './text/notations';
import { findReencoding } from './text/reencoded';
import { type InnerFormat, type IsKnown, PEEKED_BYTES, peekedOutput, type Sought, type Wrapping } from './wrapper';

/** How many nested wrappers are looked through to decide whether to take off the outermost. */
const MAX_PEEK_DEPTH = 3;
/** Fewer bytes than this are too few to recognize anything by. */
const MIN_HEAD_BYTES = 16;
const MAX_PLAIN_VALUE_BYTES = 1 << 12;
/** A run of zeros, text in UTF-16, or how gzip, zlib and the fixed codes of deflate start. */
// eslint-disable-next-line no-control-regex -- The signatures are binary.
const MAY_HOLD_MORE = /\0{3}|\0.\0.\0|^(?:\x1f\x8b|x[\x01\x5e\x9c\xda]|[bc]`)/;
/** Deflate with dynamic codes has no signature, but its table of codes makes it longer than this. */
const MIN_DYNAMIC_DEFLATE = 64;

export interface WrapperSearch {
  /** The user says that the input is bytes encoded as text. */
  isEncodedText?: boolean;
  /** Skips a wrapper around all of the input, since the one that was found before has turned out to be wrong. */
  skipsWhole?: boolean;
  depth?: number;
}

/** Finds the wrapper around an input. One with no signature counts only where it holds one of the formats. */
export class WrapperFinder {
  constructor(private readonly formats: readonly InnerFormat[]) {}

  *find(bytes: Bytes, search: WrapperSearch = {}): Task<Wrapping | undefined> {
    const { isEncodedText = false, skipsWhole = false, depth = 0 } = search;
    if (this.isRecognized(bytes)) return undefined;
    if (archiveOf(bytes)) return yield* this.byFormat(bytes, depth, true, (sought) => findArchive(bytes, sought));
    if (otherFileType(bytes)) return undefined;
    const text = sniffText(bytes);
    const whole = skipsWhole ? undefined : this.aroundWhole(bytes, text, (head) => this.isKnown(head));
    const textForm = text ?? escapedBinary(bytes);
    if (whole || !textForm) return whole;
    // A web page or a file of resources that embeds one sound should not open as that sound.
    const takesLoneValue = !startsLikeMarkup(bytes, textForm);
    const embedded = yield* this.byFormat(bytes, depth, takesLoneValue, (sought) =>
      findEmbeddedText(bytes, textForm, sought, isEncodedText),
    );
    return embedded ?? (isEncodedText && text ? assumeEncodedText(bytes, text) : undefined);
  }

  /** The format of a value, perhaps under further wrappers. */
  *formatOf(value: Bytes, depth = 0): Task<InnerFormat | undefined> {
    const recognized = this.formats.find((format) => format.recognizes?.(value));
    if (recognized) return recognized;
    const isPlain = isPlainValue(value);
    // A file of another type is not searched. A program has streams among its resources, but no one is looking for
    // those.
    if (!isPlain && !archiveOf(value) && otherFileType(value)) return undefined;
    for (const format of this.formats) {
      if (!isPlain && format.occursIn && (yield* format.occursIn(value))) return format;
      if (!isPlain && format.isDamagedIn?.(value)) return format;
      if (format.isIn && (yield* format.isIn(value))) return format;
    }
    const wrapping = !isPlain && depth < MAX_PEEK_DEPTH ? yield* this.find(value, { depth }) : undefined;
    if (!wrapping) return undefined;
    const store = new MemoryStore();
    yield* wrapping.unwrap(peekedOutput(store), new Problems());
    return yield* this.formatOf(new Bytes(store), depth + 1);
  }

  /**
   * A layer has one format: the earliest in the list that some value has. The first search looks for the earliest
   * format that reads parts, and counts the values in each other format, so that a second search runs only if it will
   * succeed.
   */
  private *byFormat(
    bytes: Bytes,
    depth: number,
    takesLoneValue: boolean,
    search: (sought: Sought) => Task<Wrapping | undefined>,
  ): Task<Wrapping | undefined> {
    const seen = new Set<InnerFormat | undefined>();
    const formatOf = (value: Bytes): Task<InnerFormat | undefined> => this.formatOf(value, depth + 1);
    function* noting(value: Bytes): Task<InnerFormat | undefined> {
      const format = yield* formatOf(value);
      seen.add(format);
      return format;
    }
    const first = this.formats.find(({ readsParts }) => readsParts) ?? this.formats[0];
    const wrapping = yield* search({ format: first, minLength: 0, formatOf: noting });
    if (wrapping) return wrapping;
    // Further in, only the start of the wrapper may be at hand.
    const isWhole = depth === 0;
    const isUsable = (format: InnerFormat): boolean =>
      seen.has(format) && (format.readsParts === true || (takesLoneValue && isWhole));
    const second = this.formats.find((format) => format !== first && isUsable(format));
    if (!second) return undefined;
    const minLength = second.readsParts ? 0 : Math.floor(bytes.length / 2) + 1;
    return yield* search({ format: second, minLength, formatOf });
  }

  private aroundWhole(bytes: Bytes, text: SniffedText | undefined, isKnown: IsKnown): Wrapping | undefined {
    if (text) return findEncodedText(bytes, text, isKnown);
    return this.reencoding(bytes) ?? findCompression(bytes, isKnown, this.formats);
  }

  private isRecognized(bytes: Bytes): boolean {
    return this.formats.some((format) => format.recognizes?.(bytes));
  }

  private reencoding(bytes: Bytes): Wrapping | undefined {
    return findReencoding(bytes, (original) => this.isRecognized(original));
  }

  /** Whether these first bytes are of a format or of a wrapper that leads to one. */
  private isKnown(head: Bytes, depth = 1): boolean {
    if (head.length < MIN_HEAD_BYTES) return false;
    if (this.isRecognized(head) || head.matches(0, GZIP_MAGIC) || archiveOf(head) || this.reencoding(head)) return true;
    if (depth === MAX_PEEK_DEPTH) return false;
    let isFound = false;
    this.aroundWhole(head, sniffText(head), (inner) => {
      isFound ||= this.isKnown(inner, depth + 1);
      return isFound;
    });
    return isFound;
  }
}

/** An SQL dump escapes zeros and leaves every other byte as it is, so binary data with no zero is searched as text. */
function escapedBinary(bytes: Bytes): SniffedText | undefined {
  const hasZero = bytes.indexOf(0, 0, Math.min(bytes.length, PEEKED_BYTES)) >= 0;
  return hasZero ? undefined : { encoding: 'windows1252', start: 0 };
}

/** A quick test that nothing is nested in a value, for the small ones that a database or a log has by the million. */
function isPlainValue(value: Bytes): boolean {
  if (value.length > MAX_PLAIN_VALUE_BYTES) return false;
  const text = decodeText(value.peek(0, value.length), 'latin1');
  if (MAY_HOLD_MORE.test(text)) return false;
  const isText = /^[ -~\s\x80-\xff]*$/.test(text);
  return isText ? !mayHoldValue(text) : value.length < MIN_DYNAMIC_DEFLATE;
}
