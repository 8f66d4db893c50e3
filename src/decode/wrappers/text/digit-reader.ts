import { charactersAt, CONCATENATION, type TextCursor, unitAt, type ValueReader } from './cursor';

/** What a character is, where it is not a digit. */
const SKIP = -1;
const PAD = -2;
const FOREIGN = -3;

const enum Char {
  Space = 0x20,
  Quote = 0x22,
  Percent = 0x25,
  Ampersand = 0x26,
  Apostrophe = 0x27,
  Slash = 0x2f,
  UpperX = 0x58,
  Backslash = 0x5c,
  LowerX = 0x78,
}
const ASCII_COUNT = 128;
/** `read` returns after this many bytes of text for each byte of its target, even if they were all white space. */
const MAX_TEXT_PER_BYTE = 64;

export interface Alphabet {
  name: 'base64' | 'hex';
  bitsPerDigit: number;
  /** For each ASCII character, its value or what else it is. */
  values: Int8Array;
}

function alphabet(name: Alphabet['name'], bitsPerDigit: number, digitSets: string[], skipped: string): Alphabet {
  const values = new Int8Array(ASCII_COUNT).fill(FOREIGN);
  for (const char of ` \t\r\n\f${skipped}`) values[char.charCodeAt(0)] = SKIP;
  for (const digits of digitSets) {
    for (let value = 0; value < digits.length; value++) values[digits.charCodeAt(value)] = value;
  }
  if (name === 'base64') values['='.charCodeAt(0)] = PAD;
  return { name, bitsPerDigit, values };
}

const BASE62 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
export const BASE64 = alphabet('base64', 6, [`${BASE62}+/`, `${BASE62}-_`], '');
/** Among other text, where a dash or comma ends the value. */
export const EMBEDDED_BASE64 = alphabet('base64', 6, [`${BASE62}+/`], '');
export const HEX = alphabet('hex', 4, ['0123456789abcdef', '0123456789ABCDEF'], '-,:');
export const EMBEDDED_HEX = alphabet('hex', 4, ['0123456789abcdef', '0123456789ABCDEF'], '');

/** How XML, JSON, URLs and C escape a character. */
const ESCAPE = /^(?:&#x([\da-f]{1,4});|&#(\d{1,5});|\\{1,2}u([\da-f]{4})|%([\da-f]{2})|\\{1,3}([/nrtx]))/i;
const MAX_ESCAPE_LENGTH = 8;
/** No-break spaces, a stray byte-order mark and the like, as left by a copy from a web page. */
const UNICODE_SPACES = ['\xa0', '\u0085', '\u200b', '\u2028', '\u2029', '\u202f', '\u3000', '\ufeff'];

/** A run of digits between spaces that is shorter than this may be a word. */
export const MAX_WORD_LENGTH = 16;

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
  /** The bits that have been read and make no whole byte yet, and how many they are. */
  private pending = 0;
  private pendingBits = 0;
  private charLength = 0;

  constructor(
    private readonly cursor: TextCursor,
    private readonly digits: Alphabet,
    start: number,
    /** `allowsSeveral` lets another value follow the padding, as in a file with one on each line. */
    private readonly options: { allowsSeveral?: boolean; limit?: number } = {},
  ) {
    this.offset = start;
    this.end = start;
    this.isInPsqlTable = digits.name === 'base64' && cursor.match(PSQL_LINES, start) !== null;
  }

  /** Whether the last digit is one that makes no byte. */
  get hasStrayDigit(): boolean {
    return this.pendingBits >= this.digits.bitsPerDigit;
  }

  /** Fills `target` as far as the text goes, and returns the part that it filled. */
  read(target: Uint8Array): Uint8Array {
    const { values, bitsPerDigit, name } = this.digits;
    const { allowsSeveral = false, limit = Infinity } = this.options;
    const pause = this.offset + target.length * MAX_TEXT_PER_BYTE;
    let filled = 0;
    while (filled < target.length && !this.stopped && this.offset < pause) {
      if (this.isInPsqlTable && this.digitsInLine === PSQL_LINE && !this.skipOrStop(PSQL_BREAK)) break;
      const code = this.offset < limit ? this.character() : -1;
      const value = code < 0 || code >= ASCII_COUNT ? FOREIGN : values[code];
      if (value >= 0 && (!this.padded || allowsSeveral)) {
        this.padded = false;
        this.digitsInLine++;
        this.digitsInWord++;
        this.pending = (this.pending << bitsPerDigit) | value;
        this.pendingBits += bitsPerDigit;
        if (this.pendingBits >= 8) {
          this.pendingBits -= 8;
          target[filled++] = this.pending >> this.pendingBits;
        }
        this.end = this.offset + this.charLength;
      } else if (value === PAD) {
        this.padded = true;
        this.pendingBits = 0;
        this.end = this.offset + this.charLength;
      } else if (name === 'hex' && this.endsHexPrefix(code)) {
        this.pendingBits = 0;
      } else if (value !== SKIP || this.isInPsqlTable) {
        const isQuote = code === Char.Quote || code === Char.Apostrophe;
        if (isQuote && !this.padded) this.skipOrStop(CONCATENATION);
        else this.stopped = true;
        continue;
      } else {
        if (code === Char.Space) this.hasWords ||= this.isBetweenWords();
        this.digitsInWord = 0;
      }
      this.offset += this.charLength;
    }
    if (filled > 0) this.lastByte = target[filled - 1];
    return target.subarray(0, filled);
  }

  /** Whether this is the x of "0x", so that the zero before it was not a digit. */
  private endsHexPrefix(code: number): boolean {
    return (code === Char.LowerX || code === Char.UpperX) && this.pendingBits === 4 && (this.pending & 0xf) === 0;
  }

  /** At a space: whether a short run of base64 digits ends here, and another starts. */
  private isBetweenWords(): boolean {
    if (this.digits.name !== 'base64' || this.padded) return false;
    if (this.digitsInWord === 0 || this.digitsInWord >= MAX_WORD_LENGTH) return false;
    const { bytes, text } = this.cursor;
    return this.digits.values[unitAt(bytes, text, this.offset + this.charLength)] >= 0;
  }

  /** Skips a match of `pattern`, or stops the reader where there is none. Returns whether reading goes on. */
  private skipOrStop(pattern: RegExp): boolean {
    const next = this.cursor.after(pattern, this.offset);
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
    if (code < ASCII_COUNT && code !== Char.Ampersand && code !== Char.Backslash && code !== Char.Percent) return code;
    const ahead = charactersAt(bytes, text, this.offset, MAX_ESCAPE_LENGTH);
    const escape = ESCAPE.exec(ahead);
    if (escape) {
      this.charLength *= escape[0].length;
      const [, xmlHex, xmlDecimal, unicodeHex, urlHex, letter] = escape;
      // \n, \r, \t and the \x before hex digits are all skipped, as a space is.
      if (letter) return letter === '/' ? Char.Slash : Char.Space;
      return xmlDecimal ? Number(xmlDecimal) : parseInt(xmlHex ?? unicodeHex ?? urlHex, 16);
    }
    for (const space of UNICODE_SPACES) {
      const encoded = text.encoding === 'utf8' ? String.fromCharCode(...new TextEncoder().encode(space)) : space;
      if (!ahead.startsWith(encoded)) continue;
      this.charLength *= encoded.length;
      return Char.Space;
    }
    return code;
  }
}
