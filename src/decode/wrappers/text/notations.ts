import type { TextCursor, ValueReader } from './cursor';
import { type Alphabet, BASE64, DigitReader, EMBEDDED_BASE64, EMBEDDED_HEX } from './digit-reader';
import { DumpReader, dumpStyleAt } from './dump-reader';
import { DUMP_START } from './dump-style';
import { EscapeReader } from './escape-reader';
import { NumberReader, NUMBERS_START, PAIRS_START } from './number-reader';

/** Where a value may start in a text. */
export interface Site {
  cursor: TextCursor;
  offset: number;
  /** It ends here at the latest. */
  limit: number;
}

/** One way to write bytes as text. */
export interface Notation {
  name: string;
  /** A pattern for the first characters of a value. */
  start: string;
  open(site: Site): ValueReader | undefined;
  /**
   * Whether the text `before` a value shows that it is bytes. Otherwise a value counts only if it has a known format.
   */
  isEvident?(before: string, site: Site): boolean;
}

/** No encoder breaks lines shorter than this. */
export const MIN_ENCODED_LINE = 40;
/** How much of the text before a value is read, for its name and for what encloses it. */
const CONTEXT_CHARACTERS = 256;
/** A list of hex numbers with less text than this before it is evidently what the text is about. */
const MAX_LIST_PREFIX = 16;
const ZERO_ESCAPE = String.raw`\\(?:x00|0|u0000)`;
/** With the characters of any escape. */
const BASE64_DIGIT = String.raw`[A-Za-z\d+/%\\&#;]`;
const BASE64_FIRST = String.raw`(?=[A-Za-z\d+/]|%2[BbFf]|\\+(?:/|u002[BbFf])|&#)`;
/**
 * A word starts after a character that is not a digit, or after an escape such as `\n` or `%20`, though that ends in
 * one.
 */
const WORD_START = String.raw`(?:(?<![A-Za-z\d+/\\%#])|(?<=\\[nrtx]|%(?!2[BbFf])[\dA-Fa-f]{2}|\\u(?!002[BbFf])[\dA-Fa-f]{4}))`;
const LINE_BREAK = String.raw`(?:[ +]*[\r\n]|["']\s*[+&.|\r\n])`;

/**
 * Logs and JSON hold hashes and tokens by the million, so this pattern is choosy. It takes a value with one of the
 * known `starts`, or one of at least 24 digits that is long (96 digits), has the `zeros` of a header, or fills a line.
 */
function worthDecoding(digit: string, zeros: string, starts: string): string {
  return `${starts}|(?=${digit}{24})(?:${digit}{96}|${digit}{0,96}?${zeros}|${digit}{${MIN_ENCODED_LINE},96}(?=${LINE_BREAK}))`;
}

