// Parses the text of XML Schema's simple types, as a DataSet writes them.
import { shortestSingle } from '../../../bytes/floats';
import { isPlainNumber } from '../../../data/digits';
import type { DataType } from '../../../data/value';
import { UTC } from '../../../dotnet/time';
import { dataType } from '../../../dotnet/type-names';
import { durationReading, offsetTimeReading, type Reading, timeReading, word } from '../data/scalars';
import { type ColumnSchema, holdsAnything } from './xml-schema';

/** Absent where the text is no value of the type. */
type Parse = (text: string, column: ColumnSchema) => Reading | undefined;

const TICKS_PER_MS = 10_000n;
const TICKS_PER_SECOND = 1000n * TICKS_PER_MS;
/** A tick is the seventh decimal place of a second. */
const TICK_DIGITS = 7;
const MS_BEFORE_1970 = 62_135_596_800_000;
/** A double holds every integer of this many digits exactly. */
const MAX_EXACT_DIGITS = 15;
const SPECIAL_FLOATS = new Map([
  ['INF', Infinity],
  ['-INF', -Infinity],
  ['NaN', NaN],
]);

function integer(min: bigint, max: bigint): Parse {
  return (text) => {
    if (!/^[-+]?\d{1,20}$/.test(text)) return undefined;
    const value = text.length <= MAX_EXACT_DIGITS ? Number(text) : BigInt(text);
    return value >= min && value <= max ? { form: 'integer', value } : undefined;
  };
}

const signed = (bits: bigint): Parse => integer(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
const unsigned = (bits: bigint): Parse => integer(0n, 2n ** bits - 1n);

/** An enum may have any type of integer beneath it. */
export const parseEnum = integer(-(2n ** 63n), 2n ** 64n - 1n);

const guid: Parse = (text) => (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? word(text) : undefined);
const char: Parse = (text) => (text.length === 1 ? { form: 'char', value: text } : undefined);
const digits: Parse = (text) => (isPlainNumber(text) ? { form: 'digits', value: text } : undefined);

const flag: Parse = (text) => {
  if (text === 'true' || text === '1') return { form: 'flag', value: true };
  if (text === 'false' || text === '0') return { form: 'flag', value: false };
  return undefined;
};

const double: Parse = (text) => {
  const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : SPECIAL_FLOATS.get(text);
  return value === undefined ? undefined : { form: 'float', value };
};

const single: Parse = (text, column) => {
  const reading = double(text, column);
  return reading && { form: 'float', value: shortestSingle(Math.fround(Number(reading.value))) };
};

/** From the digits after the point of a number of seconds. */
function fractionTicks(fraction = ''): bigint {
  return BigInt(fraction.padEnd(TICK_DIGITS, '0').slice(0, TICK_DIGITS));
}

/** How far a zone such as `+01:00` is ahead of UTC. */
function zoneMinutes(zone?: string): number {
  if (zone === undefined || zone === 'Z') return 0;
  const minutes = 60 * Number(zone.slice(1, 3)) + Number(zone.slice(4));
  return zone.startsWith('-') ? -minutes : minutes;
}

/** The time on the writer's clock, and its zone. */
function clockTime(text: string): { ticks: bigint; zone?: string } | undefined {
  const match = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?)?(Z|[-+]\d\d:\d\d)?$/.exec(text);
  if (!match) return undefined;
  const [, date, time = '00:00:00', fraction, zone] = match;
  const unixMs = Date.parse(`${date}T${time}Z`);
  if (Number.isNaN(unixMs) || unixMs < -MS_BEFORE_1970) return undefined;
  // `Date` takes the 30th of February for a day in March.
  if (new Date(unixMs).getUTCDate() !== Number(date.slice(-2))) return undefined;
  return { ticks: BigInt(unixMs + MS_BEFORE_1970) * TICKS_PER_MS + fractionTicks(fraction), zone };
}

const dateTimeOffset: Parse = (text) => {
  const time = clockTime(text);
  if (!time) return undefined;
  const minutes = zoneMinutes(time.zone);
  return offsetTimeReading(time.ticks - BigInt(minutes * 60) * TICKS_PER_SECOND, minutes);
};

/** In the default DateTimeMode, .NET adds the machine's zone to a time that had none, so that zone is dropped again. */
const dateTime: Parse = (text, column) => {
  const time = clockTime(text);
  if (!time) return undefined;
  if (time.zone === 'Z') return timeReading(time.ticks | UTC);
  const isLocal = time.zone !== undefined && (column.isLocalTime || holdsAnything(column));
  return isLocal ? dateTimeOffset(text, column) : timeReading(time.ticks);
};

/** A duration of ISO 8601, such as `-P1DT2H3M4.5S`. */
const duration: Parse = (text) => {
  const match = /^(-?)P(?:(\d{1,8})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9})(?:\.(\d+))?S)?)?$/.exec(text);
  if (!match) return undefined;
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0, fraction] = match;
  const totalSeconds = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
  const ticks = BigInt(totalSeconds) * TICKS_PER_SECOND + fractionTicks(fraction);
  return durationReading(sign ? -ticks : ticks);
};

/** Each .NET type with its parser and the names that a schema may give it, as System.Data's XSDSchema maps them. */
const MAPPINGS: [dotnetName: string, parse: Parse, schemaNames: string[]][] = [
  ['Boolean', flag, ['boolean']],
  ['SByte', signed(8n), ['byte']],
  ['Byte', unsigned(8n), ['unsignedByte', 'System.Data.SqlTypes.SqlByte']],
  ['Int16', signed(16n), ['short']],
  ['UInt16', unsigned(16n), ['unsignedShort']],
  ['Int32', signed(32n), ['int']],
  ['UInt32', unsigned(32n), ['unsignedInt']],
  ['Int64', signed(64n), ['long', 'integer', 'negativeInteger', 'nonPositiveInteger']],
  ['UInt64', unsigned(64n), ['unsignedLong', 'positiveInteger', 'nonNegativeInteger']],
  ['Decimal', digits, ['decimal']],
  ['Single', single, ['float']],
  ['Double', double, ['double']],
  ['DateTime', dateTime, ['dateTime', 'date', 'time', 'gYear', 'gYearMonth', 'gMonth', 'gMonthDay', 'gDay']],
  ['TimeSpan', duration, ['duration']],
  ['Guid', guid, ['System.Guid', 'guid', 'System.Data.SqlTypes.SqlGuid']],
  ['Char', char, ['System.Char']],
  ['DateTimeOffset', dateTimeOffset, ['System.DateTimeOffset']],
  ['Numerics.BigInteger', digits, ['System.Numerics.BigInteger']],
];

/** By the name that a schema or a cell gives the type. */
export const SIMPLE_TYPES = new Map<string, { type: DataType; parse: Parse }>();
for (const [dotnetName, parse, schemaNames] of MAPPINGS) {
  for (const name of schemaNames) SIMPLE_TYPES.set(name, { type: dataType(`System.${dotnetName}`), parse });
}
