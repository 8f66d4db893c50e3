import { hexByte } from '../bytes/format';
import { writeBytes } from './terminal';

const SIZE = 1 << 18;
const QUOTE = 0x22;
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) => Buffer.from(hexByte(byte)).readUInt16BE());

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

/** Builds output as bytes. For millions of short lines, making a JavaScript string of each costs several times more. */
export class ByteLines {
  private readonly buffer = Buffer.alloc(SIZE);
  private readonly view = new DataView(this.buffer.buffer, this.buffer.byteOffset, SIZE);
  private used = 0;

  /** For short, fixed text. */
  ascii(text: string): void {
    this.reserve(text.length);
    const { buffer, used } = this;
    for (let i = 0; i < text.length; i++) buffer[used + i] = text.charCodeAt(i);
    this.used += text.length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    if (3 * text.length > SIZE) writeBytes(Buffer.from(text));
    else this.used += this.buffer.write(text, this.used);
  }

  byte(code: number): void {
    this.reserve(1);
    this.buffer[this.used++] = code;
  }

  decimal(value: number): void {
    if (value >= 2 ** 31) return this.ascii(String(value));
    this.reserve(10);
    const { buffer } = this;
    let at = this.used;
    for (let rest = value | 0; rest >= 10; rest = (rest / 10) | 0) at++;
    this.used = at + 1;
    for (let rest = value | 0; rest > 0 || at === this.used - 1; rest = (rest / 10) | 0)
      buffer[at--] = 0x30 + (rest % 10);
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

  flush(): void {
    writeBytes(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  private reserve(length: number): void {
    if (this.used + length > SIZE) this.flush();
  }
}