const BYTE_ARRAY = /\b(?:s?byte|bytes|bytearray|char|u8|uint8_t|Uint8Array|Buffer)\b[^\n]{0,80}\s*[[{(]\s*$/i;
/** How a BinaryFormatter stream and gzip start, in base64 and in hex. */
const STREAM_START = /AAEAAAD|H4sI|(?:0x)?(?:0001000000|1[fF]8[bB]08)/y;

/** In the order in which they are tried at one place. */
const NOTATIONS: readonly Notation[] = [
  {
    name: 'hex-dump',
    start: DUMP_START,
    open({ cursor, offset }) {
      const style = dumpStyleAt(cursor, offset);
      return style && new DumpReader(cursor, offset, style);
    },
    isEvident: () => true,
  },
  ...['"', "'"].map((quote): Notation => ({
    name: 'escapes',
    start: String.raw`(?<=(?:^|[^\w\\]|\b(?:[bEN]|_binary))${quote})(?=(?:[^${quote}\\\r\n]|\\[^]){16})(?=(?:[^${quote}\\\r\n]|\\.){0,2048}?\\?${ZERO_ESCAPE})`,
    open: ({ cursor, offset }) => new EscapeReader(cursor, offset, quote),
    isEvident: () => true,
  })),
  {
    name: 'escapes',
    start: String.raw`(?<![^\s|=:])(?:\\{1,2}(?:x[\da-fA-F]{2}|[0-3][0-7]{2}|0\x01)\\|%00%01%00)`,
    open: ({ cursor, offset }) => new EscapeReader(cursor, offset),
    isEvident: () => true,
  },
  {
    name: 'hex',
    start: PAIRS_START,
    open: ({ cursor, offset }) => new NumberReader(cursor, offset, 'pairs'),
    isEvident: (before) => /hex(?:\(3\))?:$/.test(before),
  },
  {
    name: 'numbers',
    start: NUMBERS_START,
    open: ({ cursor, offset }) => new NumberReader(cursor, offset, 'numbers'),
    isEvident: (before, { cursor, offset }) =>
      BYTE_ARRAY.test(before) || (cursor.match(/0x/iy, offset) !== null && before.length < MAX_LIST_PREFIX),
  },
  {
    name: 'hex',
    // The known starts are those of gzip, zlib, and a stream's header in deflate's fixed codes.
    start: `${WORD_START}(?:0[xX])?(?:${worthDecoding('[\\da-fA-F]', '010{14}', '1[fF]8[bB]08|789[cC]|78[dD][aA]|6[23]6064')})`,
    open: (site) => digitsAt(site, EMBEDDED_HEX),
  },
  // A stream's header in the URL-safe alphabet.
  { name: 'base64', start: 'AAEAAAD_', open: (site) => digitsAt(site, BASE64) },
  {
    name: 'base64',
    // The known starts are those of a stream, gzip, zlib, a stream in raw deflate, and a stream in base64 twice.
    start: `${WORD_START}${BASE64_FIRST}(?:${worthDecoding(BASE64_DIGIT, 'AAAAAAAA', 'AAEAAAD|H4sI|e[JNA]\\w{22}|Y[2m]Bk|QUFF')})`,
    open: (site) => digitsAt(site, EMBEDDED_BASE64),
  },
];

/** No value starts inside a word. Testing that first rules out most positions before the slower patterns run. */
const BOUNDARY = String.raw`(?:(?<![A-Za-z\d])|(?<=\\[nrtx]|%\w\w|\\u\w{4}))`;
export const ANY_START = new RegExp(`${BOUNDARY}(?:${NOTATIONS.map(({ start }) => `(?:${start})`).join('|')})`, 'g');
const STARTS = NOTATIONS.map(({ start }) => new RegExp(start, 'y'));

export function mayHoldValue(text: string): boolean {
  return text.search(ANY_START) >= 0;
}

export function notationsAt({ cursor, offset }: Site): Notation[] {
  return NOTATIONS.filter((_, i) => cursor.match(STARTS[i], offset));
}

function digitsAt({ cursor, offset, limit }: Site, digits: Alphabet): ValueReader {
  const reader = (end: number): DigitReader => new DigitReader(cursor, digits, offset, { limit: end });
  const whole = reader(limit);
  const isEnclosed =
    whole.isInPsqlTable || /(?:>|CDATA\[|["']|\\u0022)(?:\s|\\[nrt]|&#\w+;)*$/.test(textBefore(cursor, offset));
  return isEnclosed ? whole : reader(Math.min(limit, endOfBareValue(cursor, offset, digits)));
}

export function textBefore(cursor: TextCursor, offset: number): string {
  return cursor.decoded(Math.max(cursor.text.start, offset - CONTEXT_CHARACTERS * cursor.unit), offset);
}

/**
 * Where a value ends that no quote or element encloses, as in a row of a query's result. It goes on over a line
 * break only after a full line, into a line that holds nothing else.
 */
function endOfBareValue(cursor: TextCursor, offset: number, { name }: Alphabet): number {
  const endsLine = (at: number): boolean => cursor.match(/[ \t]*(?:[\r\n]|$)/y, at) !== null;
  let end = skipAll(cursor, name === 'hex' ? /[\da-fA-FxX]+/y : /[\w+/=%\\#;-]+|&(?=#)/y, offset);
  const width = end - offset;
  if (width < MIN_ENCODED_LINE * cursor.unit || !endsLine(end)) return end;
  for (;;) {
    const lineStart = skipAll(cursor, /\s+/y, end);
    const lineEnd = skipAll(cursor, name === 'hex' ? /[\da-fA-F]+/y : /[A-Za-z\d+/=]+/y, lineStart);
    const length = lineEnd - lineStart;
    if (!endsLine(lineEnd) || length === 0 || length > width || cursor.match(STREAM_START, lineStart)) return end;
    if (length < width) return lineEnd;
    end = lineEnd;
  }
}

/** The offset after as many matches of `pattern` as follow one another. */
function skipAll(cursor: TextCursor, pattern: RegExp, offset: number): number {
  for (;;) {
    const next = cursor.after(pattern, offset);
    if (next === offset) return offset;
    offset = next;
  }
}
