import { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { MemoryStore } from '../../bytes/source';
import type { Task } from '../../bytes/task';
import { otherFileType } from '../file-types';
import { Problems } from '../problems';
import { sniffText, type TextForm } from '../text-sniffing';
import { archiveOf, findArchive } from './archives/archive';
import { findCompression } from './compression';
import { findEmbeddedText, isMarkup } from './text/embedded-text';
import { assumeEncodedText, findEncodedText } from './text/encoded-text';
import { findReencoding } from './text/reencoded';
import { mayHoldValue } from './text/spellings';
import { type InnerFormat, type IsKnown, PEEKED_BYTES, peekedOutput, type Sought, type Wrapping } from './wrapper';

/** How many wrappers deep a look goes before one of them is taken off. */
const MAX_PEEKS = 3;
/** Fewer bytes than this show nothing. */
const MIN_HEAD = 16;
const SMALL_VALUE = 1 << 12;
/** A run of zeros, text in UTF-16, or how gzip, zlib and the fixed codes of deflate start. */
// eslint-disable-next-line no-control-regex
const MAY_LEAD_ON = /\0{3}|\0.\0.\0|^(?:\x1f\x8b|x[\x01\x5e\x9c\xda]|[bc]`)/;
const MIN_DYNAMIC_DEFLATE = 64;
const GZIP_MAGIC = '\x1f\x8b\x08';

export interface WrapperSearch {
  /** The user says that the input spells bytes. */
  isEncodedText?: boolean;
  /** The wrapper that seemed to be all of the input has turned out not to be. */
  skipsWhole?: boolean;
  depth?: number;
}

/** Finds the wrapper around an input. One with no signature counts only where it holds one of the formats. */
export class WrapperFinder {
  constructor(private readonly formats: readonly InnerFormat[]) {}

  *find(bytes: Bytes, search: WrapperSearch = {}): Task<Wrapping | undefined> {
    const { isEncodedText = false, skipsWhole = false, depth = 0 } = search;
    if (this.isRecognized(bytes)) return undefined;
    if (archiveOf(bytes)) return yield* this.byFormat(depth, true, (sought) => findArchive(bytes, sought));
    if (otherFileType(bytes)) return undefined;
    const text = sniffText(bytes);
    const whole = skipsWhole ? undefined : this.aroundWhole(bytes, text, (head) => this.isKnown(head));
    const around = text ?? escapedBinary(bytes);
    if (whole || !around) return whole;
    // A page or a file of resources is more than the one sound in it.
    const embedded = yield* this.byFormat(depth, !isMarkup(bytes, around), (sought) =>
      findEmbeddedText(bytes, around, sought, isEncodedText),
    );
    return embedded ?? (isEncodedText && text ? assumeEncodedText(bytes, text) : undefined);
  }

  /** The format of a value, perhaps under further wrappers. */
  *formatOf(value: Bytes, depth = 0): Task<InnerFormat | undefined> {
    const recognized = this.formats.find((format) => format.recognizes?.(value));
    if (recognized) return recognized;
    // A program's resources are streams too, but no one opens an archive of programs for them.
    const isPlain = isPlainValue(value);
    if (!isPlain && !archiveOf(value) && otherFileType(value)) return undefined;
    for (const format of this.formats) {
      if (!isPlain && format.occursIn && (yield* format.occursIn(value))) return format;
      if (!isPlain && format.isDamagedIn?.(value)) return format;
      if (format.isIn && (yield* format.isIn(value))) return format;
    }
    const wrapping = !isPlain && depth < MAX_PEEKS ? yield* this.find(value, { depth }) : undefined;
    if (!wrapping) return undefined;
    const store = new MemoryStore();
    yield* wrapping.unwrap(peekedOutput(store), new Problems());
    return yield* this.formatOf(new Bytes(store), depth + 1);
  }

  /**
   * A layer has one format: the earliest in the list that some value has. The first search looks for the earliest that
   * reads parts, and counts the others on its way, so that a second search is needed only where it will succeed.
   */
  private *byFormat(
    depth: number,
    takesLoneValue: boolean,
    search: (sought: Sought) => Task<Wrapping | undefined>,
  ): Task<Wrapping | undefined> {
    const counts = new Map<InnerFormat | undefined, number>();
    const formatOf = (value: Bytes): Task<InnerFormat | undefined> => this.formatOf(value, depth + 1);
    function* counting(value: Bytes): Task<InnerFormat | undefined> {
      const format = yield* formatOf(value);
      counts.set(format, (counts.get(format) ?? 0) + 1);
      return format;
    }
    const first = this.formats.find(({ readsParts }) => readsParts) ?? this.formats[0];
    const wrapping = yield* search({ format: first, formatOf: counting });
    if (wrapping) return wrapping;
    const isUsable = (format: InnerFormat): boolean =>
      format.readsParts ? counts.has(format) : takesLoneValue && counts.get(format) === 1;
    const second = this.formats.find((format) => format !== first && isUsable(format));
    return second && (yield* search({ format: second, formatOf }));
  }

  private aroundWhole(bytes: Bytes, text: TextForm | undefined, isKnown: IsKnown): Wrapping | undefined {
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
    if (head.length < MIN_HEAD) return false;
    if (this.isRecognized(head) || head.matches(0, GZIP_MAGIC) || archiveOf(head) || this.reencoding(head)) return true;
    if (depth === MAX_PEEKS) return false;
    let isFound = false;
    this.aroundWhole(head, sniffText(head), (inner) => {
      isFound ||= this.isKnown(inner, depth + 1);
      return isFound;
    });
    return isFound;
  }
}

/** An SQL dump escapes zeros, and leaves every other byte as it is. */
function escapedBinary(bytes: Bytes): TextForm | undefined {
  const hasZero = bytes.indexOf(0, 0, Math.min(bytes.length, PEEKED_BYTES)) >= 0;
  return hasZero ? undefined : { encoding: 'windows1252', start: 0 };
}

/** A quick test for the small values that a database or a log has by the million: nothing is hidden further in it. */
function isPlainValue(value: Bytes): boolean {
  if (value.length > SMALL_VALUE) return false;
  const text = decodeText(value.peek(0, value.length), 'latin1');
  if (MAY_LEAD_ON.test(text)) return false;
  return /^[ -~\s\x80-\xff]*$/.test(text) ? !mayHoldValue(text) : value.length < MIN_DYNAMIC_DEFLATE;
}
