import type { Encoding } from '../../bytes/encodings';
import { characterWeight, NOT_TEXT, pairWeights, scriptWeight } from './characters';

/** Fills `sums` so that sums[to] − sums[from] is the weight of data[from, to). The sums wrap around. */
type Accumulate = (data: Uint8Array, sums: Int32Array) => void;

const accumulateWindows1252: Accumulate = (data, sums) => {
  const pairs = pairWeights();
  for (let i = 0, sum = 0, previous = 0; i < data.length; i++) {
    const byte = data[i];
    sums[i + 1] = sum = (sum + pairs[(previous << 8) | byte]) | 0;
    previous = byte;
  }
};

/** Marks the first two bytes of what may be a UTF-8 sequence. */
const SEQUENCE = 1 << 24;
/** Stands for any letter beyond ASCII. */
const LETTER = 0x61;
let asciiPairs: Int32Array | undefined;

function utf8Pairs(): Int32Array {
  if (asciiPairs) return asciiPairs;
  asciiPairs = pairWeights().slice();
  for (let previous = 0; previous < 256; previous++) {
    const row = asciiPairs.subarray(previous << 8, (previous + 1) << 8).fill(NOT_TEXT, 0x80);
    if (previous >= 0x80) row.set(asciiPairs.subarray(0, 0x80));
    if (previous >= 0xc0) row.fill(SEQUENCE, 0x80, 0xc0);
  }
  return asciiPairs;
}

/** A character's weight stands on its last byte. */
const accumulateUtf8: Accumulate = (data, sums) => {
  let lastCode = 0;
  let lastEnd = 0;
  for (let i = accumulateAscii(data, sums, 0, 0); i < data.length;) {
    const start = i - 1;
    const end = start + (data[start] < 0xe0 ? 2 : data[start] < 0xf0 ? 3 : 4);
    const code = codePointAt(data, start, end - start);
    if (code < 0) {
      sums[i + 1] = sums[i] + NOT_TEXT;
      i = accumulateAscii(data, sums, i + 1, 0);
      continue;
    }
    for (; i < end; i++) sums[i] = sums[start];
    const previous = start === lastEnd ? lastCode : data[start - 1] & 0x7f;
    sums[end] = sums[start] + utf8Weight(code, end - start, previous);
    lastCode = code;
    lastEnd = end;
    i = accumulateAscii(data, sums, end, LETTER);
  }
};

/** Returns where it stopped: at the second byte of a sequence, or at the end. Most of a scan's bytes pass here. */
function accumulateAscii(data: Uint8Array, sums: Int32Array, i: number, previous: number): number {
  const pairs = utf8Pairs();
  const sequence = SEQUENCE | 0;
  const { length } = data;
  let sum = sums[i];
  for (; i + 4 <= length; i += 4) {
    const a = data[i];
    const b = data[i + 1];
    const c = data[i + 2];
    const d = data[i + 3];
    const before = sum;
    sums[i + 1] = sum = (sum + pairs[(previous << 8) | a]) | 0;
    sums[i + 2] = sum = (sum + pairs[(a << 8) | b]) | 0;
    sums[i + 3] = sum = (sum + pairs[(b << 8) | c]) | 0;
    sums[i + 4] = sum = (sum + pairs[(c << 8) | d]) | 0;
    if (((sum - before) | 0) > sequence >> 1) break;
    previous = d;
  }
  for (; i < length; previous = data[i++]) {
    const weight = pairs[(previous << 8) | data[i]];
    if (weight === sequence) break;
    sums[i + 1] = sums[i] + weight;
  }
  return i;
}

/** Also Java's two bytes for U+0000 and its three for a surrogate. -1 for a malformed sequence. */
function codePointAt(data: Uint8Array, at: number, width: number): number {
  if (at + width > data.length || data[at] >= 0xf5) return -1;
  let code = data[at] & (0xff >> (width + 1));
  for (let i = at + 1; i < at + width; i++) {
    if ((data[i] & 0xc0) !== 0x80) return -1;
    code = (code << 6) | (data[i] & 0x3f);
  }
  return code >= (width === 2 ? 0x80 : width === 3 ? 0x800 : 0x10000) || (width === 2 && code === 0) ? code : -1;
}

/** Noise seldom forms a valid sequence, and the longer it is the more seldom. */
function utf8Weight(code: number, width: number, previous: number): number {
  if (code === 0) return -30;
  if (width === 4) return code >= 0x1f000 && code < 0x1fb00 ? 110 : 40;
  const weight = code >= 0xd800 && code < 0xe000 ? 0 : scriptWeight(code, previous);
  if (weight === NOT_TEXT) return width === 2 ? -60 : 0;
  return weight + (width === 2 ? 35 : 60);
}

/** Each of the two alignments has a sum of its own. */
function accumulateUtf16(high: 0 | 1): Accumulate {
  const low = 1 - high;
  return (data, sums) => {
    for (let i = 0; i + 1 < data.length; i++) {
      const code = (data[i + high] << 8) | data[i + low];
      const previous = i < 2 ? 0 : (data[i - 2 + high] << 8) | data[i - 2 + low];
      let weight = NOT_TEXT;
      if (code < 0xd800 || code >= 0xe000) weight = characterWeight(code, previous);
      else if (code >= 0xdc00) weight = (previous & 0xfc00) === 0xd800 ? 0 : NOT_TEXT;
      else if ((data[i + 2 + high] & 0xfc) === 0xdc) weight = code >= 0xd83c && code <= 0xd83e ? 120 : -30;
      sums[i + 2] = (sums[i] + weight) | 0;
    }
  };
}

const ACCUMULATORS: Partial<Record<Encoding, Accumulate>> = {
  windows1252: accumulateWindows1252,
  utf16le: accumulateUtf16(1),
  utf16be: accumulateUtf16(0),
};

export function accumulatorOf(encoding: Encoding): Accumulate {
  return ACCUMULATORS[encoding] ?? accumulateUtf8;
}
