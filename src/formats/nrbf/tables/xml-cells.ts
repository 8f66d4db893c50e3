import { fromBase64 } from '../../../bytes/encodings';
import { shortestSingle } from '../../../bytes/floats';
import type { Place } from '../../../bytes/span';
import { isPlainNumber } from '../../../data/digits';
import { BYTES_TYPE, decodedBytes, list, scalar, STRING_TYPE, text, valueBase } from '../../../data/make';
import { type DataType, NO_ID, type Value } from '../../../data/value';
import { UTC } from '../../../dotnet/time';
import { dataType } from '../../../dotnet/type-names';
import { durationReading, offsetTimeReading, type Reading, timeReading, word } from '../data/scalars';
import { type Xml, type XmlRange, XSI } from './xml';
import type { ColumnSchema } from './xml-schema';

type Parse = (spelled: string, column: ColumnSchema) => Reading | undefined;

const TICKS_PER_MS = 10_000n;
const MS_BEFORE_1970 = 62_135_596_800_000;
const SPECIAL_FLOATS = new Map([
  ['INF', Infinity],
  ['-INF', -Infinity],
  ['NaN', NaN],
]);

function integer(bits: number, isSigned: boolean): Parse {
  const [min, max] = isSigned
    ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n]
    : [0n, 2n ** BigInt(bits) - 1n];
  return (spelled) => {
    if (!/^[-+]?\d{1,20}$/.test(spelled)) return undefined;
    const value = spelled.length < 16 ? Number(spelled) : BigInt(spelled);
    return value >= min && value <= max ? { form: 'integer', value } : undefined;
  };
}
const [int64, uint64] = [integer(64, true), integer(64, false)];
const enumValue: Parse = (spelled, column) => int64(spelled, column) ?? uint64(spelled, column);
const guid: Parse = (spelled) =>
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(spelled) ? word(spelled) : undefined;
const flag: Parse = (spelled) =>
  /^(true|false|0|1)$/.test(spelled) ? { form: 'flag', value: /t|1/.test(spelled) } : undefined;
const char: Parse = (value) => (value.length === 1 ? { form: 'char', value } : undefined);
const digits: Parse = (spelled) => (isPlainNumber(spelled) ? { form: 'digits', value: spelled } : undefined);
const double: Parse = (spelled) => {
  const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(spelled) ? Number(spelled) : SPECIAL_FLOATS.get(spelled);
  return value === undefined ? undefined : { form: 'float', value };
};
const single: Parse = (spelled, column, reading = double(spelled, column)) =>
  reading && { form: 'float', value: shortestSingle(Math.fround(Number(reading.value))) };

const fractionTicks = (fraction = ''): bigint => BigInt(fraction.padEnd(7, '0').slice(0, 7));

/** The time on the writer's clock, and how far its zone is ahead of UTC. */
function clockTime(spelled: string): { ticks: bigint; zone?: string; minutes: number } | undefined {
  const [, day, time = '00:00:00', fraction, zone] =
    /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?)?(Z|[-+]\d\d:\d\d)?$/.exec(spelled) ?? [];
  const ms = Date.parse(`${day}T${time}Z`) + MS_BEFORE_1970;
  // `Date` takes the 30th of February for a day in March.
  if (!(ms >= 0) || new Date(ms - MS_BEFORE_1970).getUTCDate() !== Number(day.slice(-2))) return undefined;
  const minutes =
    zone?.length > 1 ? Number(`${zone[0]}1`) * (60 * Number(zone.slice(1, 3)) + Number(zone.slice(4))) : 0;
  return { ticks: BigInt(ms) * TICKS_PER_MS + fractionTicks(fraction), zone, minutes };
}

const dateTimeOffset: Parse = (spelled) => {
  const time = clockTime(spelled);
  return time && offsetTimeReading(time.ticks - BigInt(time.minutes * 60_000) * TICKS_PER_MS, time.minutes);
};

/** A column of the default mode writes the zone of its machine after a time that has none, so there the zone is left out. */
const dateTime: Parse = (spelled, column) => {
  const time = clockTime(spelled);
  if (!time) return undefined;
  if (time.zone === 'Z') return timeReading(time.ticks | UTC);
  const isLocal = time.zone !== undefined && (column.isLocalTime || holdsAnything(column));
  return isLocal ? dateTimeOffset(spelled, column) : timeReading(time.ticks);
};

function holdsAnything({ type }: ColumnSchema): boolean {
  return type === 'anyType' || type === 'System.Object';
}

