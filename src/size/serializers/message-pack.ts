// The size of data in MessagePack, by its specification and the formatters of MessagePack-CSharp.
import { encodeUtf8 } from '../../bytes/encodings';
import { countOf } from '../../data/children';
import type { Container, ScalarValue } from '../../data/value';
import { BIG_INTEGER } from '../../dotnet/primitives';
import { type Serializer, TICKS_PER_SECOND, unixTicks, utf8Length } from './serializer';

/** The first byte of each value, which gives its format. */
const CODE = 1;
/** The "fix" formats keep a small length or value in the code itself. */
const MAX_FIXSTR = 31;
const MAX_FIXARRAY = 15;
const MIN_FIXINT = -32;
const MAX_FIXINT = 127;
/** The three formats of the timestamp extension, each with its head. */
const TIMESTAMP_32 = 6;
const TIMESTAMP_64 = 10;
const TIMESTAMP_96 = 15;

/** The bytes of a length after the code. */
function lengthWidth(length: number): number {
  if (length < 2 ** 8) return 1;
  return length < 2 ** 16 ? 2 : 4;
}

function binSize(length: number): number {
  return CODE + lengthWidth(length) + length;
}

function stringSize(length: number): number {
  return length <= MAX_FIXSTR ? CODE + length : binSize(length);
}

/** An array has no format with a length of one byte. */
function arrayHead(length: number): number {
  return length <= MAX_FIXARRAY ? CODE : CODE + Math.max(2, lengthWidth(length));
}

/** The length of what `BigInteger.ToByteArray` gives: the bits of the value and one for its sign. */
function twosComplementLength(value: bigint): number {
  const magnitude = value < 0n ? ~value : value;
  return Math.ceil((magnitude.toString(2).length + 1) / 8);
}

function integerSize(value: number | bigint): number {
  if (value >= MIN_FIXINT && value <= MAX_FIXINT) return CODE;
  // A negative value takes a signed format, and any other an unsigned one.
  if (value >= -(2 ** 7) && value < 2 ** 8) return CODE + 1;
  if (value >= -(2 ** 15) && value < 2 ** 16) return CODE + 2;
  if (value >= -(2 ** 31) && value < 2 ** 32) return CODE + 4;
  return CODE + 8;
}

/** Timestamp 32 has whole seconds only, and timestamp 64 has 34 bits for them. Both start at 1970. */
function timeSize(ticks: bigint): number {
  const seconds = ticks / TICKS_PER_SECOND;
  if (ticks < 0n || seconds >= 2n ** 34n) return TIMESTAMP_96;
  return ticks % TICKS_PER_SECOND === 0n && seconds < 2n ** 32n ? TIMESTAMP_32 : TIMESTAMP_64;
}

function scalarSize(scalarValue: ScalarValue): number {
  const { form, value, type, offsetMinutes } = scalarValue;
  if (form === 'null' || form === 'flag') return CODE;
  if (form === 'float') return CODE + (type.name === 'System.Single' ? 4 : 8);
  if (type.name === BIG_INTEGER) return binSize(twosComplementLength(BigInt(String(value))));
  if (typeof value === 'number' || typeof value === 'bigint') return integerSize(value);
  const text = String(value);
  if (form === 'char') return integerSize(text.charCodeAt(0));
  if (form === 'duration') return integerSize(unixTicks(scalarValue));
  if (form !== 'time') return stringSize(encodeUtf8(text).length);
  const time = timeSize(unixTicks(scalarValue));
  // A DateTimeOffset is an array of its time and its minutes.
  return offsetMinutes === undefined ? time : arrayHead(2) + time + integerSize(offsetMinutes);
}

/** A rectangular array is written as an array of its lengths and then its items. This is all but the items. */
function boundsSize(container: Container): number {
  const lengths = container.kind === 'list' ? container.dimensions?.lengths : undefined;
  if (!lengths || lengths.length <= 1) return 0;
  return lengths.reduce((sum, length) => sum + integerSize(length), arrayHead(lengths.length + 1));
}

export const messagePack: Serializer = {
  id: 'messagepack',
  name: 'MessagePack',
  assumes: 'MessagePack-CSharp with [Key(0)], [Key(1)] and so on for every member, and no compression.',
  leaf(value) {
    if (value.kind === 'scalar') return scalarSize(value);
    if (value.kind === 'text') return stringSize(utf8Length(value));
    return value.kind === 'bytes' ? binSize(value.size) : CODE;
  },
  child: (_parent, _position, _value, size) => size,
  entry: (_key, keySize, _value, valueSize) => keySize + valueSize,
  whole: (container, children) => boundsSize(container) + arrayHead(countOf(container)) + children,
};
