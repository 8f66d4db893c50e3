import { encodeUtf8 } from '../../bytes/encodings';
import { isContainer, isNull } from '../../data/children';
import { NO_ID, type ScalarValue, type Value } from '../../data/value';
import { BIG_INTEGER } from '../../dotnet/primitives';
import { isEnumValue, type Serializer, TUPLE, unixTicks, utf8Length } from './serializer';

const TAG = 1;
/** Field numbers up to this fit in a tag of one byte. */
const SHORT_TAGS = 15;
/** protobuf-net writes a time as a number of the largest of these that divides it: days down to milliseconds. */
const TIME_UNITS = [864_000_000_000n, 36_000_000_000n, 600_000_000n, 10_000_000n, 10_000n];
const NEED_SURROGATES = ['System.DateTimeOffset', 'System.Version', BIG_INTEGER];
/** MinValue and MaxValue have a scale of their own, and the value -1 or 1. A time's ticks count from 1970. */
const EXTREME_TICKS = {
  time: [-621_355_968_000_000_000n, 2_534_023_007_999_999_999n],
  duration: [-(2n ** 63n), 2n ** 63n - 1n],
};
const GUID_FIELDS = 2 * (TAG + 8);

function varint(value: number | bigint): number {
  if (value < 0) return 10;
  return value < 128 ? 1 : Math.ceil(value.toString(2).length / 7);
}

const message = (length: number): number => varint(length) + length;
const field = (value: number | bigint): number => (value > 0 ? TAG + varint(value) : 0);

function timeSize(form: keyof typeof EXTREME_TICKS, ticks: bigint): number {
  if (EXTREME_TICKS[form].includes(ticks)) return message(2 * (TAG + 1));
  const unit = TIME_UNITS.find((one) => ticks % one === 0n) ?? 1n;
  const units = ticks / unit;
  return message(field(units < 0n ? -2n * units - 1n : 2n * units) + (unit === TIME_UNITS[0] ? 0 : TAG + 1));
}

function decimalSize(spelled: string): number {
  const digits = BigInt(spelled.replace(/\D/g, ''));
  const scale = spelled.split('.')[1]?.length ?? 0;
  return message(
    field(BigInt.asUintN(64, digits)) + field(digits >> 64n) + field(2 * scale + Number(spelled.startsWith('-'))),
  );
}

function scalarSize(scalarValue: ScalarValue, doubts: Set<string>): number {
  const { form, value, type } = scalarValue;
  const spelled = String(value);
  if (form === 'null' || form === 'flag') return form === 'flag' ? 1 : 0;
  if (form === 'float') return type.name === 'System.Single' ? 4 : 8;
  if (typeof value === 'number' || typeof value === 'bigint') return varint(value);
  if (form === 'char') return varint(spelled.charCodeAt(0));
  if (NEED_SURROGATES.includes(type.name)) doubts.add(`${type.simpleName} needs a surrogate, and is counted as text.`);
  else if (form === 'time' || form === 'duration') return timeSize(form, unixTicks(scalarValue));
  else if (form === 'digits') return decimalSize(spelled);
  else if (type.name === 'System.Guid') return message(isZero(scalarValue) ? 0 : GUID_FIELDS);
  return message(encodeUtf8(spelled).length);
}

function isZero({ form, value, type, exactTicks }: ScalarValue): boolean {
  if (form === 'duration') return exactTicks === 0n;
  if (form === 'time' || (form === 'word' && type.name !== 'System.Guid')) return false;
  return form === 'char'
    ? value === '\0'
    : typeof value === 'string'
      ? !/[1-9a-f]/.test(value)
      : !value && !Number.isNaN(value);
}

/** A member that is zero is left out, unless it is a Nullable. An enum has a tag in NRBF, but is none. */
function isLeftOut(value: Value): boolean {
  return (
    value.kind === 'missing' ||
    isNull(value) ||
    (value.kind === 'scalar' && isZero(value) && !(value.isTagged && value.id === NO_ID))
  );
}

/** With its tag. A collection is its items or entries, each with that tag. */
function asField(value: Value, size: number, tag = TAG): number {
  if (value.kind === 'list' || value.kind === 'map') return size + (tag - TAG) * value.count;
  return tag + (value.kind === 'object' ? message(size) : size);
}

function inEntry(value: Value, size: number): number {
  return isLeftOut(value) && !isEnumValue(value) ? 0 : asField(value, size);
}

/** As an item, where a collection needs a message around it. */
function asItem(value: Value, size: number): number {
  return value.kind === 'list' || value.kind === 'map' ? TAG + message(size) : asField(value, size);
}

export const protobuf: Serializer = {
  id: 'protobuf',
  name: 'protobuf-net',
  assumes: 'Members numbered from 1 in their order, default formats, and lists not packed.',
  leaf(value, doubts) {
    if (value.kind === 'scalar') return scalarSize(value, doubts);
    return value.kind === 'missing' ? 0 : message(value.kind === 'text' ? utf8Length(value) : value.size);
  },
  child(holder, position, value, size, doubts) {
    if (holder.kind === 'object')
      return (TUPLE.test(holder.type.name) ? isNull(value) : isLeftOut(value))
        ? 0
        : asField(value, size, position < SHORT_TAGS ? TAG : TAG + 1);
    if (isNull(value)) doubts.add('A list cannot hold null, which is counted as an empty item.');
    if (value.kind === 'list') doubts.add('A list of lists needs a class around the inner ones, which is counted.');
    return isNull(value) ? TAG + message(0) : asItem(value, size);
  },
  entry: (key, keySize, value, valueSize) => TAG + message(inEntry(key, keySize) + inEntry(value, valueSize)),
  whole: (_container, children) => children,
  root: (value, size) => (isContainer(value) || isNull(value) ? size : TAG + size),
};
