import type { Bytes } from '../bytes/bytes';
import type { Span } from '../decoders/node';
import { writeBytes } from './terminal';

const SIZE = 1 << 18;
const QUOTE = 0x22;
const HEX_DIGITS = Buffer.from('0123456789ABCDEF');
/** The bytes that stand for themselves between quotes. */
const IS_PLAIN = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= 0x20 && byte < 0x7f && byte !== QUOTE && byte !== 0x5c),
);

/** Builds output as bytes. For millions of short lines, making a JavaScript string of each costs several times more. */
export class ByteLines {
  private readonly buffer = Buffer.alloc(SIZE);
  private used = 0;

  /** For short, fixed text. */
  ascii(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.buffer[this.used + i] = text.charCodeAt(i);
    this.used += text.length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    if (3 * text.length > SIZE) writeBytes(Buffer.from(text));
    else this.used += this.buffer.write(text, this.used);
  }

  hex(value: number, digits: number): void {
    this.reserve(digits);
    const [low, high] = [value >>> 0, Math.floor(value / 2 ** 32)];
    for (let i = 0; i < digits; i++)
      this.buffer[this.used + digits - 1 - i] = HEX_DIGITS[((i < 8 ? low : high) >>> (4 * i)) & 15];
    this.used += digits;
  }

  /** Copies text that needs no decoding and no escape, in quotes. Returns false, having written nothing, for any other. */
  quotedIfPlain(bytes: Bytes, { offset, length }: Span): boolean {
    if (length + 2 > SIZE) return false;
    this.reserve(length + 2);
    const { buffer, used } = this;
    if (!bytes.copyWhile(IS_PLAIN, offset, length, buffer, used + 1)) return false;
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
