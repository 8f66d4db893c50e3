// The types in a run of bytes that every row has: those that describe its values in the fewest bits.
import { shortestSingle } from '../../../bytes/floats';

export interface Column {
  type: string;
  width: number;
  /** For text of a fixed width. */
  isPadded?: boolean;
}

/** The same run in many rows. */
type Rows = readonly DataView[];
/** The bits for one value, or Infinity where the values cannot be of the type. */
type Cost = (rows: Rows, at: number, littleEndian: boolean) => number;

const WORD = 2 ** 32;
/** In the high word of a count of ticks: the years 1890 to 2200. */
const [FIRST_TICKS, LAST_TICKS] = [0x0845_0000, 0x09a3_0000];
const TICKS_PER_MS = 10_000n;
/** A column that never changes explains nothing, and is more likely a part of its neighbour. */
const CONSTANT = 3;

function spread(values: number[]): number {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return Math.log2(Math.max(most, -least) + 1) + (least < 0 ? 1 : 0) + (least === most ? CONSTANT : 0);
}

function integer(read: (row: DataView, at: number, littleEndian: boolean) => number): Cost {
  return (rows, at, littleEndian) => spread(rows.map((row) => read(row, at, littleEndian)));
}

const long = (row: DataView, at: number, littleEndian: boolean): number => Number(row.getBigInt64(at, littleEndian));

function real(
  read: (row: DataView, at: number, littleEndian: boolean) => number,
  mantissa: number,
  most: number,
): Cost {
  return (rows, at, littleEndian) => {
    const sizes = rows
      .map((row) => Math.abs(read(row, at, littleEndian)))
      .filter((size) => size > 0 && size < Infinity);
    if (sizes.length < rows.length / 20 || sizes.some((size) => size < 1e-9 || size > most)) return Infinity;
    if (rows.filter((row) => !Number.isFinite(read(row, at, littleEndian))).length > rows.length / 4) return Infinity;
    const digits = sizes.map((size) => (mantissa < 32 ? shortestSingle(size) : size).toExponential().indexOf('e') - 1);
    const exponents = Math.log2(Math.log2(Math.max(...sizes) / Math.min(...sizes)) + 1);
    return (
      digits.reduce((sum, length) => sum + Math.min(mantissa, Math.max(1, length) * Math.log2(10)), 0) / sizes.length +
      Math.min(exponents, 2)
    );
  };
}

const dateTime: Cost = (rows, at, littleEndian) => {
  const highs = rows
    .map((row) => row.getUint32(at + (littleEndian ? 4 : 0), littleEndian) & 0x3fffffff)
    .filter((high) => high !== 0 && high !== 0x2bca2875);
  if (highs.length < rows.length / 20 || highs.some((high) => high < FIRST_TICKS || high > LAST_TICKS)) return Infinity;
  return Math.log2(((Math.max(...highs) - Math.min(...highs) + 1) * WORD) / 1e7);
};

const timeSpan: Cost = (rows, at, littleEndian) => {
  const isWhole = rows.every((row) => row.getBigInt64(at, littleEndian) % TICKS_PER_MS === 0n);
  const spans = rows.map((row) => long(row, at, littleEndian) / 1e4);
  return isWhole && spans.some((ms) => Math.abs(ms) >= 1000) && spans.every((ms) => Math.abs(ms) < 3e12)
    ? spread(spans)
    : Infinity;
};

const guid: Cost = (rows, at) => {
  const filled = rows.filter((row) => row.getUint32(at) !== 0);
  const kinds = (offset: number): number => new Set(filled.map((row) => row.getUint8(at + offset))).size;
  const isRandom =
    filled.length > 0 && filled.every((row) => row.getUint8(at + 7) >> 4 === 4 && row.getUint8(at + 8) >> 6 === 2);
  if (isRandom) return Math.min(110, 16 * Math.log2(kinds(0) + 1) + 20);
  const expected = 256 * (1 - (255 / 256) ** filled.length);
  return filled.length > 0 && Array.from({ length: 16 }, (_, i) => kinds(i)).every((found) => found > 0.6 * expected)
    ? 124
    : Infinity;
};

