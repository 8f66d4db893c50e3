// The size of data in Protocol Buffers as protobuf-net writes it, with the messages of its bcl.proto for .NET's types.
import { encodeUtf8 } from '../../bytes/encodings';
import { isContainer, isNull } from '../../data/children';
import { NO_ID, type ScalarValue, type Value } from '../../data/value';
import { BIG_INTEGER } from '../../dotnet/primitives';
import { isEnumValue, type Serializer, TUPLE, unixTicks, utf8Length } from './serializer';

const TAG = 1;
/** Field numbers up to this fit in a tag of one byte. */
const MAX_SHORT_TAG_FIELD = 15;
/** protobuf-net writes a time as a number of the largest of these that divides it: days down to milliseconds. */
const TIME_UNITS = [864_000_000_000n, 36_000_000_000n, 600_000_000n, 10_000_000n, 10_000n];
const NEED_SURROGATES = ['System.DateTimeOffset', 'System.Version', BIG_INTEGER];
/** MinValue and MaxValue have a scale of their own, and the value -1 or 1. A time's ticks count from 1970. */
const EXTREME_TICKS = {
  time: [-621_355_968_000_000_000n, 2_534_023_007_999_999_999n],
  duration: [-(2n ** 63n), 2n ** 63n - 1n],
};
/** A Guid is two fields of the type fixed64. */
const GUID_FIELDS = 2 * (TAG + 8);
/** A negative number is extended to 64 bits, which take this many bytes of 7 bits. */
const MAX_VARINT = 10;

function varintSize(value: number | bigint): number {
  if (value < 0) return MAX_VARINT;
  return value < 0x80 ? 1 : Math.ceil(value.toString(2).length / 7);
}

/** A message, a string or bytes of this length, with the length before it. */
function delimitedSize(length: number): number {
  return varintSize(length) + length;
}

/** A field that is 0 is left out. */
function varintFieldSize(value: number | bigint): number {
  return value > 0 ? TAG + varintSize(value) : 0;
}

/** ZigZag encoding maps 0, -1, 1, -2 to 0, 1, 2, 3, so that a small negative number is short too. */
function zigZag(value: bigint): bigint {
  return value < 0n ? -2n * value - 1n : 2n * value;
}

/** A time has two fields: a number of units, and the scale that says which unit. */
function timeSize(form: keyof typeof EXTREME_TICKS, ticks: bigint): number {
  if (EXTREME_TICKS[form].includes(ticks)) return delimitedSize(2 * (TAG + 1));
  const unit = TIME_UNITS.find((candidate) => ticks % candidate === 0n) ?? 1n;
  // The scale for days is 0, and so is left out.
  const scaleSize = unit === TIME_UNITS[0] ? 0 : TAG + 1;
  return delimitedSize(varintFieldSize(zigZag(ticks / unit)) + scaleSize);
}

/** A decimal has three fields: the low 64 bits, the high 32, and the scale with the sign as its lowest bit. */
function decimalSize(digits: string): number {
  const magnitude = BigInt(digits.replace(/\D/g, ''));
  const scale = digits.split('.')[1]?.length ?? 0;
  const signAndScale = 2 * scale + (digits.startsWith('-') ? 1 : 0);
  const low = BigInt.asUintN(64, magnitude);
  return delimitedSize(varintFieldSize(low) + varintFieldSize(magnitude >> 64n) + varintFieldSize(signAndScale));
}

function scalarSize(scalarValue: ScalarValue, doubts: Set<string>): number {
  const { form, value, type } = scalarValue;
  if (form === 'null') return 0;
  if (form === 'flag') return 1;
  if (form === 'float') return type.name === 'System.Single' ? 4 : 8;
  if (typeof value === 'number' || typeof value === 'bigint') return varintSize(value);
  const text = String(value);
  if (form === 'char') return varintSize(text.charCodeAt(0));
  if (NEED_SURROGATES.includes(type.name)) doubts.add(`${type.simpleName} needs a surrogate, and is counted as text.`);
  else if (form === 'time' || form === 'duration') return timeSize(form, unixTicks(scalarValue));
  else if (form === 'digits') return decimalSize(text);
  else if (type.name === 'System.Guid') return delimitedSize(isZero(scalarValue) ? 0 : GUID_FIELDS);
  return delimitedSize(encodeUtf8(text).length);
}

function isZero({ form, value, type, exactTicks }: ScalarValue): boolean {
  if (form === 'duration') return exactTicks === 0n;
  if (form === 'time' || (form === 'word' && type.name !== 'System.Guid')) return false;
  if (form === 'char') return value === '\0';
  // A decimal or a Guid is zero where all of its digits are.
  if (typeof value === 'string') return !/[1-9a-f]/.test(value);
  return !value && !Number.isNaN(value);
}

/** A member that is null is left out, and so is one that is zero, unless it is a Nullable. */
function isLeftOut(value: Value): boolean {
  if (value.kind === 'missing' || isNull(value)) return true;
  if (value.kind !== 'scalar') return false;
  // NRBF boxes the value of a Nullable. An enum is tagged too, but is a record with an id.
  const isNullable = value.isTagged && value.id === NO_ID;
  return !isNullable && isZero(value);
}

/** With its tag. A collection is its items or entries, each with that tag. */
function asField(value: Value, size: number, tag = TAG): number {
  if (value.kind === 'list' || value.kind === 'map') return size + (tag - TAG) * value.count;
  return tag + (value.kind === 'object' ? delimitedSize(size) : size);
}

function inEntry(value: Value, size: number): number {
  return isLeftOut(value) && !isEnumValue(value) ? 0 : asField(value, size);
}

/** As an item, where a collection needs a message around it. */
function asItem(value: Value, size: number): number {
  return value.kind === 'list' || value.kind === 'map' ? TAG + delimitedSize(size) : asField(value, size);
}

export const protobuf: Serializer = {
  id: 'protobuf',
  name: 'protobuf-net',
  assumes: 'Members numbered from 1 in their order, default formats, and lists not packed.',
  leaf(value, doubts) {
    if (value.kind === 'scalar') return scalarSize(value, doubts);
    return value.kind === 'missing' ? 0 : delimitedSize(value.kind === 'text' ? utf8Length(value) : value.size);
  },
  child(parent, position, value, size, doubts) {
    if (parent.kind === 'object') {
      // A tuple's items are written even where they are zero.
      const isSkipped = TUPLE.test(parent.type.name) ? isNull(value) : isLeftOut(value);
      if (isSkipped) return 0;
      const fieldNumber = position + 1;
      return asField(value, size, fieldNumber <= MAX_SHORT_TAG_FIELD ? TAG : TAG + 1);
    }
    if (isNull(value)) doubts.add('A list cannot hold null, which is counted as an empty item.');
    if (value.kind === 'list') doubts.add('A list of lists needs a class around the inner ones, which is counted.');
    return isNull(value) ? TAG + delimitedSize(0) : asItem(value, size);
  },
  entry: (key, keySize, value, valueSize) => TAG + delimitedSize(inEntry(key, keySize) + inEntry(value, valueSize)),
  whole: (_container, children) => children,
  root: (value, size) => (isContainer(value) || isNull(value) ? size : TAG + size),
};
