import { quote } from '../../../bytes/format';
import type { TextCursor, ValueReader } from './cursor';

/** Java's bytes are signed. */
const MIN_BYTE = -128;
const MAX_BYTE = 255;
const MAX_QUOTED_LENGTH = 20;

const CAST = String.raw`(?:\(\s*s?byte\s*\)\s*)?`;
const NUMBER = String.raw`${CAST}(?:(?:0[xX]|&H|\$)([\da-fA-F]{1,2})|(-?\d+))(?:u?y|u8)?(?![\w.])`;
const COMMENT = String.raw`//[^\n]*|/\*[^*]*\*/`;
const SEPARATOR = String.raw`(?:[\s,;]|${COMMENT}|_(?=\s)|\\[nr]){1,200}`;
const PAIR = String.raw`([\da-fA-F]{2})(?!\w)`;
/** A `.reg` file ends its lines with a backslash. */
const PAIR_SEPARATOR = String.raw`(?:[-:]|,\\\s+|,\s*|\s+)`;

/** How a list starts: with more items than a date, an address or a version has. */
export const NUMBERS_START = String.raw`(?<![\w.-])(?:${CAST}(?:0[xX][\da-fA-F]{1,2}|&H[\dA-F]{1,2}|-?0?\d{1,3})(?:u?y|u8)?[\s,]{1,40}){12}`;
export const PAIRS_START = String.raw`(?<!\w)(?:[\da-fA-F]{2}${PAIR_SEPARATOR}){8}`;

const SYNTAXES = {
  numbers: { item: new RegExp(NUMBER, 'y'), separator: new RegExp(SEPARATOR, 'y') },
  pairs: { item: new RegExp(PAIR, 'y'), separator: new RegExp(PAIR_SEPARATOR, 'y') },
};

/** Reads a list with an item for each byte: an array literal, a JSON array, or hex pairs as in a `.reg` file. */
export class NumberReader implements ValueReader {
  end: number;
  stopped = false;
  fault?: string;
  private readonly hasOctals: boolean;

  constructor(
    private readonly cursor: TextCursor,
    public offset: number,
    private readonly syntax: keyof typeof SYNTAXES,
  ) {
    this.end = offset;
    // In C a leading zero makes a number octal, but tools also pad decimals to three digits.
    this.hasOctals = /\b0[1-3][0-7]{2}\b/.test(cursor.match(/[\d\s,]{0,1024}/y, offset)?.[0] ?? '');
  }

  read(target: Uint8Array): Uint8Array {
    const { cursor } = this;
    const { item, separator } = SYNTAXES[this.syntax];
    let filled = 0;
    while (filled < target.length && !this.stopped) {
      const match = cursor.match(item, this.offset);
      if (!match) {
        this.stopped = true;
        break;
      }
      const value = this.numberIn(match);
      if (value < MIN_BYTE || value > MAX_BYTE) {
        this.fault = `${quote(match[0], MAX_QUOTED_LENGTH)} is no byte, so decoding stops here.`;
        this.stopped = true;
        break;
      }
      target[filled++] = value;
      this.end = this.offset + match[0].length * cursor.unit;
      this.offset = cursor.after(separator, this.end);
      this.stopped = this.offset === this.end;
    }
    return target.subarray(0, filled);
  }

  private numberIn([, hexDigits, digits]: RegExpExecArray): number {
    if (hexDigits) return parseInt(hexDigits, 16);
    return parseInt(digits, this.hasOctals && digits[0] === '0' ? 8 : 10);
  }
}
