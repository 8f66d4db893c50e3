import type { Bytes } from '../../bytes/bytes';
import { decodeText, utf8Width } from '../../bytes/encodings';
import { shortestHalf, shortestSingle } from '../../bytes/floats';
import { hex, hexBytes } from '../../bytes/format';
import { scaledText } from '../../data/digits';
import type { ScalarValue } from '../../data/value';
import { cutShort } from '../../decode/fields';
import { Damage } from '../../decode/problems';
import { isUtf8Char } from '../../dotnet/binary-reader';
import { Primitive } from '../../dotnet/primitives';
import { dateTimeText, ticksOf, timeSpanText, UTC } from '../../dotnet/time';
import type { NumberPart } from './layout';

export type NumberReading = Pick<ScalarValue, 'form' | 'value' | 'ticks' | 'exactTicks' | 'note'>;

const MAX_SCALE = 28;
const MAX_TICKS = 3_155_378_975_999_999_999n;
const TICKS_PER_DAY = 864_000_000_000n;
/** The highest byte of MAX_TICKS. A time whose own is lower needs no closer look. */
const MAX_TICKS_HIGH_BYTE = 0x2b;
/** In a decimal's last four bytes, all but the sign and the scale. */
const RESERVED_DECIMAL_BITS = 0x7f00ffff;
const SIGNED = [Primitive.SByte, Primitive.Int16, Primitive.Int32, Primitive.Int64];

function isWide({ primitive }: NumberPart): boolean {
  return primitive === Primitive.Int64 || primitive === Primitive.UInt64;
}

/** The bytes that the value at `offset` takes, checked against the end. */
export function numberLength(bytes: Bytes, part: NumberPart, offset: number): number {
  const left = bytes.length - offset;
  let length = part.width;
  if (length === 0 && part.primitive === Primitive.Char) length = left > 0 ? utf8Width(bytes.u8(offset)) : 1;
  else if (length === 0) length = sevenBitLength(bytes, offset, isWide(part) ? 64 : 32);
  if (length > left) throw cutShort('it', offset, length, bytes.length);
  return length;
}

/** One more than the bytes that are left, where the integer is cut short. */
function sevenBitLength(bytes: Bytes, offset: number, bits: number): number {
  const maxLength = Math.ceil(bits / 7);
  const left = bytes.length - offset;
  for (let length = 1; length <= left; length++) {
    const byte = bytes.u8(offset + length - 1);
    if (length < maxLength && byte < 0x80) return length;
    if (length < maxLength) continue;
    // The last byte holds only the bits that are left over.
    if (byte < 2 ** (bits % 7)) return length;
    throw new Damage(offset, `A 7-bit integer has more than ${bits} bits.`);
  }
  return left + 1;
}

/** For a count or a condition, which need not be exact beyond 2^53. */
export function integerAt(bytes: Bytes, part: NumberPart, offset: number): number {
  if (part.width === 0 && bytes.u8(offset) < 0x80) return bytes.u8(offset);
  return Number(exactAt(bytes, part, offset));
}

function exactAt(bytes: Bytes, part: NumberPart, offset: number): number | bigint {
  const { width, primitive } = part;
  const littleEndian = !part.isBigEndian;
  const isSigned = SIGNED.includes(primitive as Primitive);
  if (width === 4) return isSigned ? bytes.i32(offset, littleEndian) : bytes.u32(offset, littleEndian);
  if (width === 1) return isSigned ? (bytes.u8(offset) << 24) >> 24 : bytes.u8(offset);
  if (width === 2) return isSigned ? (bytes.u16(offset, littleEndian) << 16) >> 16 : bytes.u16(offset, littleEndian);
  const raw =
    width === 8
      ? bytes.u64(offset, littleEndian)
      : bytes
          .peek(offset, numberLength(bytes, part, offset))
          .reduceRight((high, byte) => (high << 7n) | BigInt(byte & 0x7f), 0n);
  const value = isSigned ? BigInt.asIntN(isWide(part) ? 64 : 32, raw) : raw;
  return isWide(part) ? value : Number(value);
}