const decimal: Cost = (rows, at, littleEndian) => {
  const flags = rows.map((row) => row.getUint32(at + 12, littleEndian));
  if (flags.some((one) => (one & 0x7f00ffff) !== 0 || ((one >> 16) & 0xff) > 28)) return Infinity;
  const units = rows.map((row) =>
    [0, 4, 8].reduce((sum, word) => sum + row.getUint32(at + word, littleEndian) * WORD ** (word / 4), 0),
  );
  const isScaled = flags.some((one) => one !== 0);
  return Math.max(...units) === 0 || (!isScaled && Math.max(...units) >= WORD) ? Infinity : spread(units);
};

const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

/** Each with what it costs to have a column of that type at all: the usual ones cost least. */
const TYPES: [type: string, width: number, prior: number, cost: Cost][] = [
  ['int', 4, 2, integer((row, at, littleEndian) => row.getInt32(at, littleEndian))],
  [
    'bool',
    1,
    2,
    (rows, at) => (rows.every((row) => row.getUint8(at) <= 1) ? spread(rows.map((row) => row.getUint8(at))) : Infinity),
  ],
  ['float', 4, 2, real((row, at, littleEndian) => row.getFloat32(at, littleEndian), 23, 1e10)],
  ['double', 8, 2, real((row, at, littleEndian) => row.getFloat64(at, littleEndian), 50, 1e15)],
  ['long', 8, 3, integer(long)],
  ['DateTime', 8, 1, dateTime],
  ['TimeSpan', 8, 2, timeSpan],
  ['Guid', 16, 2, guid],
  ['decimal', 16, 3, decimal],
  ['byte', 1, 3.5, integer((row, at) => row.getUint8(at))],
  ['short', 2, 3.5, integer((row, at, littleEndian) => row.getInt16(at, littleEndian))],
  ['ushort', 2, 4, integer((row, at, littleEndian) => row.getUint16(at, littleEndian))],
  ['uint', 4, 3, integer((row, at, littleEndian) => row.getUint32(at, littleEndian))],
  [
    'char',
    1,
    3.5,
    (rows, at) =>
      rows.every((row) => isLetter(row.getUint8(at))) && rows.some((row) => row.getUint8(at) !== rows[0].getUint8(at))
        ? 5
        : Infinity,
  ],
];

/** A string that is as long in every row, and text that is padded with zeros. */
function textsAt(rows: Rows, at: number, left: number): (Column & { bits: number })[] {
  const letters = (row: DataView, from: number): number => {
    let end = from;
    while (end < at + left && isPrintable(row.getUint8(end))) end++;
    return end - from;
  };
  const length = rows[0].getUint8(at);
  const isPrefixed =
    length > 0 && length < 0x80 && rows.every((row) => row.getUint8(at) === length && letters(row, at + 1) >= length);
  if (isPrefixed) return [{ type: 'string', width: 1 + length, bits: 2 + 4 * length }];
  const lengths = rows.map((row) => letters(row, at));
  const mean = lengths.reduce((sum, one) => sum + one, 0) / rows.length;
  if (mean < 3 || rows.filter((row) => isLetter(row.getUint8(at))).length < rows.length / 2) return [];
  const fits = (offset: number): boolean =>
    rows.every((row, i) => offset < lengths[i] || row.getUint8(at + offset) === 0);
  const widths: number[] = [];
  for (let width = 1; width <= left && fits(width - 1); width++) if (width >= 4) widths.push(width);
  return widths.map((width) => ({ type: 'string', width, isPadded: true, bits: 4 + 4 * Math.min(mean, width) }));
}

export function columnsIn(rows: Rows, littleEndian: boolean): { columns: Column[]; bits: number } {
  const width = rows[0].byteLength;
  const best: { bits: number; column?: Column }[] = Array.from({ length: width + 1 }, (_, at) => ({
    bits: at === width ? 0 : Infinity,
  }));
  for (let at = width - 1; at >= 0; at--) {
    const numbers = TYPES.filter(([, size]) => at + size <= width).map(([type, size, prior, cost]) => ({
      type,
      width: size,
      bits: prior + cost(rows, at, littleEndian),
    }));
    for (const { bits, ...column } of [...numbers, ...textsAt(rows, at, width - at)])
      if (bits + best[at + column.width].bits < best[at].bits)
        best[at] = { bits: bits + best[at + column.width].bits, column };
  }
  const columns: Column[] = [];
  for (let at = 0, column; (column = best[at].column); at += column.width) columns.push(column);
  return { columns, bits: best[0].bits };
}