const duration: Parse = (spelled) => {
  const parts = /^(-?)P(?:(\d{1,8})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9})(?:\.(\d+))?S)?)?$/.exec(spelled);
  if (!parts) return undefined;
  const seconds = [86_400, 3600, 60, 1].reduce((sum, unit, i) => sum + unit * Number(parts[i + 2] ?? 0), 0);
  return durationReading((BigInt(seconds) * 1000n * TICKS_PER_MS + fractionTicks(parts[6])) * (parts[1] ? -1n : 1n));
};

/** By the names of XML Schema and of .NET, as System.Data's XSDSchema maps them. */
const TYPES = new Map<string, { type: DataType; parse: Parse }>();
// prettier-ignore
for (const [names, dotnet, parse] of [
  ['boolean', 'Boolean', flag], ['byte', 'SByte', integer(8, true)], ['unsignedByte System.Data.SqlTypes.SqlByte', 'Byte', integer(8, false)],
  ['short', 'Int16', integer(16, true)], ['unsignedShort', 'UInt16', integer(16, false)],
  ['int', 'Int32', integer(32, true)], ['unsignedInt', 'UInt32', integer(32, false)],
  ['long integer negativeInteger nonPositiveInteger', 'Int64', int64],
  ['unsignedLong positiveInteger nonNegativeInteger', 'UInt64', uint64],
  ['decimal', 'Decimal', digits], ['float', 'Single', single], ['double', 'Double', double],
  ['dateTime date time gYear gYearMonth gMonth gMonthDay gDay', 'DateTime', dateTime], ['duration', 'TimeSpan', duration],
  ['System.Guid guid System.Data.SqlTypes.SqlGuid', 'Guid', guid], ['System.Char', 'Char', char],
  ['System.DateTimeOffset', 'DateTimeOffset', dateTimeOffset], ['System.Numerics.BigInteger', 'Numerics.BigInteger', digits],
] satisfies [string, string, Parse][])
  for (const name of names.split(' ')) TYPES.set(name, { type: dataType(`System.${dotnet}`), parse });

const BINARY_TYPES = ['base64Binary', 'hexBinary', 'System.Data.SqlTypes.SqlBinary', 'System.Data.SqlTypes.SqlBytes'];

/** A cell's text as a value of its type. Absent where it is no such value. */
export function cellValue(place: Place, content: string, typeName: string, column: ColumnSchema): Value | undefined {
  if (BINARY_TYPES.includes(typeName)) {
    // A DataSet writes base64 even where its schema says hex.
    const data = fromBase64(content);
    return data && decodedBytes(valueBase(place, BYTES_TYPE), data);
  }
  const known = TYPES.get(typeName) ?? TYPES.get(column.spelling);
  if (known) {
    const reading = known.parse(typeName === 'System.Char' ? content : content.trim(), column);
    return reading && { kind: 'scalar', ...place, id: NO_ID, type: known.type, ...reading };
  }
  // Of the types that XML Schema lacks, only an enum is written as a bare number.
  const mayBeEnum = column.spelling === 'anyType' && typeName === column.type && !holdsAnything(column);
  const number = mayBeEnum ? enumValue(content, column) : undefined;
  return number
    ? { kind: 'scalar', ...place, id: NO_ID, type: dataType(typeName), ...number }
    : textValue(place, content);
}

export function textValue(place: Place, content: string): Value {
  return text(valueBase(place, STRING_TYPE), content);
}

/** A cell that holds elements, as XmlSerializer wrote them: an array of simple values is a list, and all else stays XML. */
export function markupValue(xml: Xml, range: XmlRange, layer: number, typeName: string, column: ColumnSchema): Value {
  const place = placeOf(xml, range, layer);
  const items = typeName.endsWith('[]') ? xml.tree(range) : undefined;
  if (!items || items.some(({ hasChildren }) => hasChildren))
    return textValue(place, xml.source.slice(range.start, range.end));
  return list(valueBase(place, dataType(typeName)), items.length, (i) => {
    const item = items[i];
    const [itemPlace, content] = [placeOf(xml, item, layer), xml.textOf(item.content)];
    if (xml.attribute(item, 'nil', XSI) === 'true') return scalar(valueBase(itemPlace), null);
    const value =
      item.local === 'char'
        ? cellValue(itemPlace, String.fromCharCode(Number(content)), 'System.Char', column)
        : cellValue(itemPlace, content, item.local, column);
    return value ?? textValue(itemPlace, content);
  });
}

export function placeOf(xml: Xml, { start, end }: XmlRange, layer: number): Place {
  const offset = xml.offsetOf(start);
  return { layer, offset, length: xml.offsetOf(end) - offset };
}
