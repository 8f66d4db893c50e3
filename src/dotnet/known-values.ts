import { hexByte } from '../bytes/format';
import type { Scalar } from '../decoders/node';
import { isInteger, Primitive, primitiveNamed } from '../decoders/nrbf/primitives';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import type { Shape } from '../decoders/nrbf/shapes';
import { dateTimeOffsetText, dateTimeText, timeSpanText } from '../decoders/nrbf/time';
import { Elements, scalarOf, type Value } from './values';

/** A value that has no parts worth showing. */
export interface Plain {
  value: Scalar;
  /** The primitive that it reads as: Decimal for any number held as digits, None for other unquoted text. */
  primitive: Primitive;
}

/** Finds a member by any of its names. */
interface Members {
  index: RecordIndex;
  value(...names: string[]): Value | undefined;
  integer(...names: string[]): bigint | undefined;
}

export const BIG_INTEGER = 'System.Numerics.BigInteger';

type Reader = (members: Members) => Plain | undefined;

const text = (value: string): Plain => ({ value, primitive: Primitive.None });
const digits = (value: string): Plain => ({ value, primitive: Primitive.Decimal });

/** Printing more digits than this takes seconds; a longer BigInteger shows as its members. */
const MAX_BIG_INTEGER_WORDS = 1 << 14;

function allOf(values: (bigint | undefined)[]): bigint[] | undefined {
  return values.every((value) => value !== undefined) ? values : undefined;
}

const READERS: Record<string, Reader> = {
  'System.Guid'(members) {
    const parts = allOf([...'abcdefghijk'].map((letter) => members.integer(`_${letter}`)));
    if (!parts) return undefined;
    const word = (i: number, bits: number): string =>
      BigInt.asUintN(bits, parts[i])
        .toString(16)
        .padStart(bits / 4, '0');
    const tail = parts
      .slice(3)
      .map((byte) => hexByte(Number(byte & 0xffn)).toLowerCase())
      .join('');
    return text([word(0, 32), word(1, 16), word(2, 16), tail.slice(0, 4), tail.slice(4)].join('-'));
  },
  'System.DateTime'(members) {
    const data = members.integer('dateData', '_dateData') ?? members.integer('ticks');
    return data === undefined ? undefined : text(dateTimeText(BigInt.asUintN(64, data)));
  },
  'System.DateTimeOffset'(members) {
    const [time, minutes] = [members.value('DateTime'), members.integer('OffsetMinutes')];
    if (time?.kind !== 'primitive' || time.primitive !== Primitive.DateTime || minutes === undefined) return undefined;
    return text(dateTimeOffsetText(members.index.bytes.u64(time.offset), Number(BigInt.asIntN(16, minutes))));
  },
  'System.TimeSpan'(members) {
    const ticks = members.integer('_ticks');
    return ticks === undefined ? undefined : text(timeSpanText(ticks));
  },
  'System.Decimal'(members) {
    const parts = allOf(['flags', 'hi', 'mid', 'lo'].map((name) => members.integer(name)))?.map((part) =>
      BigInt.asUintN(32, part),
    );
    if (!parts) return undefined;
    const scale = Number((parts[0] >> 16n) & 0xffn);
    const whole = String((parts[1] << 64n) | (parts[2] << 32n) | parts[3]).padStart(scale + 1, '0');
    return digits(
      (parts[0] >> 31n ? '-' : '') + (scale > 0 ? `${whole.slice(0, -scale)}.${whole.slice(-scale)}` : whole),
    );
  },
  [BIG_INTEGER]({ index, value, integer }) {
    const [sign, bits] = [integer('_sign'), value('_bits')];
    if (sign !== undefined && bits?.kind === 'null') return digits(String(sign));
    if (
      sign === undefined ||
      bits?.kind !== 'record' ||
      index.shape(bits.record).element.primitive !== Primitive.UInt32
    )
      return undefined;
    const words = new Elements(index, bits.record);
    if (words.present < words.declared || words.declared > MAX_BIG_INTEGER_WORDS) return undefined;
    const highFirst = Array.from({ length: words.declared }, (_, i) =>
      index.bytes.u32(words.at(i).offset).toString(16).padStart(8, '0'),
    ).reverse();
    return digits(String(BigInt(`0x0${highFirst.join('')}`) * (sign < 0n ? -1n : 1n)));
  },
  'System.Version'(members) {
    const parts = allOf(['_Major', '_Minor', '_Build', '_Revision'].map((name) => members.integer(name)));
    return parts && text(parts.filter((part) => part >= 0n).join('.'));
  },
  'System.Nullable`1'(members) {
    const has = members.value('hasValue', 'has_value');
    if (has?.kind !== 'primitive') return undefined;
    return scalarOf(members.index, has) ? primitiveIn(members, 'value') : { value: null, primitive: Primitive.Null };
  },
};

function primitiveIn({ index, value }: Members, name: string): Plain | undefined {
  const member = value(name);
  return member?.kind === 'primitive' ? { value: scalarOf(index, member), primitive: member.primitive } : undefined;
}

export function isEnum(shape: Shape): boolean {
  return shape.members.length === 1 && shape.members[0].name === 'value__';
}

/** How to read objects of this shape as one value, if they are one. The result is absent for an unexpected object. */
export function plainReader(index: RecordIndex, shape: Shape): ((values: Value[]) => Plain | undefined) | undefined {
  if (shape.kind !== 'class') return undefined;
  let read: Reader | undefined = Object.hasOwn(READERS, shape.type.base) ? READERS[shape.type.base] : undefined;
  if (isEnum(shape)) read = (members) => primitiveIn(members, 'value__');
  else if (!read && primitiveNamed(shape.name)) read = (members) => primitiveIn(members, 'm_value');
  if (!read) return undefined;
  const positions = new Map(shape.members.map((member, i) => [member.name, i]));
  return (values) => {
    const value = (...names: string[]): Value | undefined =>
      values[names.map((name) => positions.get(name)).find((i) => i !== undefined) ?? -1];
    const integer = (...names: string[]): bigint | undefined => {
      const member = value(...names);
      return member?.kind === 'primitive' && isInteger(member.primitive)
        ? BigInt(scalarOf(index, member) ?? 0)
        : undefined;
    };
    return read({ index, value, integer });
  };
}
