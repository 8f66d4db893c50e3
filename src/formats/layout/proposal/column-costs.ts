// For each C# type, about how many bits it takes to describe one value of a column as that type.
// The figures are heuristic weights. All that matters is that the true type comes out cheapest.
import { shortestSingle } from '../../../bytes/floats';
import { DECIMAL_RESERVED_BITS, MAX_DECIMAL_SCALE } from '../../../dotnet/primitives';

/** The same run of bytes in many rows. */
export type Rows = readonly DataView[];
/** The bits for one value, or Infinity where the values cannot be of the type. */
type Cost = (rows: Rows, at: number, littleEndian: boolean) => number;
type ReadNumber = (row: DataView, at: number, littleEndian: boolean) => number;

const WORD = 2 ** 32;
/** A column that never changes explains nothing, and is more likely a part of its neighbour. */
const CONSTANT_PENALTY_BITS = 3;
/** Zeros fit any type, so at least one row in this many must hold a real value. */
const MAX_ROWS_PER_VALUE = 20;

/** The bits of the largest magnitude, and one for a sign. */
function integerBits(values: number[]): number {
  const min = Math.min(...values);
  const max = Math.max(...values);
  const signBits = min < 0 ? 1 : 0;
  return Math.log2(Math.max(max, -min) + 1) + signBits + (min === max ? CONSTANT_PENALTY_BITS : 0);
}

function integerCost(read: ReadNumber): Cost {
  return (rows, at, littleEndian) => integerBits(rows.map((row) => read(row, at, littleEndian)));
}

const readLong: ReadNumber = (row, at, littleEndian) => Number(row.getBigInt64(at, littleEndian));

const boolCost: Cost = (rows, at) =>
  rows.every((row) => row.getUint8(at) <= 1) ? integerBits(rows.map((row) => row.getUint8(at))) : Infinity;

/** Bytes of other types, read as floats, mostly give tiny or huge magnitudes that programs do not store. */
const MIN_MAGNITUDE = 1e-9;
const MAX_NON_FINITE_SHARE = 0.25;
const MAX_EXPONENT_BITS = 2;

interface FloatFormat {
  read: ReadNumber;
  /** The number with the fewest decimal digits that is stored as the same bits. */
  shortest(value: number): number;
  maxMantissaBits: number;
  maxMagnitude: number;
}

const SINGLE: FloatFormat = {
  read: (row, at, littleEndian) => row.getFloat32(at, littleEndian),
  shortest: shortestSingle,
  maxMantissaBits: 23,
  maxMagnitude: 1e10,
};

const DOUBLE: FloatFormat = {
  read: (row, at, littleEndian) => row.getFloat64(at, littleEndian),
  shortest: (value) => value,
  maxMantissaBits: 50,
  maxMagnitude: 1e15,
};

/** A float costs its decimal digits, so that 2.5 is cheap, and a little more where the magnitudes vary. */
function floatCost({ read, shortest, maxMantissaBits, maxMagnitude }: FloatFormat): Cost {
  function mantissaBits(magnitude: number): number {
    const digits = shortest(magnitude).toExponential().indexOf('e') - 1;
    return Math.min(maxMantissaBits, Math.max(1, digits) * Math.log2(10));
  }
  return (rows, at, littleEndian) => {
    const values = rows.map((row) => Math.abs(read(row, at, littleEndian)));
    const magnitudes = values.filter((value) => value > 0 && value < Infinity);
    if (magnitudes.length < rows.length / MAX_ROWS_PER_VALUE) return Infinity;
    if (magnitudes.some((value) => value < MIN_MAGNITUDE || value > maxMagnitude)) return Infinity;
    if (values.filter((value) => !Number.isFinite(value)).length > rows.length * MAX_NON_FINITE_SHARE) return Infinity;
    const meanMantissaBits = magnitudes.reduce((sum, value) => sum + mantissaBits(value), 0) / magnitudes.length;
    const exponentBits = Math.log2(Math.log2(Math.max(...magnitudes) / Math.min(...magnitudes)) + 1);
    return meanMantissaBits + Math.min(exponentBits, MAX_EXPONENT_BITS);
  };
}

// The high 32 bits of a DateTime, without the two bits of its kind.
const HIGH_TICKS_MASK = 0x3fff_ffff;
const HIGH_TICKS_OF_1890 = 0x0845_0000;
const HIGH_TICKS_OF_2200 = 0x09a3_0000;
const HIGH_TICKS_OF_MAX_VALUE = 0x2bca_2875;
const TICKS_PER_SECOND = 1e7;

/** The bits to pick one second between the earliest and the latest time. MinValue and MaxValue stand for "none". */
const dateTimeCost: Cost = (rows, at, littleEndian) => {
  const highs = rows
    .map((row) => row.getUint32(at + (littleEndian ? 4 : 0), littleEndian) & HIGH_TICKS_MASK)
    .filter((high) => high !== 0 && high !== HIGH_TICKS_OF_MAX_VALUE);
  if (highs.length < rows.length / MAX_ROWS_PER_VALUE) return Infinity;
  if (highs.some((high) => high < HIGH_TICKS_OF_1890 || high > HIGH_TICKS_OF_2200)) return Infinity;
  return Math.log2(((Math.max(...highs) - Math.min(...highs) + 1) * WORD) / TICKS_PER_SECOND);
};

