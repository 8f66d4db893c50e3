import type { Bytes } from '../../bytes/bytes';
import { unitSize, utf8Width } from '../../bytes/encodings';
import { count } from '../../bytes/format';
import { cutShort } from '../../decode/fields';
import { Damage } from '../../decode/problems';
import type { Length, TextPart } from './layout';
import { integerAt, numberLength } from './numbers';

/** The count of a list or a text, and where its content starts. It is reused, so that a read allocates nothing. */
export class Counted {
  /** Infinity where the content says where it ends. */
  count = 0;
  start = 0;

  read(bytes: Bytes, length: Length, offset: number, given: number): this {
    this.start = offset;
    if (length.by === 'prefix') {
      this.start += numberLength(bytes, length.part, offset);
      this.count = integerAt(bytes, length.part, offset);
    } else if (length.by === 'number') {
      this.count = length.count;
    } else {
      this.count = length.by === 'given' ? given : Infinity;
    }
    if (this.count < 0) throw new Damage(offset, `Its count is negative: ${count(this.count)}.`);
    return this;
  }
}

export function terminatorWidth({ isTerminated, encoding }: TextPart): number {
  return isTerminated ? unitSize(encoding) : 0;
}

/** Where the text ends, before any terminator. */
export function textEnd(bytes: Bytes, part: TextPart, { start, count: units }: Counted): number {
  const { length, encoding, unit } = part;
  if (length.by === 'end') return bytes.length;
  if (length.by === 'zero') {
    const zero = firstZero(bytes, part, start, bytes.length);
    if (zero < bytes.length) return zero;
    throw new Damage(start, 'No zero ends this text before the data ends.');
  }
  let end: number;
  if (unit === 'bytes') end = start + units;
  else if (encoding === 'utf8') end = utf8End(bytes, start, units);
  else end = start + units * unitSize(encoding);
  const whole = end + terminatorWidth(part);
  if (whole > bytes.length) throw cutShort('its text', start, whole - start, bytes.length);
  return end;
}

/** Where UTF-8 text of so many UTF-16 units ends. Each unit past the end of the data counts as one byte. */
function utf8End(bytes: Bytes, start: number, units: number): number {
  let end = start;
  let unitsLeft = units;
  while (unitsLeft > 0 && end < bytes.length) {
    const width = utf8Width(bytes.u8(end));
    end += width;
    // Four bytes encode a surrogate pair.
    unitsLeft -= width === 4 ? 2 : 1;
  }
  return end + Math.max(0, unitsLeft);
}

/** Gives `end` where there is no zero. */
function firstZero(bytes: Bytes, { encoding }: TextPart, start: number, end: number): number {
  if (unitSize(encoding) === 1) {
    const zero = bytes.indexOf(0, start, end);
    return zero < 0 ? end : zero;
  }
  for (let at = start; at + 2 <= end; at += 2) if (bytes.u16(at) === 0) return at;
  return end;
}

/** Text in a place of a fixed width is padded with zeros. */
export function shownEnd(bytes: Bytes, part: TextPart, start: number, end: number): number {
  return part.length.by === 'number' ? firstZero(bytes, part, start, end) : end;
}

/** Checks only the pattern of lead and continuation bytes, which is enough to tell text from numbers. */
export function isUtf8(bytes: Bytes, start: number, end: number): boolean {
  let at = start;
  while (at < end) {
    const lead = bytes.u8(at);
    at++;
    if (lead < 0x80) continue;
    const next = at + utf8Width(lead) - 1;
    if (next === at || next > end) return false;
    for (; at < next; at++) if ((bytes.u8(at) & 0xc0) !== 0x80) return false;
  }
  return true;
}
