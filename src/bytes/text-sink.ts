import { hexByte } from './format';
import type { StoredText } from './stored-text';

const SIZE = 1 << 16;
/** Up to this many characters, a loop is quicker than a call to the encoder. */
const SHORT = 64;
const MAX_PHRASES = 1 << 16;
const [NEWLINE, QUOTE, ZERO] = [0x0a, 0x22, 0x30];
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
  encoded.forEach((byte, i) => (words[i >> 2] |= byte << (8 * (i & 3))));
  return { text, length: encoded.length, words };
}

/** The phrase that `spell` makes of each name. */
export class Phrases {
  private readonly known = new Map<string, Phrase>();

  constructor(private readonly spell: (name: string) => string) {}

  of(name: string): Phrase {
    let found = this.known.get(name);
    if (found) return found;
    if (this.known.size === MAX_PHRASES) this.known.clear();
    this.known.set(name, (found = phrase(this.spell(name))));
    return found;
  }
}

/** Whether all four bytes stand for themselves between quotes: each is from 0x20 to 0x7E, and no quote or backslash. */
function isPlain(word: number): boolean {
  const quotes = word ^ 0x22222222;
  const backslashes = word ^ 0x5c5c5c5c;
  // A top bit shows a byte that is too high, too low, or has become zero.
  return (
    ((word | (word + 0x01010101) | (word - 0x20202020) | (quotes - 0x01010101) | (backslashes - 0x01010101)) &
      0x80808080) ===
    0
  );
}

/** Gathers text as bytes. For millions of short lines, making a JavaScript string of each costs several times more. */
export class TextSink {
  private readonly buffer = new Uint8Array(SIZE);
  private readonly view = new DataView(this.buffer.buffer);
  private used = 0;

  constructor(private readonly write: Write) {}

  add(text: string): void {
    const { length } = text;
    if (length > SHORT) return this.encode(text);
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
    if (length + 3 > SIZE) return this.encode(text);
    this.reserve(length + 3);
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
    this.reserve(count + 3);
    for (let i = 0; i < count; i += 4) this.view.setInt32(this.used + i, 0x20202020);
    this.used += count;
  }

  /** As JavaScript writes it, and -0 with its sign. */
  number(value: number): void {
    if (value === 0) return this.add(Object.is(value, -0) ? '-0' : '0');
    if ((value | 0) !== value || value < 0) return this.add(String(value));
    this.reserve(10);
    const { buffer } = this;
    let rest = value | 0;
    let at = this.used;
    for (let power = 1; power < 1e9 && power * 10 <= rest; power = (power * 10) | 0) at++;
    this.used = at + 1;
    while (rest > 0) {
      const tenth = (rest / 10) | 0;
      buffer[at--] = ZERO + rest - 10 * tenth;
      rest = tenth;
    }
  }

  hex(value: number, digits: number): void {
    this.reserve(digits);
    const { buffer, view, used } = this;
    const pairs = HEX_PAIRS;
    let left = digits;
    for (let rest = value | 0; left >= 2; left -= 2, rest >>>= 8) {
      if (digits - left === 8) rest = (value / 2 ** 32) | 0;
      view.setUint16(used + left - 2, pairs[rest & 0xff]);
    }
    if (left === 1) buffer[used] = pairs[(digits <= 8 ? value >>> (4 * digits - 4) : value / 16 ** (digits - 1)) & 15];
    this.used += digits;
  }

  /** Copies text that needs no decoding and no escape, in quotes. Returns false, having written nothing, for any other. */
  quotedIfPlain(source: DataView, offset: number, length: number): boolean {
    if (length + 5 > SIZE || offset + length + 3 > source.byteLength) return false;
    this.reserve(length + 5);
    const { buffer, view, used } = this;
    for (let done = 0; done < length; done += 4) {
      let word = source.getInt32(offset + done, true);
      // Spaces stand in for what lies beyond the text.
      if (done + 4 > length) word = (word & ~(-1 << (8 * (length - done)))) | (0x20202020 << (8 * (length - done)));
      if (!isPlain(word)) return false;
      view.setInt32(used + 1 + done, word, true);
    }
    buffer[used] = buffer[used + length + 1] = QUOTE;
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
    for (let rest = text; ; this.flush()) {
      const { read, written } = encoder.encodeInto(rest, this.buffer.subarray(this.used));
      this.used += written;
      if (read === rest.length) return;
      rest = rest.slice(read);
    }
  }

  private reserve(length: number): void {
    if (this.used + length > SIZE) this.flush();
  }
}
