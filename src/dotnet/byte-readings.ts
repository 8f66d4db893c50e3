import { Bytes } from '../bytes/bytes';
import { decodeText, encodeUtf8, type Encoding, wholeUtf8Length } from '../bytes/encodings';
import { shortestHalf, shortestSingle } from '../bytes/floats';
import { quote } from '../bytes/format';
import { readSevenBit } from '../bytes/seven-bit';
import { scalarText } from '../data/text';
import { DECIMAL_RESERVED_BITS, MAX_DECIMAL_SCALE } from './primitives';
import { dateTimeText, MAX_TICKS, TICKS_PER_SECOND, ticksOf, timeSpanText, UTC } from './time';

/** One way to read the bytes at an offset. */
export interface ByteReading {
  label: string;
  /** Absent where too few bytes are left, or they are no such value. */
  value?: string;
  length: number;
  /** For text, which `value` gives in quotes. */
  text?: string;
  /** The text may go on beyond the bytes that were given. */
  isCut: boolean;
  /** What it takes the bytes to be. */
  about: string;
}

/** Every reading fits in this many bytes, but for long text. */
export const READING_BYTES = 256;

/** Gives the value's text, with its length where that varies, or nothing where the bytes are no such value. */
type Read = (
  bytes: Bytes,
  isLittleEndian: boolean,
) => string | [value: string, length: number, text?: string] | undefined;

const MAX_SHOWN_CHARACTERS = 64;
const MAX_CHARACTER_BYTES = 4;
/** Seven bits at a time, a 64-bit integer takes this many bytes. */
const MAX_SEVEN_BIT_BYTES = 10;
const TICKS_PER_MS = TICKS_PER_SECOND / 1000n;
const TICKS_BEFORE_1970 = 621_355_968_000_000_000n;
const TICKS_BEFORE_1601 = 504_911_232_000_000_000n;

function unsigned(bytes: Bytes, width: number, isLittleEndian: boolean, offset = 0): bigint {
  const data = bytes.slice(offset, width);
  return (isLittleEndian ? data.reverse() : data).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
}

const signed = (bytes: Bytes, width: number, littleEndian: boolean): bigint =>
  BigInt.asIntN(8 * width, unsigned(bytes, width, littleEndian));

const withoutZeroFraction = (time: string): string => time.replace(/\.?0+(Z?)$/, '$1');

function utcTime(ticks: bigint): string | undefined {
  return ticks >= 0n && ticks <= MAX_TICKS ? withoutZeroFraction(dateTimeText(ticks | UTC)) : undefined;
}

const dateTime: Read = (bytes, littleEndian) => {
  const data = unsigned(bytes, 8, littleEndian);
  if (ticksOf(data) > MAX_TICKS) return undefined;
  const isLocal = data >> 63n === 1n;
  return withoutZeroFraction(dateTimeText(data)) + (isLocal ? ', kind Local' : '');
};

/** The first three groups of a Guid are integers, which have a byte order. The last two are plain bytes. */
const guid: Read = (bytes, littleEndian) => {
  const group = (offset: number, width: number, isReversed: boolean): string =>
    unsigned(bytes, width, isReversed, offset)
      .toString(16)
      .padStart(2 * width, '0');
  return [
    group(0, 4, littleEndian),
    group(4, 2, littleEndian),
    group(6, 2, littleEndian),
    group(8, 2, false),
    group(10, 6, false),
  ].join('-');
};

