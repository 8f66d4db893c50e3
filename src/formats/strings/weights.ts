// Computes the prefix sums of character weights over a window, once for each encoding. With them, the weight of any
// range is one subtraction. Every byte of the input passes through here.
import type { Encoding } from '../../bytes/encodings';
import { BIT, characterWeight, NOT_TEXT, pairWeights, scriptWeight } from './characters';

export const MAX_CHARACTER_BYTES = 4;

/**
 * Noise seldom forms a valid UTF-8 sequence, and a longer one more seldom still. These add to the character's weight.
 */
const TWO_BYTE_BONUS = 3.5 * BIT;
const THREE_BYTE_BONUS = 6 * BIT;
/** Two bytes that encode a control or an unassigned code point are likelier chance than text. */
const TWO_BYTE_NON_CHARACTER_WEIGHT = -6 * BIT;
/** Java writes U+0000 as two bytes, but text seldom holds it. */
const JAVA_ZERO_WEIGHT = -3 * BIT;
/** Beyond U+FFFF, real text has mostly emoji, a narrow range that noise hardly ever hits. */
const UTF8_EMOJI_WEIGHT = 11 * BIT;
const UTF16_EMOJI_WEIGHT = 12 * BIT;
/** Other characters there are rare. Noise forms a surrogate pair far more easily than four valid bytes of UTF-8. */
const UTF8_SUPPLEMENTARY_WEIGHT = 4 * BIT;
const UTF16_SUPPLEMENTARY_WEIGHT = -3 * BIT;

/** Fills `sums` so that `(sums[to] - sums[from]) | 0` is the weight of data[from, to), even where the sums overflow. */
type Accumulate = (data: Uint8Array, sums: Int32Array) => void;

const accumulateWindows1252: Accumulate = (data, sums) => {
  const pairs = pairWeights();
  let sum = 0;
  let previous = 0;
  for (let i = 0; i < data.length; i++) {
    const byte = data[i];
    sum = (sum + pairs[(previous << 8) | byte]) | 0;
    sums[i + 1] = sum;
    previous = byte;
  }
};

/** In place of a weight, marks two bytes that may start a UTF-8 sequence. It is far above any sum of four weights. */
const SEQUENCE_START = 1 << 24;
/** The letter "a" stands in for a character beyond ASCII, as the one before the next byte. */
const ANY_LETTER = 0x61;
let asciiPairs: Int32Array | undefined;

/** The pair weights with every byte above 127 ruled out, unless it continues a sequence. */
function utf8Pairs(): Int32Array {
  if (asciiPairs) return asciiPairs;
  asciiPairs = pairWeights().slice();
  for (let previous = 0; previous < 256; previous++) {
    const row = asciiPairs.subarray(previous << 8, (previous + 1) << 8).fill(NOT_TEXT, 0x80);
    if (previous >= 0x80) row.set(asciiPairs.subarray(0, 0x80));
    if (previous >= 0xc0) row.fill(SEQUENCE_START, 0x80, 0xc0);
  }
  return asciiPairs;
}

/** A character's whole weight is added at its last byte. */
const accumulateUtf8: Accumulate = (data, sums) => {
  let lastCode = 0;
  let lastEnd = 0;
  let i = accumulateAscii(data, sums, 0, 0);
  while (i < data.length) {
    const start = i - 1;
    const end = start + sequenceWidth(data[start]);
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
    i = accumulateAscii(data, sums, end, ANY_LETTER);
  }
};

function sequenceWidth(leadByte: number): number {
  if (leadByte < 0xe0) return 2;
  return leadByte < 0xf0 ? 3 : 4;
}

/** Returns where it stopped: at the second byte of a sequence, or at the end. Most of a scan's bytes pass here. */
function accumulateAscii(data: Uint8Array, sums: Int32Array, i: number, previous: number): number {
  const pairs = utf8Pairs();
  const sequence = SEQUENCE_START | 0;
  const { length } = data;
  let sum = sums[i];
  // Four bytes at a time, with one test for a sequence. The second loop redoes the group that holds one.
  for (; i + 4 <= length; i += 4) {
    const a = data[i];
    const b = data[i + 1];
    const c = data[i + 2];
    const d = data[i + 3];
    const before = sum;
    sum = (sum + pairs[(previous << 8) | a]) | 0;
    sums[i + 1] = sum;
    sum = (sum + pairs[(a << 8) | b]) | 0;
    sums[i + 2] = sum;
    sum = (sum + pairs[(b << 8) | c]) | 0;
    sums[i + 3] = sum;
    sum = (sum + pairs[(c << 8) | d]) | 0;
    sums[i + 4] = sum;
    if (((sum - before) | 0) > sequence >> 1) break;
    previous = d;
  }
  for (; i < length; i++) {
    const weight = pairs[(previous << 8) | data[i]];
    if (weight === sequence) break;
    sums[i + 1] = sums[i] + weight;
    previous = data[i];
  }
  return i;
}

/** By the width of a sequence. A smaller code point has a shorter encoding, and must use it. */
const MIN_CODE_POINT = [0, 0, 0x80, 0x800, 0x10000];

/** Returns -1 for a malformed sequence. Java's two bytes for U+0000 and its three for a surrogate are accepted. */
function codePointAt(data: Uint8Array, at: number, width: number): number {
  if (at + width > data.length || data[at] >= 0xf5) return -1;
  let code = data[at] & (0xff >> (width + 1));
  for (let i = at + 1; i < at + width; i++) {
    if ((data[i] & 0xc0) !== 0x80) return -1;
    code = (code << 6) | (data[i] & 0x3f);
  }
  return code >= MIN_CODE_POINT[width] || (width === 2 && code === 0) ? code : -1;
}

function utf8Weight(code: number, width: number, previous: number): number {
  if (code === 0) return JAVA_ZERO_WEIGHT;
  if (width === 4) {
    const isEmoji = code >= 0x1f000 && code < 0x1fb00;
    return isEmoji ? UTF8_EMOJI_WEIGHT : UTF8_SUPPLEMENTARY_WEIGHT;
  }
  const isSurrogate = code >= 0xd800 && code < 0xe000;
  const weight = isSurrogate ? 0 : scriptWeight(code, previous);
  if (weight === NOT_TEXT) return width === 2 ? TWO_BYTE_NON_CHARACTER_WEIGHT : 0;
  return weight + (width === 2 ? TWO_BYTE_BONUS : THREE_BYTE_BONUS);
}

/**
 * Text may start at an even or an odd position, so each has its own sums. `high` is the index of a unit's high byte.
 */
function accumulateUtf16(high: 0 | 1): Accumulate {
  const low = 1 - high;
  return (data, sums) => {
    for (let i = 0; i + 1 < data.length; i++) {
      const code = (data[i + high] << 8) | data[i + low];
      const previous = i < 2 ? 0 : (data[i - 2 + high] << 8) | data[i - 2 + low];
      let weight = NOT_TEXT;
      if (code < 0xd800 || code >= 0xe000) {
        weight = characterWeight(code, previous);
      } else if (code >= 0xdc00) {
        // A low surrogate must follow a high one, which has the weight of the pair.
        if ((previous & 0xfc00) === 0xd800) weight = 0;
      } else if ((data[i + 2 + high] & 0xfc) === 0xdc) {
        const isEmoji = code >= 0xd83c && code <= 0xd83e;
        weight = isEmoji ? UTF16_EMOJI_WEIGHT : UTF16_SUPPLEMENTARY_WEIGHT;
      }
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
