import { charactersAt, JOINT, type TextCursor, unitAt, type ValueReader } from './cursor';

/** What a character is, where it is not a digit. */
const SKIP = -1;
const PAD = -2;
const FOREIGN = -3;

export interface Alphabet {
  name: 'base64' | 'hex';
  bitsPerDigit: number;
  /** For each ASCII character, its value or what else it is. */
  values: Int8Array;
}

function alphabet(name: Alphabet['name'], bitsPerDigit: number, spellings: string[], skipped: string): Alphabet {
  const values = new Int8Array(128).fill(FOREIGN);
  for (const char of ` \t\r\n\f${skipped}`) values[char.charCodeAt(0)] = SKIP;
  for (const digits of spellings) [...digits].forEach((char, value) => (values[char.charCodeAt(0)] = value));
  if (name === 'base64') values['='.charCodeAt(0)] = PAD;
  return { name, bitsPerDigit, values };
}

const BASE62 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
export const BASE64 = alphabet('base64', 6, [`${BASE62}+/`, `${BASE62}-_`], '');
/** Among other text, where a dash or comma ends the value. */
export const EMBEDDED_BASE64 = alphabet('base64', 6, [`${BASE62}+/`], '');
export const HEX = alphabet('hex', 4, ['0123456789abcdef', '0123456789ABCDEF'], '-,:');
export const EMBEDDED_HEX = alphabet('hex', 4, ['0123456789abcdef', '0123456789ABCDEF'], '');

/** How XML, JSON, URLs and C spell a character. */
const ESCAPE = /^(?:&#x([\da-f]{1,4});|&#(\d{1,5});|\\{1,2}u([\da-f]{4})|%([\da-f]{2})|\\{1,3}([/nrtx]))/i;
/** No-break spaces, a stray byte-order mark and the like, as left by a copy from a web page. */
const UNICODE_SPACES = ['\xa0', '\u0085', '\u200b', '\u2028', '\u2029', '\u202f', '\u3000', '\ufeff'];

const LONGEST_WORD = 16;

/** psql breaks base64 after 76 digits, and marks the break with a plus sign, which is a digit too. */
const PSQL_LINE = 76;
const PSQL_BREAK = / *\+(?:\|[^\r\n]*)? *\r?\n[ |]*/y;
const PSQL_LINES =
  /[A-Za-z\d+/]{76} *\+(?:\|[^\r\n]*)? *\r?\n[ |]*(?:[A-Za-z\d+/]{76} *\+|[A-Za-z\d+/=]{4,76}(?![\w+/=]))/y;

/** Turns base64 or hex text into bytes, a chunk at a time, until a foreign character. */
export class DigitReader implements ValueReader {
  /** The next character to read. */
  offset: number;
  /** After the last digit or padding. */
  end: number;
  stopped = false;
  /** The last byte, and whether padding came after it. */
  lastByte = -1;
  padded = false;
  readonly isInPsqlTable: boolean;
  /** Whether short runs of digits stand between spaces, as words do. */
  hasWords = false;
  private digitsInWord = 0;
  private digitsInLine = 0;
  private pending = 0;
  private pendingBits = 0;
  private charLength = 0;

  constructor(
    private readonly cursor: TextCursor,
    private readonly digits: Alphabet,
    start: number,
    /** `several` lets another value follow the padding, as in a file with one on each line. */
    private readonly options: { several?: boolean; limit?: number } = {},
  ) {
    this.offset = this.end = start;
    this.isInPsqlTable = digits.name === 'base64' && cursor.match(PSQL_LINES, start) !== null;
  }

  /** Whether the last digit is one that makes no byte. */
  get hasStrayDigit(): boolean {
    return this.pendingBits >= this.digits.bitsPerDigit;
  }

  /** Fills `target` as far as the text goes, and returns the part that it filled. */
  read(target: Uint8Array): Uint8Array {
    const { values, bitsPerDigit, name } = this.digits;
    const { several = false, limit = Infinity } = this.options;
    const pause = this.offset + target.length * 64;
    let filled = 0;
    while (filled < target.length && !this.stopped && this.offset < pause) {
      if (this.isInPsqlTable && this.digitsInLine === PSQL_LINE && !this.passOver(PSQL_BREAK)) break;
      const code = this.offset < limit ? this.character() : -1;
      const value = code < 0 || code > 127 ? FOREIGN : values[code];
      if (value >= 0 && (!this.padded || several)) {
        this.padded = false;
        this.digitsInLine++;
        this.digitsInWord++;
        this.pending = (this.pending << bitsPerDigit) | value;
        if ((this.pendingBits += bitsPerDigit) >= 8) target[filled++] = this.pending >> (this.pendingBits -= 8);
        this.end = this.offset + this.charLength;
      } else if (value === PAD) {
        this.padded = true;
        this.pendingBits = 0;
        this.end = this.offset + this.charLength;
      } else if (name === 'hex' && (code | 0x20) === 0x78 && this.pendingBits === 4 && (this.pending & 15) === 0) {
        this.pendingBits = 0; // That zero began "0x".
      } else if (value !== SKIP || this.isInPsqlTable) {
        const isQuote = (code === 0x22 || code === 0x27) && !this.padded;
        this.stopped = !isQuote || !this.passOver(JOINT);
        continue;
      } else {
        this.hasWords ||=
          code === 0x20 &&
          !this.padded &&
          this.digitsInWord > 0 &&
          this.digitsInWord < LONGEST_WORD &&
          this.isDigitNext();
        this.digitsInWord = 0;
      }
      this.offset += this.charLength;
    }
    if (filled > 0) this.lastByte = target[filled - 1];
    return target.subarray(0, filled);
  }

  private isDigitNext(): boolean {
    const { bytes, text } = this.cursor;
    return this.digits.name === 'base64' && this.digits.values[unitAt(bytes, text, this.offset + this.charLength)] >= 0;
  }

  /** Goes on after `joint`, or stops where there is none. */
  private passOver(joint: RegExp): boolean {
    const next = this.cursor.after(joint, this.offset);
    this.stopped = next === this.offset;
    this.offset = next;
    this.digitsInLine = 0;
    return !this.stopped;
  }

  /** The character at `offset` with any escape undone, or -1 at the end. Sets `charLength`. */
  private character(): number {
    const { bytes, text, unit } = this.cursor;
    const code = unitAt(bytes, text, this.offset);
    this.charLength = unit;
    if (code < 128 && code !== 0x26 && code !== 0x5c && code !== 0x25) return code;
    const ahead = charactersAt(bytes, text, this.offset, 8);
    const escape = ESCAPE.exec(ahead);
    if (escape) {
      this.charLength *= escape[0].length;
      if (escape[5]) return escape[5] === '/' ? 0x2f : 0x20;
      return escape[2] ? Number(escape[2]) : parseInt(escape[1] ?? escape[3] ?? escape[4], 16);
    }
    for (const space of UNICODE_SPACES) {
      const spelled = text.encoding === 'utf8' ? String.fromCharCode(...new TextEncoder().encode(space)) : space;
      if (!ahead.startsWith(spelled)) continue;
      this.charLength *= spelled.length;
      return 0x20;
    }
    return code;
  }
}
