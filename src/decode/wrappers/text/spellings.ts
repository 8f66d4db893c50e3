import type { TextCursor, ValueReader } from './cursor';
import { type Alphabet, BASE64, DigitReader, EMBEDDED_BASE64, EMBEDDED_HEX } from './digit-reader';
import { DUMP_START } from './dump-layout';
import { dumpLayoutAt, DumpReader } from './dump-reader';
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
export interface Spelling {
  name: string;
  /** A pattern for the first characters of a value. */
  start: string;
  open(site: Site): ValueReader | undefined;
  /** Whether a value with this much text before it spells bytes, whatever they are. Others must hold a stream. */
  isEvident?(before: string, site: Site): boolean;
}

/** No encoder breaks lines shorter than this. */
const SHORTEST_LINE = 40;
const ZERO_ESCAPE = String.raw`\\(?:x00|0|u0000)`;
/** With the characters of any escape. */
const BASE64_DIGIT = String.raw`[A-Za-z\d+/%\\&#;]`;
const BASE64_FIRST = String.raw`(?=[A-Za-z\d+/]|%2[BbFf]|\\+(?:/|u002[BbFf])|&#)`;
/** An escape ends in a letter or digit, but no word goes on after it. */
const WORD_START = String.raw`(?:(?<![A-Za-z\d+/\\%#])|(?<=\\[nrtx]|%(?!2[BbFf])[\dA-Fa-f]{2}|\\u(?!002[BbFf])[\dA-Fa-f]{4}))`;
const LINE_BREAK = String.raw`(?:[ +]*[\r\n]|["']\s*[+&.|\r\n])`;

/**
 * Logs and JSON hold hashes and tokens by the million. A short value is worth decoding only if it has the zeros of a
 * header, or starts as a compressed stream does.
 */
function worthDecoding(digit: string, zeros: string, starts: string): string {
  return `${starts}|(?=${digit}{24})(?:${digit}{96}|${digit}{0,96}?${zeros}|${digit}{${SHORTEST_LINE},96}(?=${LINE_BREAK}))`;
}

const BYTE_ARRAY = /\b(?:s?byte|bytes|bytearray|char|u8|uint8_t|Uint8Array|Buffer)\b[^\n]{0,80}\s*[[{(]\s*$/i;
const STREAM_START = /AAEAAAD|H4sI|(?:0x)?(?:0001000000|1[fF]8[bB]08)/y;

/** In the order in which they are tried at one place. */
const SPELLINGS: readonly Spelling[] = [
  {
    name: 'hex-dump',
    start: DUMP_START,
    open({ cursor, offset }) {
      const layout = dumpLayoutAt(cursor, offset);
      return layout && new DumpReader(cursor, offset, layout);
    },
    isEvident: () => true,
  },
  ...['"', "'"].map((quote): Spelling => ({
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
      BYTE_ARRAY.test(before) || (!!cursor.match(/0x/iy, offset) && before.length < 16),
  },
  {
    name: 'hex',
    start: `${WORD_START}(?:0[xX])?(?:${worthDecoding('[\\da-fA-F]', '010{14}', '1[fF]8[bB]08|789[cC]|78[dD][aA]|6[23]6064')})`,
    open: (site) => digitsAt(site, EMBEDDED_HEX),
  },
  { name: 'base64', start: 'AAEAAAD_', open: (site) => digitsAt(site, BASE64) },
  {
    name: 'base64',
    start: `${WORD_START}${BASE64_FIRST}(?:${worthDecoding(BASE64_DIGIT, 'AAAAAAAA', 'AAEAAAD|H4sI|e[JNA]\\w{22}|Y[2m]Bk|QUFF')})`,
    open: (site) => digitsAt(site, EMBEDDED_BASE64),
  },
];

/** No value starts inside a word, and testing that first spares most positions the rest. */
const BOUNDARY = String.raw`(?:(?<![A-Za-z\d])|(?<=\\[nrtx]|%\w\w|\\u\w{4}))`;
export const ANY_START = new RegExp(`${BOUNDARY}(?:${SPELLINGS.map(({ start }) => `(?:${start})`).join('|')})`, 'g');
const STARTS = SPELLINGS.map(({ start }) => new RegExp(start, 'y'));

export function mayHoldValue(text: string): boolean {
  return text.search(ANY_START) >= 0;
}

export function spellingsAt({ cursor, offset }: Site): Spelling[] {
  return SPELLINGS.filter((_, i) => cursor.match(STARTS[i], offset));
}

function digitsAt({ cursor, offset, limit }: Site, digits: Alphabet): ValueReader {
  const reader = (end: number): DigitReader => new DigitReader(cursor, digits, offset, { limit: end });
  const whole = reader(limit);
  const isEnclosed =
    whole.isInPsqlTable || /(?:>|CDATA\[|["']|\\u0022)(?:\s|\\[nrt]|&#\w+;)*$/.test(textBefore(cursor, offset));
  return isEnclosed ? whole : reader(Math.min(limit, endOfBare(cursor, offset, digits)));
}

export function textBefore(cursor: TextCursor, offset: number): string {
  return cursor.decoded(Math.max(cursor.text.start, offset - 256 * cursor.unit), offset);
}

/**
 * Where a value ends that no quote or element encloses, as in a row of a query's result. It goes on over a line
 * break only after a full line, into a line that holds nothing else.
 */
function endOfBare(cursor: TextCursor, offset: number, { name }: Alphabet): number {
  const skip = (pattern: RegExp, from: number): number => {
    for (let next; (next = cursor.after(pattern, from)) > from;) from = next;
    return from;
  };
  const endsLine = (at: number): boolean => cursor.match(/[ \t]*(?:[\r\n]|$)/y, at) !== null;
  let end = skip(name === 'hex' ? /[\da-fA-FxX]+/y : /[\w+/=%\\#;-]+|&(?=#)/y, offset);
  const width = end - offset;
  for (let line = width; line === width && width >= SHORTEST_LINE * cursor.unit && endsLine(end);) {
    const start = skip(/\s+/y, end);
    const lineEnd = skip(name === 'hex' ? /[\da-fA-F]+/y : /[A-Za-z\d+/=]+/y, start);
    line = lineEnd - start;
    if (!endsLine(lineEnd) || line === 0 || line > width || cursor.match(STREAM_START, start)) break;
    end = lineEnd;
  }
  return end;
}
