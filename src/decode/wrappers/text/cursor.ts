import type { Bytes } from '../../../bytes/bytes';
import { decodeText, unitSize } from '../../../bytes/encodings';
import type { Problem } from '../../problems';
import type { SniffedText } from '../../text-sniffing';

const WINDOW_CHARACTERS = 1 << 16;
/** A pattern sees at least this many characters ahead, and a few behind. */
const MIN_LOOKAHEAD = 1 << 13;
const LOOKBEHIND = 16;

/** Decodes bytes that are written as text, a chunk at a time. */
export interface ValueReader {
  /** The next character to read. */
  readonly offset: number;
  /** After the last character that belongs to the value. */
  readonly end: number;
  readonly stopped: boolean;
  /** Why it stopped, where that is a fault in the text. */
  readonly fault?: string;
  /** What was odd about the text, once it has stopped. */
  readonly warning?: Problem;
  /** Fills `target` as far as the text goes, and returns the part that it filled. */
  read(target: Uint8Array): Uint8Array;
}

/** A match and its offset, or no match and the offset from which to search on. */
export interface SearchResult {
  offset: number;
  match?: RegExpExecArray;
}

/** Matches patterns in a text of any size, through a sliding window. Each byte or UTF-16 unit is one character. */
export class TextCursor {
  /** The bytes of one character. */
  readonly unit: number;
  private window = '';
  private base = 0;
  private windowEnd = -1;

  constructor(
    readonly bytes: Bytes,
    readonly text: SniffedText,
  ) {
    this.unit = unitSize(text.encoding);
  }

  /** `pattern` is sticky. */
  match(pattern: RegExp, offset: number): RegExpExecArray | null {
    pattern.lastIndex = this.indexOf(offset);
    return pattern.exec(this.window);
  }

  /** Where a match that starts at `offset` ends; `offset` where there is none. */
  after(pattern: RegExp, offset: number): number {
    return offset + (this.match(pattern, offset)?.[0].length ?? 0) * this.unit;
  }

  /** Looks for a global `pattern` from `offset` on, through one window. */
  search(pattern: RegExp, offset: number): SearchResult {
    const match = this.match(pattern, offset);
    // Near the window's end a pattern cannot see far enough ahead, so that part is left to the next search.
    const isLastWindow = this.windowEnd === this.bytes.length;
    const reliableEnd = isLastWindow ? this.windowEnd : this.windowEnd - (MIN_LOOKAHEAD - 1) * this.unit;
    const found = match ? this.base + match.index * this.unit : reliableEnd;
    return match && found < reliableEnd ? { offset: found, match } : { offset: reliableEnd };
  }

  /** The text of [from, to), decoded in its own encoding. */
  decoded(from: number, to: number): string {
    return decodeText(this.bytes.slice(from, to - from), this.text.encoding);
  }

  /** The index of `offset` in the window, which moves there if it must. */
  private indexOf(offset: number): number {
    const { bytes, unit, text } = this;
    const lacksLookahead = offset + MIN_LOOKAHEAD * unit > this.windowEnd && this.windowEnd < bytes.length;
    if (offset < this.base || this.windowEnd < 0 || lacksLookahead) {
      this.base = Math.max(text.start, offset - LOOKBEHIND * unit);
      this.windowEnd = Math.min(bytes.length, offset + WINDOW_CHARACTERS * unit);
      this.window = charactersAt(bytes, text, this.base, (this.windowEnd - this.base) / unit);
    }
    return (offset - this.base) / unit;
  }
}

/** One byte or UTF-16 unit, or -1 at the end. */
export function unitAt(bytes: Bytes, { encoding }: SniffedText, offset: number): number {
  if (encoding !== 'utf16le' && encoding !== 'utf16be') return offset < bytes.length ? bytes.u8(offset) : -1;
  return offset + 2 <= bytes.length ? bytes.u16(offset, encoding === 'utf16le') : -1;
}

/** Up to `count` units as they stand, one character each. */
export function charactersAt(bytes: Bytes, { encoding }: SniffedText, offset: number, count: number): string {
  const unit = unitSize(encoding);
  const length = Math.max(0, Math.floor(Math.min(count, (bytes.length - offset) / unit)));
  return decodeText(bytes.peek(offset, length * unit), unit === 1 ? 'latin1' : encoding);
}

/**
 * Between two literals that make one value: `" + "` in C#, `" & _ "` in Visual Basic, `' || '` in SQL, or only space.
 */
export const CONCATENATION = /["'](?:\s*(?:\+|&(?:\s*_)?|\.|\|\||\\)(?:\s|\/\/[^\n]*\n)*|\s+)[@b]?["']/y;