const TICKS_PER_MS = 10_000;
const MS_PER_SECOND = 1000;
/** About a century. */
const MAX_DURATION_MS = 3e12;

/** Durations are taken to be whole milliseconds, and some of them a second or more. */
const timeSpanCost: Cost = (rows, at, littleEndian) => {
  const divisor = BigInt(TICKS_PER_MS);
  if (rows.some((row) => row.getBigInt64(at, littleEndian) % divisor !== 0n)) return Infinity;
  const durations = rows.map((row) => readLong(row, at, littleEndian) / TICKS_PER_MS);
  const longest = Math.max(...durations.map(Math.abs));
  return longest >= MS_PER_SECOND && longest < MAX_DURATION_MS ? integerBits(durations) : Infinity;
};

const GUID_BYTES = 16;
/** Both are below the 128 bits of the same bytes as integers, and a version 4 Guid is the surer sign. */
const MAX_VERSION_4_BITS = 110;
const RANDOM_GUID_BITS = 124;
/** Version 4 Guids that repeat cost this much, and more for each distinct value. */
const MIN_VERSION_4_BITS = 20;
/** Each byte of a random Guid takes at least this share of the distinct values that random bytes would. */
const MIN_VARIETY = 0.6;

/** RFC 4122, 4.4: version 4 and the variant 0b10, where .NET's byte order puts them. */
function isVersion4(row: DataView, at: number): boolean {
  return row.getUint8(at + 7) >> 4 === 4 && row.getUint8(at + 8) >> 6 === 0b10;
}

const guidCost: Cost = (rows, at) => {
  const filled = rows.filter((row) => row.getUint32(at) !== 0);
  if (filled.length === 0) return Infinity;
  const distinctAt = (offset: number): number => new Set(filled.map((row) => row.getUint8(at + offset))).size;
  if (filled.every((row) => isVersion4(row, at)))
    return Math.min(MAX_VERSION_4_BITS, GUID_BYTES * Math.log2(distinctAt(0) + 1) + MIN_VERSION_4_BITS);
  const distinctIfRandom = 256 * (1 - (255 / 256) ** filled.length);
  for (let offset = 0; offset < GUID_BYTES; offset++) {
    if (distinctAt(offset) <= MIN_VARIETY * distinctIfRandom) return Infinity;
  }
  return RANDOM_GUID_BITS;
};

/** BinaryWriter writes a decimal as three words of an integer, the lowest first, and a word of sign and scale. */
const decimalCost: Cost = (rows, at, littleEndian) => {
  const word = (row: DataView, index: number): number => row.getUint32(at + 4 * index, littleEndian);
  const flags = rows.map((row) => word(row, 3));
  if (flags.some((one) => (one & DECIMAL_RESERVED_BITS) !== 0 || ((one >> 16) & 0xff) > MAX_DECIMAL_SCALE))
    return Infinity;
  const units = rows.map((row) => word(row, 0) + word(row, 1) * WORD + word(row, 2) * WORD ** 2);
  const maxUnits = Math.max(...units);
  const hasSignOrScale = flags.some((one) => one !== 0);
  return maxUnits === 0 || (!hasSignOrScale && maxUnits >= WORD) ? Infinity : integerBits(units);
};

/** About what it takes to pick one of 26 letters. */
const LETTER_BITS = 5;

/** Setting bit 5 of an ASCII letter makes it lower case. */
export const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

const charCost: Cost = (rows, at) => {
  if (!rows.every((row) => isLetter(row.getUint8(at)))) return Infinity;
  return rows.some((row) => row.getUint8(at) !== rows[0].getUint8(at)) ? LETTER_BITS : Infinity;
};

/** The prior is what it costs to have a column of that type at all: the usual types cost least. */
export const COLUMN_TYPES: [type: string, width: number, priorBits: number, cost: Cost][] = [
  ['int', 4, 2, integerCost((row, at, littleEndian) => row.getInt32(at, littleEndian))],
  ['bool', 1, 2, boolCost],
  ['float', 4, 2, floatCost(SINGLE)],
  ['double', 8, 2, floatCost(DOUBLE)],
  ['long', 8, 3, integerCost(readLong)],
  ['DateTime', 8, 1, dateTimeCost],
  ['TimeSpan', 8, 2, timeSpanCost],
  ['Guid', 16, 2, guidCost],
  ['decimal', 16, 3, decimalCost],
  ['byte', 1, 3.5, integerCost((row, at) => row.getUint8(at))],
  ['short', 2, 3.5, integerCost((row, at, littleEndian) => row.getInt16(at, littleEndian))],
  ['ushort', 2, 4, integerCost((row, at, littleEndian) => row.getUint16(at, littleEndian))],
  ['uint', 4, 3, integerCost((row, at, littleEndian) => row.getUint32(at, littleEndian))],
  ['char', 1, 3.5, charCost],
];
