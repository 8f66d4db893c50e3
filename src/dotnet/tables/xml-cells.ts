import { fromBase64 } from '../../bytes/encodings';
import { shortestSingle } from '../../bytes/floats';
import type { Place } from '../../bytes/span';
import { isPlainNumber } from '../../data/digits';
import { BYTES_TYPE, decodedBytes, list, scalar, STRING_TYPE, text, written } from '../../data/make';
import { NO_ID, type Value } from '../../data/value';
import { dataType, durationReading, offsetTimeReading, type Reading, timeReading, word } from '../scalars';
import { fromUtf8, textOfXml } from './xml';
import type { ColumnSchema } from './xml-schema';

type Parse = (spelled: string, column: ColumnSchema) => Reading | undefined;

const TICKS_PER_MS = 10_000n;
const MS_BEFORE_1970 = 62_135_596_800_000;
const UTC = 1n << 62n;
const LOCAL = 2n << 62n;
const SPECIAL_FLOATS = new Map([
  ['INF', Infinity],
  ['-INF', -Infinity],
  ['NaN', NaN],
]);

const integer: Parse = (spelled) => {
  if (!/^[-+]?\d{1,20}$/.test(spelled)) return undefined;
  return { form: 'integer', value: spelled.length < 16 ? Number(spelled) : BigInt(spelled) };
};
const digits: Parse = (spelled) => (isPlainNumber(spelled) ? { form: 'digits', value: spelled } : undefined);
const double: Parse = (spelled) => {
  const value = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(spelled) ? Number(spelled) : SPECIAL_FLOATS.get(spelled);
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
  if (!(ms >= 0)) return undefined;
  const minutes =
    zone?.length > 1 ? Number(`${zone[0]}1`) * (60 * Number(zone.slice(1, 3)) + Number(zone.slice(4))) : 0;
  return { ticks: BigInt(ms) * TICKS_PER_MS + fractionTicks(fraction), zone, minutes };
}

const dateTime: Parse = (spelled, { isLocalTime }, time = clockTime(spelled)) =>
  time && timeReading(time.ticks | (isLocalTime ? LOCAL : time.zone === 'Z' ? UTC : 0n));

const dateTimeOffset: Parse = (spelled, _, time = clockTime(spelled)) =>
  time && offsetTimeReading(time.ticks - BigInt(time.minutes * 60_000) * TICKS_PER_MS, time.minutes);

const duration: Parse = (spelled) => {
  const parts = /^(-?)P(?:(\d{1,8})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9})(?:\.(\d+))?S)?)?$/.exec(spelled);
  if (!parts) return undefined;
  const seconds = [86_400, 3600, 60, 1].reduce((sum, unit, i) => sum + unit * Number(parts[i + 2] ?? 0), 0);
  return durationReading((BigInt(seconds) * 1000n * TICKS_PER_MS + fractionTicks(parts[6])) * (parts[1] ? -1n : 1n));
};

// prettier-ignore
const TYPES = new Map(Object.entries<[dotnet: string, parse: Parse]>({
  boolean: ['Boolean', (spelled) => (/^(true|false|0|1)$/.test(spelled) ? { form: 'flag', value: /t|1/.test(spelled) } : undefined)],
  byte: ['SByte', integer], unsignedByte: ['Byte', integer], short: ['Int16', integer], unsignedShort: ['UInt16', integer],
  int: ['Int32', integer], unsignedInt: ['UInt32', integer], long: ['Int64', integer], unsignedLong: ['UInt64', integer],
  integer: ['Int64', integer], decimal: ['Decimal', digits], float: ['Single', single], double: ['Double', double],
  dateTime: ['DateTime', dateTime], date: ['DateTime', dateTime], duration: ['TimeSpan', duration],
  'System.Guid': ['Guid', word], 'System.Char': ['Char', (value) => ({ form: 'char', value })],
  'System.DateTimeOffset': ['DateTimeOffset', dateTimeOffset], 'System.Numerics.BigInteger': ['Numerics.BigInteger', digits],
}).map(([name, [dotnet, parse]]) => [name, { type: dataType(`System.${dotnet}`), parse }]));

/** A cell's text as a value of its column's type. Text that is no such value stays text. */
export function cellValue(place: Place, content: string, typeName: string, column: ColumnSchema): Value {
  // Of the types that XML Schema lacks, only an enum is written as a bare number.
  const isEnum =
    column.spelling === 'anyType' && typeName === column.type && !['anyType', 'System.Object'].includes(typeName);
  const known =
    TYPES.get(typeName) ?? (isEnum ? { type: dataType(typeName), parse: integer } : TYPES.get(column.spelling));
  const reading = known?.parse(content, column);
  if (known && reading) return { kind: 'scalar', ...place, id: NO_ID, type: known.type, ...reading };
  const data = typeName === 'base64Binary' ? fromBase64(content) : undefined;
  return data ? decodedBytes(written(place, BYTES_TYPE), data) : text(written(place, STRING_TYPE), content);
}

const ITEM = /\s*<(\w+)(?: xsi:nil="(true)")?\s*(?:\/>|>([^<]*)<\/\1>)\s*/gy;

/** A cell that holds elements, as XmlSerializer wrote them: an array of simple values is a list, and all else stays XML. */
export function markupValue(place: Place, markup: string, typeName: string, column: ColumnSchema): Value {
  const items = typeName.endsWith('[]') ? [...markup.matchAll(ITEM)] : [];
  if (items.reduce((length, [whole]) => length + whole.length, 0) < markup.length || !typeName.endsWith('[]'))
    return text(written(place, STRING_TYPE), fromUtf8(markup));
  return list(written(place, dataType(typeName)), items.length, (i) => {
    const { 0: whole, 1: name, 2: isNull, 3: spelled = '', index } = items[i];
    const itemPlace = { layer: place.layer, offset: place.offset + index, length: whole.length };
    if (isNull) return scalar(written(itemPlace), null);
    if (name === 'char') return cellValue(itemPlace, String.fromCharCode(Number(spelled)), 'System.Char', column);
    return cellValue(itemPlace, textOfXml(spelled), name === 'guid' ? 'System.Guid' : name, column);
  });
}
