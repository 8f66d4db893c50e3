import type { Bytes } from '../../bytes/bytes';
import { unitSize, utf8Width } from '../../bytes/encodings';
import { count } from '../../bytes/format';
import { cutShort } from '../../decode/fields';
import { Damage } from '../../decode/problems';
import type { Length, TextPart } from './layout';
import { integerAt, numberLength } from './numbers';

/** The count of a list or a text, and where its content starts. One of these serves many reads. */
export class Counted {
  /** Infinity where the content says where it ends. */
  count = 0;
  start = 0;

  read(bytes: Bytes, length: Length, offset: number, given: number): this {
    this.start = offset;
    if (length.by === 'prefix') {
      this.start += numberLength(bytes, length.part, offset);
      this.count = integerAt(bytes, length.part, offset);
    } else if (length.by === 'number') this.count = length.count;
    else this.count = length.by === 'given' ? given : Infinity;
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
  let end = start + units * (unit === 'chars' ? unitSize(encoding) : 1);
  if (unit === 'chars' && encoding === 'utf8') {
    let left = units;
    for (end = start; left > 0 && end < bytes.length; left--) {
      const width = utf8Width(bytes.u8(end));
      end += width;
      if (width === 4) left--;
    }
    end += Math.max(0, left);
  }
  const whole = end + terminatorWidth(part);
  if (whole > bytes.length) throw cutShort('its text', start, whole - start, bytes.length);
  return end;
}

/** `end` where there is none. */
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

/** By its lead and continuation bytes alone, which is enough to tell text from numbers. */
export function isUtf8(bytes: Bytes, start: number, end: number): boolean {
  for (let at = start; at < end;) {
    const lead = bytes.u8(at++);
    if (lead < 0x80) continue;
    const next = at + utf8Width(lead) - 1;
    if (next === at || next > end) return false;
    while (at < next) if ((bytes.u8(at++) & 0xc0) !== 0x80) return false;
  }
  return true;
}
