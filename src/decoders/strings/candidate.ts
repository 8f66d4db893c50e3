import { decodeText, encodeUtf8, type Encoding, unitSize, utf8Width } from '../../bytes/encodings';
import { type Form, terminatorLength } from './forms';
import { ASCII_PAIR_WEIGHTS, ASCII_WEIGHTS, INVALID, NOT_TEXT, openingBytes, type Weigh, weigherOf } from './weights';

/** Of a longer string only the start is weighed. */
export const WEIGHED_BYTES = 1 << 14;

/** Reads what would be a string of one form at any position in a window of the input. */
export class Candidate {
  // The last string that was measured, as positions in the window.
  textStart = 0;
  textEnd = 0;
  end = 0;
  declared = 0;
  /** Of the text that `seek` last found. */
  weight = 0;

  readonly unit: number;
  private readonly encoding: Encoding;
  private readonly weigh: Weigh;
  private readonly opens: Uint8Array;
  private readonly width: number;
  private readonly littleEndian: boolean;
  private readonly scale: number;
  private readonly terminator: number;
  private readonly countsUtf8: boolean;
  private readonly isPlainUtf8: boolean;
  private data: Uint8Array = new Uint8Array(0);
  private view: DataView = new DataView(new ArrayBuffer(0));
  /** The input's end, which may lie beyond the window's. */
  private limit = 0;

  constructor(form: Form) {
    this.unit = unitSize(form.encoding);
    this.encoding = form.encoding;
    this.weigh = weigherOf(form.encoding);
    this.opens = openingBytes(form.encoding);
    this.width = form.prefix.width;
    this.littleEndian = form.prefix.littleEndian;
    this.scale = form.unit === 'chars' ? this.unit : 1;
    this.terminator = terminatorLength(form);
    this.isPlainUtf8 = form.encoding === 'utf8' && !form.terminated;
    this.countsUtf8 = form.unit === 'chars' && form.encoding === 'utf8';
  }

  /** Whether only the start of the measured string is weighed. */
  get isLong(): boolean {
    return this.textEnd - this.textStart > WEIGHED_BYTES;
  }

  over(data: Uint8Array, limit: number): this {
    this.data = data;
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
    this.limit = limit;
    return this;
  }

