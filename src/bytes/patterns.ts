import type { Bytes } from './bytes';
import { encodeUtf8 } from './encodings';
import { Refusal } from './errors';
import { BYTES_PER_STEP, progress, type Task } from './task';

const FIRST_PRINTABLE = 0x20;
/** Clears the one bit in which an ASCII letter's two cases differ. */
const IGNORE_CASE_MASK = 0xdf;
/** The ends of a run of text are looked for at most this many bytes away. */
const MAX_RUN = 4096;

/** A byte matches where `byte & mask` equals `value`. */
export interface Pattern {
  name: string;
  values: number[];
  masks: number[];
  /** For UTF-16BE: the same text in UTF-16LE. */
  littleEndian?: Pattern;
}

export function hexPattern(text: string): Pattern {
  const digits = text.replace(/0x|[\s,-]/gi, '');
  if (!/^([\da-f?]{2})+$/i.test(digits))
    throw new Refusal('A hex pattern is pairs of hex digits, with ? for any digit: FF FB ?? 0?');
  const pairs = digits.match(/../g) ?? [];
  return {
    name: 'Bytes',
    values: pairs.map((pair) => parseInt(pair.replaceAll('?', '0'), 16)),
    masks: pairs.map((pair) => parseInt(pair.replace(/[^?]/g, 'f').replaceAll('?', '0'), 16)),
  };
}

/** The text in UTF-8 and both UTF-16s, with ASCII letters in either case. */
export function textPatterns(text: string): Pattern[] {
  const littleEndian = textPattern('UTF-16LE', text, (char) =>
    utf16Units(char).flatMap((unit) => [unit & 0xff, unit >> 8]),
  );
  const bigEndian = textPattern('UTF-16BE', text, (char) =>
    utf16Units(char).flatMap((unit) => [unit >> 8, unit & 0xff]),
  );
  const utf8 = textPattern('UTF-8', text, (char) => [...encodeUtf8(char)]);
  return [utf8, littleEndian, { ...bigEndian, littleEndian }];
}

function textPattern(name: string, text: string, encode: (char: string) => number[]): Pattern {
  const pattern: Pattern = { name, values: [], masks: [] };
  for (const char of text) {
    const isLetter = /^[a-z]$/i.test(char);
    for (const byte of encode(char)) {
      const mask = isLetter && byte > 0 ? IGNORE_CASE_MASK : 0xff;
      pattern.values.push(byte & mask);
      pattern.masks.push(mask);
    }
  }
  return pattern;
}

function utf16Units(char: string): number[] {
  return char.split('').map((unit) => unit.charCodeAt(0));
}

/**
 * Reports matches in order, without overlaps. Text in UTF-16LE mostly matches as UTF-16BE too, from one byte earlier,
 * and `isBigEndianAt` settles which of the two it is.
 */
export function* findPatterns(
  bytes: Bytes,
  patterns: Pattern[],
  isBigEndianAt: (offset: number) => boolean,
  found: (offset: number, pattern: Pattern) => void,
): Task<void> {
  const longest = Math.max(...patterns.map((pattern) => pattern.values.length));
  const mayStart = Uint8Array.from({ length: 256 }, (_, byte) =>
    patterns.some((p) => (byte & p.masks[0]) === p.values[0]) ? 1 : 0,
  );
  let base = 0;
  while (base < bytes.length) {
    const data = bytes.slice(base, BYTES_PER_STEP + longest);
    const stop = Math.min(BYTES_PER_STEP, data.length);
    let at = 0;
    for (; at < stop; at++) {
      if (!mayStart[data[at]]) continue;
      for (const pattern of patterns) {
        if (!matchesAt(data, at, pattern)) continue;
        const { littleEndian } = pattern;
        if (littleEndian && matchesAt(data, at + 1, littleEndian) && !isBigEndianAt(base + at)) continue;
        found(base + at, pattern);
        at += pattern.values.length - 1;
        break;
      }
    }
    base += at;
    yield progress('Searching', base, bytes.length);
  }
}

/**
 * Guesses the byte order of UTF-16 text that no decoder explains. .NET and Windows write little-endian, so big-endian
 * needs evidence from the ends of the run of Latin letters: a byte-order mark, or one zero before the first letter and
 * none after the last.
 */
export function looksBigEndian(bytes: Bytes, offset: number): boolean {
  const isLetter = (at: number): boolean => at >= 0 && at < bytes.length && bytes.u8(at) >= FIRST_PRINTABLE;
  const isZero = (at: number): boolean => at >= 0 && at < bytes.length && bytes.u8(at) === 0;
  let start = offset;
  while (offset - start < MAX_RUN && isZero(start - 2) && isLetter(start - 1)) start -= 2;
  let end = offset;
  while (end - offset < MAX_RUN && isZero(end) && isLetter(end + 1)) end += 2;
  if (start >= 2 && bytes.matches(start - 2, '\xfe\xff')) return true;
  return end > offset && !isZero(end) && !isZero(start - 1) && !isLetter(start - 1);
}

function matchesAt(data: Uint8Array, at: number, { values, masks }: Pattern): boolean {
  if (at + values.length > data.length) return false;
  for (let i = 0; i < values.length; i++) if ((data[at + i] & masks[i]) !== values[i]) return false;
  return true;
}
