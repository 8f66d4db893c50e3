import { scaledText } from '../../../data/digits';
import type { ScalarValue, ValueBase } from '../../../data/value';
import { BIG_INTEGER, Primitive, primitiveNamed } from '../../../dotnet/primitives';
import type { ObjectGraph } from '../data/graph';
import { Elements, type Held, type HeldPrimitive, scalarOf } from '../data/held';
import { Members } from '../data/members';
import { durationReading, NULL_READING, offsetTimeReading, type Reading, timeReading, word } from '../data/scalars';
import { isEnum, type Shape } from '../records/shapes';

/** Printing more digits than this takes seconds; a longer BigInteger shows as its members. */
const MAX_BIG_INTEGER_WORDS = 1 << 14;
/** Printing a number takes this many times as long as copying its bytes. */
const PRINTING_COST = 30;

/** Gives the value, or the member that is the value. Absent for an object that is not what its type should be. */
type Reader = (members: Members) => Reading | HeldPrimitive | undefined;

const READERS: Record<string, Reader> = {
  'System.Guid'(members) {
    const parts = members.integers(...[...'abcdefghijk'].map((letter) => `_${letter}`));
    return parts && word(guidText(parts));
  },
  'System.DateTime'(members) {
    const data = members.integer('dateData', '_dateData') ?? members.integer('ticks');
    return data === undefined ? undefined : timeReading(BigInt.asUintN(64, data));
  },
  'System.DateTimeOffset'(members) {
    const [time, minutes] = [members.held('DateTime'), members.integer('OffsetMinutes')];
    if (time?.kind !== 'primitive' || time.primitive !== Primitive.DateTime || minutes === undefined) return undefined;
    return offsetTimeReading(members.index.bytes.u64(time.offset), Number(BigInt.asIntN(16, minutes)));
  },
  'System.TimeSpan'(members) {
    const ticks = members.integer('_ticks');
    return ticks === undefined ? undefined : durationReading(ticks);
  },
  'System.Decimal'(members) {
    const parts = members.integers('flags', 'hi', 'mid', 'lo')?.map((part) => BigInt.asUintN(32, part));
    if (!parts) return undefined;
    const digits = scaledText((parts[1] << 64n) | (parts[2] << 32n) | parts[3], Number((parts[0] >> 16n) & 0xffn));
    return { form: 'digits', value: (parts[0] >> 31n ? '-' : '') + digits };
  },
  [BIG_INTEGER](members) {
    const { index } = members;
    const [sign, bits] = [members.integer('_sign'), members.held('_bits')];
    if (sign !== undefined && bits?.kind === 'null') return { form: 'digits', value: String(sign) };
    if (
      sign === undefined ||
      bits?.kind !== 'record' ||
      index.shape(bits.record).element.primitive !== Primitive.UInt32
    )
      return undefined;
    const words = new Elements(index, bits.record);
    if (words.present < words.declared) return members.complain(['_bits'], 'cut short');
    if (words.declared > MAX_BIG_INTEGER_WORDS)
      return members.complain(['_bits'], 'over 64 KiB, the most that ByteLens prints');
    let digits: string | undefined;
    const hexWord = (i: number): string => index.bytes.u32(words.at(i).offset).toString(16).padStart(8, '0');
    const highFirst = (): string =>
      Array.from({ length: words.declared }, (_, i) => hexWord(i))
        .reverse()
        .join('');
    return {
      form: 'digits',
      cost: PRINTING_COST * index.length(bits.record),
      get value() {
        return (digits ??= String(BigInt(`0x0${highFirst()}`) * (sign < 0n ? -1n : 1n)));
      },
    };
  },
  'System.Version'(members) {
    const parts = members.integers('_Major', '_Minor', '_Build', '_Revision');
    return parts && word(parts.filter((part) => part >= 0n).join('.'));
  },
  'System.Nullable`1'(members) {
    const has = members.held('hasValue', 'has_value');
    if (has?.kind !== 'primitive') return undefined;
    return scalarOf(members.index.bytes, has) ? asPrimitive(members.held('value')) : NULL_READING;
  },
};

/** From a Guid's eleven fields. */
export function guidText(parts: bigint[]): string {
  const digits = parts.map((part, i) => {
    const bits = [32, 16, 16][i] ?? 8;
    return BigInt.asUintN(bits, part)
      .toString(16)
      .padStart(bits / 4, '0');
  });
  return [...digits.slice(0, 3), digits[3] + digits[4], digits.slice(5).join('')].join('-');
}

function asPrimitive(held?: Held): HeldPrimitive | undefined {
  return held?.kind === 'primitive' ? held : undefined;
}

/** How to read the objects of this shape as one scalar, if they are one. */
export function scalarReader(graph: ObjectGraph, shape: Shape): ((record: number) => ReturnType<Reader>) | undefined {
  if (isEnum(shape)) return (record) => asPrimitive(graph.member(record, 0));
  if (Object.hasOwn(READERS, shape.type.base)) return (record) => READERS[shape.type.base](new Members(graph, record));
  return primitiveNamed(shape.name) ? (record) => asPrimitive(new Members(graph, record).held('m_value')) : undefined;
}

export function isKnownScalar({ type }: Shape): boolean {
  return Object.hasOwn(READERS, type.base);
}

/** Why an object of a known scalar's type cannot be read as one. */
export function whyNoScalar(members: Members): string | undefined {
  READERS[members.shape.type.base](members);
  return members.complaint;
}

/** Keeps a reading's value unread until it is asked for. */
export function scalarFrom(head: ValueBase, reading: Reading): ScalarValue {
  const { form, ticks, note, cost } = reading;
  return {
    ...head,
    kind: 'scalar',
    isTagged: true,
    form,
    ticks,
    note,
    cost,
    get value() {
      return reading.value;
    },
  };
}
