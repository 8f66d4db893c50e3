// The structs and small classes that are read as one scalar.
import { scaledText } from '../../../data/digits';
import { Primitive } from '../../../dotnet/primitives';
import type { RecordIndex } from '../records/record-index';
import { Elements, type Held, type HeldPrimitive, scalarOf } from '../data/held';
import type { Members } from '../data/members';
import { durationReading, NULL_READING, offsetTimeReading, type Reading, timeReading, word } from '../data/scalars';

/** Gives the value, or the member that is the value. Absent for an object that is not what its type should be. */
export type ScalarReader = (members: Members) => Reading | HeldPrimitive | undefined;

/** Printing more digits than this takes seconds; a longer BigInteger shows as its members. */
const MAX_BIG_INTEGER_WORDS = 1 << 14;
/** Printing a number takes this many times as long as copying its bytes. */
const PRINTING_COST = 30;
const GUID_FIELDS = [...'abcdefghijk'].map((letter) => `_${letter}`);
/** The bits of a Guid's first three fields. The other eight are bytes. */
const GUID_FIELD_BITS = [32, 16, 16];

export const guid: ScalarReader = (members) => {
  const fields = members.integers(...GUID_FIELDS);
  return fields && word(guidText(fields));
};

/** From a Guid's eleven fields. */
export function guidText(fields: bigint[]): string {
  const digits = fields.map((field, i) => {
    const bits = GUID_FIELD_BITS[i] ?? 8;
    const unsigned = BigInt.asUintN(bits, field);
    return unsigned.toString(16).padStart(bits / 4, '0');
  });
  const [a, b, c, d, e, ...rest] = digits;
  return `${a}-${b}-${c}-${d}${e}-${rest.join('')}`;
}

export const dateTime: ScalarReader = (members) => {
  const data = members.integer('dateData', '_dateData') ?? members.integer('ticks');
  return data === undefined ? undefined : timeReading(BigInt.asUintN(64, data));
};

export const dateTimeOffset: ScalarReader = (members) => {
  const time = members.held('DateTime');
  const minutes = members.integer('OffsetMinutes');
  if (time?.kind !== 'primitive' || time.primitive !== Primitive.DateTime || minutes === undefined) return undefined;
  return offsetTimeReading(members.index.bytes.u64(time.offset), Number(BigInt.asIntN(16, minutes)));
};

export const timeSpan: ScalarReader = (members) => {
  const ticks = members.integer('_ticks');
  return ticks === undefined ? undefined : durationReading(ticks);
};

/** A Decimal is an integer of 96 bits, and flags with the power of ten in bits 16 to 23 and the sign in bit 31. */
export const decimal: ScalarReader = (members) => {
  const fields = members.integers('flags', 'hi', 'mid', 'lo');
  if (!fields) return undefined;
  const [flags, high, middle, low] = fields.map((field) => BigInt.asUintN(32, field));
  const scale = Number((flags >> 16n) & 0xffn);
  const sign = flags >> 31n ? '-' : '';
  return { form: 'digits', value: sign + scaledText((high << 64n) | (middle << 32n) | low, scale) };
};

/** A small BigInteger is all in `_sign`. A larger one has its magnitude in `_bits`, lowest word first. */
export const bigInteger: ScalarReader = (members) => {
  const { index } = members;
  const sign = members.integer('_sign');
  const bits = members.held('_bits');
  if (sign === undefined) return undefined;
  if (bits?.kind === 'null') return { form: 'digits', value: String(sign) };
  if (bits?.kind !== 'record' || index.shape(bits.record).element.primitive !== Primitive.UInt32) return undefined;
  const words = new Elements(index, bits.record);
  if (words.present < words.declared) return members.complain(['_bits'], 'cut short');
  if (words.declared > MAX_BIG_INTEGER_WORDS)
    return members.complain(['_bits'], 'over 64 KiB, the most that ByteLens prints');
  let digits: string | undefined;
  return {
    form: 'digits',
    cost: PRINTING_COST * index.length(bits.record),
    get value() {
      digits ??= String(magnitudeOf(index, words) * (sign < 0n ? -1n : 1n));
      return digits;
    },
  };
};

/** Goes through hex, which takes linear time. Shifting word by word would take quadratic time. */
function magnitudeOf({ bytes }: RecordIndex, words: Elements): bigint {
  const hexWord = (i: number): string => bytes.u32(words.at(i).offset).toString(16).padStart(8, '0');
  const lowFirst = Array.from({ length: words.declared }, (_, i) => hexWord(i));
  return BigInt(`0x0${lowFirst.reverse().join('')}`);
}

/** A part that the version lacks is -1. */
export const version: ScalarReader = (members) => {
  const parts = members.integers('_Major', '_Minor', '_Build', '_Revision');
  return parts && word(parts.filter((part) => part >= 0n).join('.'));
};

export const nullable: ScalarReader = (members) => {
  const hasValue = members.held('hasValue', 'has_value');
  if (hasValue?.kind !== 'primitive') return undefined;
  return scalarOf(members.index.bytes, hasValue) ? asPrimitive(members.held('value')) : NULL_READING;
};

export function asPrimitive(held?: Held): HeldPrimitive | undefined {
  return held?.kind === 'primitive' ? held : undefined;
}