  /** Reads the prefix at `at`. False where it gives no text, or more than the input holds. */
  measure(at: number): boolean {
    const { data, width } = this;
    if (at + width >= data.length) return false;
    let declared = data[at];
    let start = at + 1;
    if (width === 0) {
      if (declared >= 0x80) {
        declared &= 0x7f;
        for (let shift = 7, byte = 0x80; byte >= 0x80; shift += 7) {
          byte = start < data.length ? data[start++] : 0;
          // A writer never ends on an empty group.
          if (byte === 0 || (shift === 28 && byte > 7)) return false;
          declared |= (byte & 0x7f) << shift;
        }
      }
    } else if (width === 2) {
      declared = this.littleEndian ? declared | (data[at + 1] << 8) : (declared << 8) | data[at + 1];
      start = at + 2;
    } else if (width === 4) {
      declared = this.littleEndian
        ? declared | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24)
        : (declared << 24) | (data[at + 1] << 16) | (data[at + 2] << 8) | data[at + 3];
      start = at + 4;
    }
    const length = declared * this.scale;
    if (declared <= 0 || length > this.limit - start - this.terminator || (length & (this.unit - 1)) !== 0)
      return false;
    this.declared = declared;
    this.textStart = start;
    this.textEnd = this.countsUtf8 ? this.afterCharacters(start, declared) : start + length;
    this.end = this.textEnd + this.terminator;
    return this.textEnd > start && this.end <= this.limit;
  }

  /** The first position in [at, stop) that holds a string with text, or `stop`. Sets `weight`. */
  seek(at: number, stop: number, gapStart: number): number {
    const { data, opens, width } = this;
    for (; at < stop; at++) {
      const first = data[at];
      const isOneByte = width === 1 || (width === 0 && first < 0x80);
      if (isOneByte && (first === 0 || (at + 1 < data.length && opens[data[at + 1]] === 0))) continue;
      if (!isOneByte && width === 0 && this.unit === 1) {
        let last = at + 1;
        while (last < at + 4 && last + 1 < data.length && data[last] >= 0x80) last++;
        if (this.isFalseLongPrefix(last)) {
          // The high bytes between start prefixes that end in the same place.
          if (data[last] < 0x80) at = Math.min(last, stop) - 1;
          continue;
        }
      }
      // Most of a scan is short ASCII strings, so they are measured and weighed right here.
      const end = at + 1 + first;
      if (this.isPlainUtf8 && isOneByte && end <= data.length) {
        const i = this.weighAscii(at + 1, end);
        if (i === end) {
          this.declared = first;
          this.textStart = at + 1;
          this.textEnd = this.end = end;
          return at;
        }
        if (opens[data[i]] === 0 && data[i] !== 0) continue;
      }
      // Inside unprefixed text every position gives a long length, and weighing each would take quadratic time.
      const before = at + 2 - 6 * this.unit;
      if (width === 2 && first !== 0 && data[at + 1] !== 0 && before >= gapStart && this.hasTextAt(before)) continue;
      if (
        !this.measure(at) ||
        opens[data[this.textStart]] === 0 ||
        (this.declared > 255 && this.hasTextBefore(gapStart))
      )
        continue;
      if ((this.weight = this.textWeight()) !== NOT_TEXT) return at;
    }
    return at;
  }

  /** Sets `weight` to that of the ASCII text from `at` on, and returns where it ends. */
  private weighAscii(at: number, end: number): number {
    const { data, view } = this;
    // In locals, since a bundle's module constants are read again on each use.
    const weights = ASCII_WEIGHTS;
    const pairs = ASCII_PAIR_WEIGHTS;
    const invalid = INVALID | 0;
    let sum = 0;
    for (; at + 4 <= end; at += 4) {
      const word = view.getInt32(at, true);
      const weight = pairs[word & 0xffff] + pairs[word >>> 16];
      if (weight < invalid) break;
      sum = (sum + weight) | 0;
    }
    for (; at < end; at++) {
      const weight = weights[data[at]];
      if (weight === invalid) break;
      sum = (sum + weight) | 0;
    }
    this.weight = sum;
    return at;
  }

  /**
   * A high byte before a short string makes a long prefix of the string's own. Such text would run through the
   * bytes just after the short string, so a look there refutes it without weighing anything. `last` is the prefix's last byte.
   */
  private isFalseLongPrefix(last: number): boolean {
    const { data, opens } = this;
    if (last + 128 >= data.length) return false;
    if (data[last] >= 0x80 || opens[data[last + 1]] === 0) return true;
    for (let i = last + 1 + data[last], stop = Math.min(i + 12, last + 127); i < stop; i++)
      if (data[i] < 0x80 && opens[data[i]] === 0) return true;
    return false;
  }

  /** The weight of the measured string's text, or NOT_TEXT. */
  textWeight(): number {
    const { data, textStart, unit } = this;
    let { textEnd } = this;
    if (this.isLong || this.end > data.length) {
      return this.weigh(data, textStart, Math.min(data.length, textStart + WEIGHED_BYTES), true);
    }
    if (this.terminator > 0) {
      if (data[textEnd] !== 0 || data[textEnd + unit - 1] !== 0) return NOT_TEXT;
    } else if (data[textEnd - 1] === 0 && data[textEnd - unit] === 0 && textEnd - textStart > 2 * unit) {
      textEnd -= unit; // Some writers count a terminator as part of the text.
    }
    return this.weigh(data, textStart, textEnd, false);
  }

  /** How much the measured string's prefix and terminator add: short lengths and zero bytes are unlikely in noise. */
  frameWeight(at: number): number {
    const { declared } = this;
    const width = this.textStart - at;
    const significant = declared < 0x100 ? 1 : declared < 0x10000 ? 2 : 3;
    const zeros = (this.width === 0 ? 0 : width - significant) + this.terminator;
    const lengthBits = 32 - Math.clz32(declared + 7);
    return 70 - 10 * lengthBits + 40 * zeros;
  }

  /** Whether the measured UTF-16 text starts with two characters that noise hardly ever gives. */
  startsPlainly(): boolean {
    return this.weigh(this.data, this.textStart, Math.min(this.textEnd, this.textStart + 4), true) >= 100;
  }

  /** Whether a few characters of text start at `at`. */
  hasTextAt(at: number): boolean {
    const { data, unit } = this;
    const to = at + 6 * unit;
    if (at < 0 || to > data.length) return false;
    for (let i = at; unit === 1 && i < to; i++) if (this.opens[data[i]] === 0 && data[i] < 0x80) return false;
    // Spaces or any other filler that pad a field are no text.
    let isFiller = true;
    for (let i = at + 2; isFiller && i < at + 6; i++) isFiller = data[i] === data[i - 2];
    if (isFiller) return false;
    for (let skipped = 0; unit === 1 && skipped < 2 && (data[at] & 0xc0) === 0x80; skipped++) at++;
    return this.weigh(data, at, at + 2 * unit, true) >= 0 && this.weigh(data, at, to, true) >= (unit === 1 ? 60 : 40);
  }

  /** Whether the measured string's prefix is itself the end of some text that starts at `from` or later. */
  hasTextBefore(from: number): boolean {
    const start = this.textStart - 6 * this.unit;
    return start >= from && this.hasTextAt(start);
  }

  /** `tail` may start in the middle of a character, and end in a terminator that the length counts. */
  isEndOfText(tail: Uint8Array): boolean {
    const { unit } = this;
    let from = 0;
    while (
      from < 4 &&
      (unit === 1 ? (tail[from] & 0xc0) === 0x80 : this.weigh(tail, from, from + 2, true) === NOT_TEXT)
    )
      from += unit;
    return this.weigh(tail, from, tail.length - unit, true) !== NOT_TEXT;
  }

  /** Whether the measured string's text is well formed, however odd. Only a terminated form may hold zeros. */
  isWellFormed(): boolean {
    const { data, textStart, textEnd } = this;
    if (this.end > data.length || data.subarray(textEnd, this.end).some(Boolean)) return false;
    const text = decodeText(data.subarray(textStart, textEnd), this.encoding);
    if (text.includes('\0') && (this.terminator === 0 || text.startsWith('\0'))) return false;
    return !text.includes('\ufffd') || (this.unit === 1 && encodeUtf8(text).length === textEnd - textStart);
  }

  /** The bytes of an empty string at `at`, or 0 where there is none. */
  emptyAt(at: number): number {
    const length = (this.width || 1) + this.terminator;
    for (let i = 0; i < length; i++) if (at + i >= this.data.length || this.data[at + i] !== 0) return 0;
    return length;
  }

  /** Where `count` UTF-16 units of UTF-8 end; `start` where they cannot be followed. */
  private afterCharacters(start: number, count: number): number {
    const { data } = this;
    let at = start;
    while (count > 0 && at < data.length && data[at] >= 9 && at - start <= WEIGHED_BYTES) {
      const width = utf8Width(data[at]);
      if (width === 1 && data[at] >= 0x80) return start;
      at += width;
      count -= width === 4 ? 2 : 1;
    }
    return count === 0 ? at : start;
  }
}
