import type { Bytes } from '../../../bytes/bytes';
import { decodeText, utf8Width } from '../../../bytes/encodings';
import { shortestSingle } from '../../../bytes/floats';
import { count, quote, visible } from '../../../bytes/format';
import { readStoredText } from '../../../bytes/stored-text';
import type { Scalar } from '../../../data/value';
import { cutShort, textDetails } from '../../../decode/fields';
import type { Node } from '../../../decode/node';
import { Damage } from '../../../decode/problems';
import { isUtf8Char, prefixedText } from '../../../dotnet/binary-reader';
import { Primitive, PRIMITIVE_NAMES, PRIMITIVE_WIDTHS } from '../../../dotnet/primitives';
import { dateTimeKind, dateTimeText, MAX_TICKS, ticksOf, timeSpanText } from '../../../dotnet/time';
import { decimalValue, isUsualDecimal } from './decimal';

const SHOWN_TYPES = PRIMITIVE_NAMES.map((name, type) => (PRIMITIVE_WIDTHS[type] > 1 ? `${name}, little-endian` : name));

/** Far above the 31 characters that .NET writes at most. */
const MAX_DECIMAL_TEXT = 1024;
/** A DateTime whose highest byte of ticks is less than this is in range, which spares making a BigInt of it. */
const TOP_BYTE_OF_MAX_TICKS = Number(MAX_TICKS >> 56n);
const MAX_SHOWN_CHARACTERS = 200;

/** How many bytes the value at `offset` takes, checked against `end`. */
export function primitiveLength(bytes: Bytes, type: Primitive, offset: number, end: number): number {
  let length = PRIMITIVE_WIDTHS[type];
  if (type === Primitive.Char) length = offset < end ? utf8Width(bytes.u8(offset)) : 1;
  else if (type === Primitive.Decimal || type === Primitive.String) {
    const text = prefixedText(bytes, offset, end);
    if (type === Primitive.Decimal && text.length > MAX_DECIMAL_TEXT) {
      throw new Damage(offset, `A Decimal cannot be ${count(text.length)} characters long.`);
    }
    return text.offset + text.length - offset;
  }
  if (length > end - offset) throw cutShort(`the ${PRIMITIVE_NAMES[type]}`, offset, length, end);
  return length;
}

/** Exact: 64-bit integers are BigInts, and Decimal, DateTime and TimeSpan are text. A long String is cut. */
export function readPrimitive(bytes: Bytes, type: Primitive, offset: number): Scalar {
  switch (type) {
    case Primitive.Boolean:
      return bytes.u8(offset) !== 0;
    case Primitive.Byte:
      return bytes.u8(offset);
    case Primitive.SByte:
      return (bytes.u8(offset) << 24) >> 24;
    case Primitive.Int16:
      return (bytes.u16(offset) << 16) >> 16;
    case Primitive.UInt16:
      return bytes.u16(offset);
    case Primitive.Int32:
      return bytes.i32(offset);
    case Primitive.UInt32:
      return bytes.u32(offset);
    case Primitive.Int64:
      return BigInt.asIntN(64, bytes.u64(offset));
    case Primitive.UInt64:
      return bytes.u64(offset);
    case Primitive.Single:
      return shortestSingle(bytes.f32(offset));
    case Primitive.Double:
      return bytes.f64(offset);
    case Primitive.Char:
      return decodeText(bytes.peek(offset, utf8Width(bytes.u8(offset))), 'utf8');
    case Primitive.Decimal: {
      const span = prefixedText(bytes, offset);
      const text = readStoredText({ bytes, offset: span.offset, length: span.length, encoding: 'utf8' }, Infinity).text;
      return isUsualDecimal(bytes, span) ? text : (decimalValue(text) ?? text);
    }
    case Primitive.String:
      return textDetails(bytes, prefixedText(bytes, offset), 'utf8').value ?? '';
    case Primitive.TimeSpan:
      return timeSpanText(BigInt.asIntN(64, bytes.u64(offset)));
    case Primitive.DateTime:
      return dateTimeText(bytes.u64(offset));
    default:
      return null;
  }
}

/** Why .NET would not load this value, if it would not. */
export function faultIn(bytes: Bytes, type: Primitive, offset: number): string | undefined {
  if (type === Primitive.DateTime) {
    const isLate = (bytes.u8(offset + 7) & 0x3f) >= TOP_BYTE_OF_MAX_TICKS && ticksOf(bytes.u64(offset)) > MAX_TICKS;
    return isLate ? 'The DateTime is after the year 9999' : undefined;
  }
  if (type === Primitive.Char) {
    return isUtf8Char(bytes, offset) ? undefined : 'The Char is not UTF-8';
  }
  if (type !== Primitive.Decimal || isUsualDecimal(bytes, prefixedText(bytes, offset))) return undefined;
  const text = String(readPrimitive(bytes, type, offset));
  return decimalValue(text) === undefined ? 'The Decimal is not a number that fits in 96 bits' : undefined;
}

/** How a value reads in a row, where plain text or a quoted string would mislead. */
function primitiveShown(type: Primitive, value: Scalar): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (type === Primitive.Char) return `'${visible(value)}'`;
  return type === Primitive.String ? quote(value, MAX_SHOWN_CHARACTERS) : visible(value);
}

export function primitiveDetails(bytes: Bytes, type: Primitive, offset: number): Partial<Node> {
  const value = readPrimitive(bytes, type, offset);
  const details: Partial<Node> = {
    role: 'payload',
    value,
    shown: primitiveShown(type, value),
    type: SHOWN_TYPES[type],
    meaning: undefined,
  };
  if (type === Primitive.DateTime) {
    const raw = bytes.u64(offset);
    details.meaning = `Kind: ${dateTimeKind(raw)}`;
    details.working = `low 62 bits: ${ticksOf(raw)} ticks of 100 ns since year 1; top 2 bits: kind ${raw >> 62n}`;
  } else if (type === Primitive.TimeSpan) {
    details.working = `${BigInt.asIntN(64, bytes.u64(offset))} ticks of 100 ns`;
  } else if (type === Primitive.Char) {
    details.meaning = 'One character in UTF-8, with no length before it';
  }
  details.meaning = faultIn(bytes, type, offset) ?? details.meaning;
  return details;
}
