import { encodeUtf8 } from '../../bytes/encodings';
import { countOf } from '../../data/children';
import type { ScalarValue } from '../../data/value';
import { BIG_INTEGER } from '../../dotnet/primitives';
import { type Serializer, TICKS_PER_SECOND, unixTicks, utf8Length } from './serializer';

const CODE = 1;

/** A length goes into the code itself up to `inCode`, and else into 1, 2 or 4 bytes after it. */
function headOf(length: number, inCode: number, hasOneByte: boolean): number {
  return CODE + (length <= inCode ? 0 : hasOneByte && length < 2 ** 8 ? 1 : length < 2 ** 16 ? 2 : 4);
}

const stringSize = (length: number): number => headOf(length, 31, true) + length;
const arrayHead = (length: number): number => headOf(length, 15, false);

const binSize = (length: number): number => headOf(length, -1, true) + length;

/** The length of what `BigInteger.ToByteArray` gives: the bits of the value and one for its sign. */
function twosComplementLength(value: bigint): number {
  const magnitude = value < 0n ? ~value : value;
  return Math.ceil((magnitude.toString(2).length + 1) / 8);
}

function integerSize(value: number | bigint): number {
  if (value >= -32 && value <= 127) return CODE;
  return (
    CODE + ([1, 2, 4].find((width) => (value < 0 ? value >= -(2 ** (8 * width - 1)) : value < 2 ** (8 * width))) ?? 8)
  );
}

/** The timestamp extension has three widths. */
function timeSize(ticks: bigint): number {
  const seconds = ticks / TICKS_PER_SECOND;
  if (ticks < 0n || seconds >= 2n ** 34n) return 15;
  return ticks % TICKS_PER_SECOND === 0n && seconds < 2n ** 32n ? 6 : 10;
}

function scalarSize(scalarValue: ScalarValue): number {
  const { form, value, type, offsetMinutes } = scalarValue;
  if (form === 'null' || form === 'flag') return CODE;
  if (form === 'float') return CODE + (type.name === 'System.Single' ? 4 : 8);
  if (type.name === BIG_INTEGER) return binSize(twosComplementLength(BigInt(String(value))));
  if (typeof value === 'number' || typeof value === 'bigint') return integerSize(value);
  const spelled = String(value);
  if (form === 'char') return integerSize(spelled.charCodeAt(0));
  if (form === 'duration') return integerSize(unixTicks(scalarValue));
  if (form !== 'time') return stringSize(encodeUtf8(spelled).length);
  const time = timeSize(unixTicks(scalarValue));
  // A DateTimeOffset is an array of its time and its minutes.
  return offsetMinutes === undefined ? time : arrayHead(2) + time + integerSize(offsetMinutes);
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
  child: (_holder, _position, _value, size) => size,
  entry: (_key, keySize, _value, valueSize) => keySize + valueSize,
  whole(container, children) {
    // A rectangular array is its lengths, and then its items.
    const lengths = (container.kind === 'list' && container.dimensions?.lengths) || [];
    const bounds =
      lengths.length > 1
        ? lengths.reduce((sum, length) => sum + integerSize(length), arrayHead(lengths.length + 1))
        : 0;
    return bounds + arrayHead(countOf(container)) + children;
  },
};