const decimal: Read = (bytes, littleEndian) => {
  const [low, middle, high, flags] = [0, 4, 8, 12].map((offset) => unsigned(bytes, 4, littleEndian, offset));
  const scale = Number((flags >> 16n) & 0xffn);
  if ((flags & BigInt(DECIMAL_RESERVED_BITS)) !== 0n || scale > MAX_DECIMAL_SCALE) return undefined;
  const digits = String((high << 64n) | (middle << 32n) | low).padStart(scale + 1, '0');
  return (flags >> 31n ? '-' : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
};

/** As `Write7BitEncodedInt64` and protobuf write them. */
const sevenBit: Read = (bytes) => {
  const data = bytes.slice(0, MAX_SEVEN_BIT_BYTES);
  const length = data.findIndex((byte) => byte < 0x80) + 1;
  const value = data.subarray(0, length).reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
  return length > 0 && value >> 64n === 0n ? [String(value), length] : undefined;
};

function textRun(bytes: Bytes, encoding: Encoding): ReturnType<Read> {
  const [run] = /^[^\p{Cc}\ufffd]+/u.exec(decodeText(bytes.slice(0, bytes.length), encoding)) ?? [];
  if (!run) return undefined;
  return [quote(run, MAX_SHOWN_CHARACTERS), encoding === 'utf8' ? encodeUtf8(run).length : 2 * run.length, run];
}

function prefixedString(bytes: Bytes, left: number): ReturnType<Read> {
  const prefix = readSevenBit(bytes, 0, bytes.length);
  if (typeof prefix !== 'object' || prefix.width + prefix.value > left) return undefined;
  const data = bytes.slice(prefix.width, prefix.value);
  const isCut = data.length < prefix.value;
  const text = decodeText(isCut ? data.subarray(0, wholeUtf8Length(data)) : data, 'utf8');
  if (/[^\P{Cc}\t\r\n]|\ufffd/u.test(text)) return undefined;
  // A limit below the length of text that is cut makes `quote` mark it as unfinished.
  const shownLength = Math.min(MAX_SHOWN_CHARACTERS, isCut ? text.length - 1 : text.length);
  return [quote(text, shownLength), prefix.width + prefix.value, text];
}

/** The usual ways to read `data`, the start of the `left` bytes from some offset on. */
export function readingsOf(data: Uint8Array, isLittleEndian: boolean, left = data.length): ByteReading[] {
  const bytes = Bytes.of(data);
  const reading = (label: string, width: number, about: string, read: Read): ByteReading => {
    const result = data.length >= width ? read(bytes, isLittleEndian) : undefined;
    const [value, length, text] = typeof result === 'object' ? result : [result, width];
    const isCut = text !== undefined && data.length < left && length > data.length - MAX_CHARACTER_BYTES;
    return { label, value, length, text, isCut, about };
  };
  const integers = [1, 2, 3, 4, 8].flatMap((width) => [
    reading(`Int${8 * width}`, width, 'A signed integer', (_, littleEndian) =>
      String(signed(bytes, width, littleEndian)),
    ),
    reading(`UInt${8 * width}`, width, 'An unsigned integer', (_, littleEndian) =>
      String(unsigned(bytes, width, littleEndian)),
    ),
  ]);
  // prettier-ignore
  return [
    ...integers,
    reading('Binary', 1, 'The bits, the highest first', () => data[0].toString(2).padStart(8, '0')),
    reading('7-bit', 1, 'An integer in groups of seven bits, the lowest first', sevenBit),
    reading('Half', 2, 'A 16-bit float', (_, littleEndian) => scalarText(shortestHalf(bytes.u16(0, littleEndian)))),
    reading('Single', 4, 'A 32-bit float', (_, littleEndian) => scalarText(shortestSingle(bytes.f32(0, littleEndian)))),
    reading('Double', 8, 'A 64-bit float', (_, littleEndian) => scalarText(bytes.f64(0, littleEndian))),
    reading('Decimal', 16, "As BinaryWriter writes .NET's decimal", decimal),
    reading('TimeSpan', 8, "Ticks of .NET's TimeSpan", (_, littleEndian) => timeSpanText(signed(bytes, 8, littleEndian))),
    reading('Unix time', 4, 'Seconds since 1970', (_, littleEndian) => utcTime(TICKS_BEFORE_1970 + signed(bytes, 4, littleEndian) * TICKS_PER_SECOND)),
    reading('Unix ms', 8, 'Milliseconds since 1970', (_, littleEndian) => utcTime(TICKS_BEFORE_1970 + signed(bytes, 8, littleEndian) * TICKS_PER_MS)),
    reading('FILETIME', 8, "Windows' ticks since 1601", (_, littleEndian) => utcTime(TICKS_BEFORE_1601 + unsigned(bytes, 8, littleEndian))),
    reading('DateTime', 8, "Ticks and kind of .NET's DateTime. For a local time, ToBinary() stores UTC", dateTime),
    reading('Guid', 16, "Little-endian as .NET's ToByteArray() gives it, big-endian as other UUIDs are", guid),
    reading('UTF-8', 1, 'Text, up to the first byte that is none', () => textRun(bytes, 'utf8')),
    reading('UTF-16', 2, 'Text, up to the first unit that is none', (_, littleEndian) => textRun(bytes, littleEndian ? 'utf16le' : 'utf16be')),
    reading('String', 1, "BinaryWriter's string: a 7-bit length, then UTF-8", () => prefixedString(bytes, left)),
  ];
}
