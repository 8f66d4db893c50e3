import { hexByte } from './format';
import type { StoredText } from './stored-text';

const BUFFER_SIZE = 1 << 16;
/** Up to this many characters, a loop is quicker than a call to the encoder. */
const MAX_LOOPED_LENGTH = 64;
const MAX_PHRASES = 1 << 16;
/** Copying four bytes at a time may touch this many past the end of the text. */
const WORD_OVERRUN = 3;
const MAX_INT32_DIGITS = 10;
const NEWLINE = 0x0a;
const QUOTE = 0x22;
const ZERO = 0x30;
const FOUR_SPACES = 0x20202020;
/** The two hex digits of each byte, as the high and the low half of one entry. */
const HEX_PAIRS = Uint16Array.from(
  { length: 256 },
  (_, byte) => (hexByte(byte).charCodeAt(0) << 8) | hexByte(byte).charCodeAt(1),
);
const encoder = new TextEncoder();

/** Takes whole characters in UTF-8, which are valid only during the call. */
export type Write = (piece: Uint8Array) => void;

/** Text that is written often, and so is encoded once and copied four bytes at a time. */
export interface Phrase {
  readonly text: string;
  readonly length: number;
  readonly words: Int32Array;
}

export function phrase(text: string): Phrase {
  const encoded = encoder.encode(text);
  const words = new Int32Array(Math.ceil(encoded.length / 4));
  for (let i = 0; i < encoded.length; i++) words[i >> 2] |= encoded[i] << (8 * (i & 3));
  return { text, length: encoded.length, words };
}

/** A cache of the phrase for each name. */
export class Phrases {
  private readonly known = new Map<string, Phrase>();

  constructor(private readonly textFor: (name: string) => string) {}

  of(name: string): Phrase {
    const known = this.known.get(name);
    if (known) return known;
    if (this.known.size === MAX_PHRASES) this.known.clear();
    const created = phrase(this.textFor(name));
    this.known.set(name, created);
    return created;
  }
}

/**
 * Whether none of four bytes needs an escape between quotes: each is from 0x20 to 0x7E, and no quote or backslash.
 * It tests all four at once (SWAR, "SIMD within a register"): each term sets the top bit of a byte that fails.
 */
function isPlain(word: number): boolean {
  const tooHigh = word | (word + 0x01010101);
  const tooLow = word - FOUR_SPACES;
  // The XOR turns the byte that is sought into zero, which the subtraction turns into 0xFF.
  const quotes = (word ^ 0x22222222) - 0x01010101;
  const backslashes = (word ^ 0x5c5c5c5c) - 0x01010101;
  return ((tooHigh | tooLow | quotes | backslashes) & 0x80808080) === 0;
}

/** Gathers text as bytes. For millions of short lines, making a JavaScript string of each costs several times more. */
export class TextSink {
  private readonly buffer = new Uint8Array(BUFFER_SIZE);
  private readonly view = new DataView(this.buffer.buffer);
  private used = 0;

  constructor(private readonly write: Write) {}

  add(text: string): void {
    const { length } = text;
    if (length > MAX_LOOPED_LENGTH) return this.encode(text);
    this.reserve(length);
    const { buffer, used } = this;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return this.encode(text);
      buffer[used + i] = code;
    }
    this.used += length;
  }

  put({ text, length, words }: Phrase): void {
    if (length + WORD_OVERRUN > BUFFER_SIZE) return this.encode(text);
    this.reserve(length + WORD_OVERRUN);
    const { view, used } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(used + 4 * i, words[i], true);
    this.used += length;
  }

  /** One ASCII character. */
  byte(code: number): void {
    this.reserve(1);
    this.buffer[this.used++] = code;
  }

  endLine(): void {
    this.byte(NEWLINE);
  }

  spaces(count: number): void {
    this.reserve(count + WORD_OVERRUN);
    for (let i = 0; i < count; i += 4) this.view.setInt32(this.used + i, FOUR_SPACES);
    this.used += count;
  }

  /** As JavaScript writes it, and -0 with its sign. */
  number(value: number): void {
    if (value === 0) return this.add(Object.is(value, -0) ? '-0' : '0');
    if ((value | 0) !== value || value < 0) return this.add(String(value));
    this.reserve(MAX_INT32_DIGITS);
    const { buffer } = this;
    let rest = value | 0;
    let at = this.used;
    // The digits are written from the last to the first, so find the place of the last.
    for (let power = 1; power < 1e9 && power * 10 <= rest; power = (power * 10) | 0) at++;
    this.used = at + 1;
    while (rest > 0) {
      const tenth = (rest / 10) | 0;
      buffer[at--] = ZERO + rest - 10 * tenth;
      rest = tenth;
    }
  }

  /** Exactly `digits` digits, written in pairs from the right. */
  hex(value: number, digits: number): void {
    this.reserve(digits);
    const { buffer, view, used } = this;
    const pairs = HEX_PAIRS;
    let left = digits;
    let rest = value | 0;
    while (left >= 2) {
      // Bitwise operators see only the low 32 bits, which are eight digits.
      if (digits - left === 8) rest = (value / 2 ** 32) | 0;
      view.setUint16(used + left - 2, pairs[rest & 0xff]);
      rest >>>= 8;
      left -= 2;
    }
    if (left === 1) {
      const firstDigit = digits <= 8 ? value >>> (4 * digits - 4) : value / 16 ** (digits - 1);
      buffer[used] = pairs[firstDigit & 0xf];
    }
    this.used += digits;
  }

  /**
   * Copies text that needs no decoding and no escape, in quotes. Returns false, having written nothing, for any other.
   */
  quotedIfPlain(source: DataView, offset: number, length: number): boolean {
    const needed = length + 2 + WORD_OVERRUN;
    if (needed > BUFFER_SIZE || offset + length + WORD_OVERRUN > source.byteLength) return false;
    this.reserve(needed);
    const { buffer, view, used } = this;
    for (let done = 0; done < length; done += 4) {
      let word = source.getInt32(offset + done, true);
      if (done + 4 > length) {
        // Spaces replace the bytes beyond the text, so that those cannot fail the test.
        const textBits = 8 * (length - done);
        word = (word & ~(-1 << textBits)) | (FOUR_SPACES << textBits);
      }
      if (!isPlain(word)) return false;
      view.setInt32(used + 1 + done, word, true);
    }
    buffer[used] = QUOTE;
    buffer[used + length + 1] = QUOTE;
    this.used += length + 2;
    return true;
  }

  storedIfPlain({ bytes, offset, length, encoding }: StoredText): boolean {
    return (
      encoding === 'utf8' && length > 0 && this.quotedIfPlain(bytes.pageAt(offset), offset % bytes.pageSize, length)
    );
  }

  flush(): void {
    const { used } = this;
    this.used = 0;
    if (used > 0) this.write(this.buffer.subarray(0, used));
  }

  private encode(text: string): void {
    let rest = text;
    for (;;) {
      const { read, written } = encoder.encodeInto(rest, this.buffer.subarray(this.used));
      this.used += written;
      if (read === rest.length) return;
      rest = rest.slice(read);
      this.flush();
    }
  }

  private reserve(length: number): void {
    if (this.used + length > BUFFER_SIZE) this.flush();
  }
}
