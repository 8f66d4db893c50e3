// Divides a run of bytes that every row has into typed columns, by minimum description length. Dynamic programming
// from the end of the run finds the sequence of types that describes the values in the fewest bits.
import { COLUMN_TYPES, isLetter, type Rows } from './column-costs';

export interface Column {
  type: string;
  width: number;
  /** For text of a fixed width. */
  isPadded?: boolean;
}

type Candidate = Column & { bits: number };

// What text costs, on the scale of `column-costs.ts`.
const BITS_PER_CHARACTER = 4;
const PREFIXED_PRIOR_BITS = 2;
const PADDED_PRIOR_BITS = 4;
// Shorter runs of printable bytes are common in numbers.
const MIN_MEAN_LENGTH = 3;
const MIN_PADDED_WIDTH = 4;

/** How many printable ASCII characters stand in a row from an offset on. */
function textLength(row: DataView, from: number): number {
  let end = from;
  while (end < row.byteLength && row.getUint8(end) >= 0x20 && row.getUint8(end) < 0x7f) end++;
  return end - from;
}

function numbersAt(rows: Rows, at: number, littleEndian: boolean): Candidate[] {
  const fitting = COLUMN_TYPES.filter(([, width]) => at + width <= rows[0].byteLength);
  return fitting.map(([type, width, priorBits, cost]) => ({
    type,
    width,
    bits: priorBits + cost(rows, at, littleEndian),
  }));
}

/** A string with a one-byte length prefix that is the same in every row. */
function prefixedTextAt(rows: Rows, at: number): Candidate | undefined {
  const length = rows[0].getUint8(at);
  if (length === 0 || length >= 0x80) return undefined;
  if (!rows.every((row) => row.getUint8(at) === length && textLength(row, at + 1) >= length)) return undefined;
  return { type: 'string', width: 1 + length, bits: PREFIXED_PRIOR_BITS + BITS_PER_CHARACTER * length };
}

/** Text that is padded with zeros, at each width that it could have. */
function paddedTextsAt(rows: Rows, at: number): Candidate[] {
  const lengths = rows.map((row) => textLength(row, at));
  const meanLength = lengths.reduce((sum, length) => sum + length, 0) / rows.length;
  const startingWithLetter = rows.filter((row) => isLetter(row.getUint8(at))).length;
  if (meanLength < MIN_MEAN_LENGTH || startingWithLetter < rows.length / 2) return [];
  const isTextOrPadding = (offset: number): boolean =>
    rows.every((row, i) => offset < lengths[i] || row.getUint8(at + offset) === 0);
  const candidates: Candidate[] = [];
  for (let width = 1; at + width <= rows[0].byteLength && isTextOrPadding(width - 1); width++) {
    const bits = PADDED_PRIOR_BITS + BITS_PER_CHARACTER * Math.min(meanLength, width);
    if (width >= MIN_PADDED_WIDTH) candidates.push({ type: 'string', width, isPadded: true, bits });
  }
  return candidates;
}

/** The cheapest columns, and the bits that they take for one row. */
export function columnsIn(rows: Rows, littleEndian: boolean): { columns: Column[]; bits: number } {
  const width = rows[0].byteLength;
  // For each offset, the cheapest description of the bytes from there on, and its first column.
  const best: { bits: number; column?: Column }[] = Array.from({ length: width + 1 }, (_, at) => ({
    bits: at === width ? 0 : Infinity,
  }));
  for (let at = width - 1; at >= 0; at--) {
    const prefixed = prefixedTextAt(rows, at);
    const texts = prefixed ? [prefixed] : paddedTextsAt(rows, at);
    for (const { bits, ...column } of [...numbersAt(rows, at, littleEndian), ...texts]) {
      const total = bits + best[at + column.width].bits;
      if (total < best[at].bits) best[at] = { bits: total, column };
    }
  }
  const columns: Column[] = [];
  let at = 0;
  for (let column = best[0].column; column; column = best[at].column) {
    columns.push(column);
    at += column.width;
  }
  return { columns, bits: best[0].bits };
}
