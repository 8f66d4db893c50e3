// Reads what BinaryWriter writes, with the checks that BinaryReader makes.
import { Bytes } from '../bytes/bytes';
import { decodeText, utf8Width } from '../bytes/encodings';
import { count, plural } from '../bytes/format';
import { readSevenBit, type SevenBitInteger } from '../bytes/seven-bit';
import type { Span } from '../bytes/span';
import { cutShort, Fields } from '../decode/fields';
import { Damage } from '../decode/problems';

const MAX_ITEMS = 250_000;
/** U+FFFD in UTF-8. Decoding also gives it for bytes that are no UTF-8. */
const REPLACEMENT_CHARACTER = '\xef\xbf\xbd';

/** The 7-bit length before a string. */
export function lengthPrefix(bytes: Bytes, offset: number, end: number): SevenBitInteger {
  const prefix = readSevenBit(bytes, offset, end);
  if (prefix === 'cut') throw cutShort('a length prefix', offset, end - offset + 1, end);
  if (prefix === 'too long') throw new Damage(offset, 'A length prefix has more than the 31 bits allowed.');
  return prefix;
}

/** The text behind the length prefix at `offset`. */
export function prefixedText(bytes: Bytes, offset: number, end = bytes.length): Span {
  const { value, width } = lengthPrefix(bytes, offset, end);
  if (value > end - offset - width) throw cutShort('the text', offset + width, value, end);
  return { offset: offset + width, length: value };
}

/** A count of things that take at least a byte each. */
export function itemCount(f: Fields, name: string): number {
  const value = f.int32(name);
  if (value < 0) throw badCount(f, name, value, ', which is negative');
  if (value > f.left) throw badCount(f, name, value, `, more than the ${plural(f.left, 'byte')} left can hold`);
  if (value > MAX_ITEMS) throw badCount(f, name, value, `; the limit is ${count(MAX_ITEMS)}`);
  return value;
}

/** For the Int32 that has just been read. */
function badCount(f: Fields, name: string, value: number, reason: string): Damage {
  return new Damage(f.offset - 4, `${name} is ${count(value)}${reason}.`);
}

export function isUtf8Char(bytes: Bytes, offset: number): boolean {
  const first = bytes.u8(offset);
  if (first < 0x80 || bytes.matches(offset, REPLACEMENT_CHARACTER)) return true;
  return !decodeText(bytes.peek(offset, utf8Width(first)), 'utf8').includes('\ufffd');
}