/** Why BinaryReader would throw on this value, if it would. */
export function impossibility(bytes: Bytes, part: NumberPart, offset: number): string | undefined {
  const { primitive, isBigEndian } = part;
  if (primitive === Primitive.DateTime) {
    const isLate =
      (bytes.u8(offset + (isBigEndian ? 0 : 7)) & 0x3f) >= MAX_TICKS_HIGH_BYTE &&
      dateData(bytes, part, offset) === undefined;
    return isLate ? 'This is no DateTime: it would be after the year 9999.' : undefined;
  }
  if (primitive === Primitive.Decimal) {
    const flags = bytes.u32(offset + 12, !isBigEndian);
    const isValid = (flags & RESERVED_DECIMAL_BITS) === 0 && ((flags >> 16) & 0xff) <= MAX_SCALE;
    return isValid ? undefined : `This is no decimal: its last four bytes, the sign and scale, are ${hex(flags, 8)}.`;
  }
  if (primitive !== Primitive.Char || part.width > 0) return undefined;
  if (!isUtf8Char(bytes, offset)) return 'This is no char in UTF-8.';
  return bytes.u8(offset) >= 0xf0
    ? 'This character takes two chars. Declare a char[] that holds one as a string, with [Form("u32le-chars-utf8")].'
    : undefined;
}

/** `ToBinary` gives a local time as UTC, which wraps around where that is before the year 1. */
function dateData(bytes: Bytes, { isBigEndian }: NumberPart, offset: number): bigint | undefined {
  const raw = bytes.u64(offset, !isBigEndian);
  const ticks = ticksOf(raw);
  const isLocal = raw >> 63n === 1n;
  if (isLocal && ticks > UTC - TICKS_PER_DAY) return 0n;
  if (ticks > MAX_TICKS) return undefined;
  return isLocal ? ticks | UTC : raw;
}

export function readNumber(bytes: Bytes, part: NumberPart, offset: number): NumberReading {
  const littleEndian = !part.isBigEndian;
  if (part.isHalf) return { form: 'float', value: shortestHalf(bytes.u16(offset, littleEndian)) };
  switch (part.primitive) {
    case Primitive.Boolean:
      return { form: 'flag', value: bytes.u8(offset) !== 0 };
    case Primitive.Single:
      return { form: 'float', value: shortestSingle(bytes.f32(offset, littleEndian)) };
    case Primitive.Double:
      return { form: 'float', value: bytes.f64(offset, littleEndian) };
    case Primitive.Char: {
      const value =
        part.width === 2
          ? String.fromCharCode(bytes.u16(offset, littleEndian))
          : decodeText(bytes.peek(offset, numberLength(bytes, part, offset)), part.encoding ?? 'utf8');
      return { form: 'char', value };
    }
    case Primitive.Decimal: {
      const [low, middle, high, flags] = [0, 4, 8, 12].map((at) => BigInt(bytes.u32(offset + at, littleEndian)));
      const digits = scaledText((high << 64n) | (middle << 32n) | low, Number((flags >> 16n) & 0xffn));
      return { form: 'digits', value: flags >> 31n && high + middle + low > 0n ? `-${digits}` : digits };
    }
    case Primitive.DateTime: {
      const data = dateData(bytes, part, offset) ?? 0n;
      const ticks = ticksOf(data);
      const isLocal = bytes.u8(offset + (littleEndian ? 7 : 0)) >= 0x80;
      return {
        form: 'time',
        value: dateTimeText(data),
        ticks: Number(ticks),
        exactTicks: ticks,
        note: isLocal ? 'local where it was written' : undefined,
      };
    }
    case Primitive.TimeSpan: {
      const ticks = BigInt.asIntN(64, bytes.u64(offset, littleEndian));
      return { form: 'duration', value: timeSpanText(ticks), ticks: Number(ticks), exactTicks: ticks };
    }
    case 'Guid': {
      const data = bytes.slice(offset, 16);
      const groups = [0, 4, 6, 8, 10].map((from, i, starts) => data.subarray(from, starts[i + 1]));
      const digits = groups.map((group, i) =>
        hexBytes(i < 3 && littleEndian ? group.reverse() : group).replaceAll(' ', ''),
      );
      return { form: 'word', value: digits.join('-').toLowerCase() };
    }
    default: {
      const value = exactAt(bytes, part, offset);
      return { form: 'integer', value, note: part.enumeration && enumName(part.enumeration, BigInt(value)) };
    }
  }
}

function enumName({ names, isFlags }: NonNullable<NumberPart['enumeration']>, value: bigint): string {
  const name = names.get(value);
  if (name !== undefined || !isFlags || value <= 0n) return name ?? 'has no name';
  const set = [...names].filter(([bits]) => bits > 0n && (value & bits) === bits && (bits & (bits - 1n)) === 0n);
  const rest = set.reduce((left, [bits]) => left & ~bits, value);
  return [...set.map(([, flag]) => flag), ...(rest > 0n ? [String(rest)] : [])].join(' | ');
}
