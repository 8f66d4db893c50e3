// System.Data.SqlTypes: each is its value, or null. Mono and .NET have dropped the m_ of some members' names.
import { scaledText } from '../../../data/digits';
import { scalar, text } from '../../../data/make';
import { Primitive } from '../../../dotnet/primitives';
import { ticksOf } from '../../../dotnet/time';
import { scalarOf } from '../data/held';
import type { Members } from '../data/members';
import { scalarFrom, timeReading, word } from '../data/scalars';
import { bytesIn } from './blobs';
import type { KnownReader } from './reader';
import { guidText } from './scalar-readers';

const memberNames = (name: string): string[] => [`m_${name}`, `_${name}`];
const VALUE = memberNames('value');
const TICKS_PER_MS = 10_000n;
const MS_PER_DAY = 86_400_000n;
const DAYS_BEFORE_1900 = 693_595n;
/** A SqlDateTime counts 300 ticks a second. */
const SQL_TICKS_PER_MS = 0.3;
/** A SqlMoney counts ten-thousandths. */
const MONEY_SCALE = 4;
/** By the byte that a SqlBoolean stores. */
const BOOLEAN_VALUES = [null, false, true];
const enum DecimalStatus {
  NotNull = 1,
  Negative = 2,
}

/** For a type with a flag that says whether it has a value. */
function flagged(read: KnownReader): KnownReader {
  return (members, context) => {
    const flag = members.held(...memberNames('fNotNull'));
    if (flag?.kind !== 'primitive') return members.complain(memberNames('fNotNull'), 'no flag');
    return scalarOf(members.index.bytes, flag) ? read(members, context) : scalar(context.head, null);
  };
}

/** For a type that is null where its array is. */
function nullable(read: KnownReader): KnownReader {
  return (members, context) =>
    members.held(...VALUE)?.kind === 'null' ? scalar(context.head, null) : read(members, context);
}

const integerIn = (members: Members, name: string): bigint | undefined => members.integer(...memberNames(name));

const number: KnownReader = (members, { head, of }) => {
  const held = members.held(...VALUE);
  const value = held?.kind === 'primitive' ? of(held) : undefined;
  return value?.kind === 'scalar' ? scalarFrom(head, value) : members.complain(VALUE, 'no number');
};

const boolean: KnownReader = (members, { head }) => {
  const stored = members.natural(...VALUE);
  const value = stored === undefined ? undefined : BOOLEAN_VALUES.at(stored);
  return value === undefined ? members.complain(VALUE, 'not 0, 1 or 2') : scalar(head, value);
};

const money: KnownReader = (members, { head }) => {
  const units = integerIn(members, 'value');
  return units === undefined ? undefined : scalar(head, scaledText(units, MONEY_SCALE), 'digits');
};

const decimal: KnownReader = (members, { head }) => {
  const parts = ['bStatus', 'bScale', 'data4', 'data3', 'data2', 'data1'].map((name) => integerIn(members, name));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const [status, scale] = parts.map((part) => Number(BigInt.asUintN(8, part)));
  if (!(status & DecimalStatus.NotNull)) return scalar(head, null);
  const units = parts.slice(2).reduce((high, part) => (high << 32n) | BigInt.asUintN(32, part), 0n);
  return scalar(head, scaledText(status & DecimalStatus.Negative ? -units : units, scale), 'digits');
};

const dateTime: KnownReader = (members, { head, mismatch }) => {
  const day = integerIn(members, 'day');
  const time = integerIn(members, 'time');
  if (day === undefined || time === undefined) return undefined;
  const ms = (DAYS_BEFORE_1900 + day) * MS_PER_DAY + BigInt(Math.round(Number(time) / SQL_TICKS_PER_MS));
  const ticks = ms * TICKS_PER_MS;
  // A DateTime has no negative ticks, and only 62 bits for them.
  if (ticks !== ticksOf(ticks)) return mismatch('its day is out of range');
  return scalarFrom(head, timeReading(ticks));
};

const string: KnownReader = (members, { head }) => {
  const content = members.storedText(...VALUE);
  return content && text(head, content);
};

const guid: KnownReader = (members, { head }) => {
  const content = members.packed(Primitive.Byte, ...VALUE);
  if (content?.length !== 16) return members.complain(VALUE, 'not 16 bytes');
  const { bytes } = members.index;
  const { offset } = content;
  const parts = [bytes.u32(offset), bytes.u16(offset + 4), bytes.u16(offset + 6), ...bytes.slice(offset + 8, 8)];
  return scalarFrom(head, word(guidText(parts.map(BigInt))));
};

/** By the name after `System.Data.SqlTypes.` */
export const SQL_TYPES: Record<string, KnownReader> = {
  ...Object.fromEntries(
    ['Byte', 'Int16', 'Int32', 'Int64', 'Single', 'Double'].map((name) => [`Sql${name}`, flagged(number)]),
  ),
  SqlBoolean: boolean,
  SqlMoney: flagged(money),
  SqlDecimal: decimal,
  SqlDateTime: flagged(dateTime),
  SqlString: flagged(string),
  SqlGuid: nullable(guid),
  SqlBinary: nullable(bytesIn(...VALUE)),
};
