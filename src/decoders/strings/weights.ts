import type { Encoding } from '../../bytes/encodings';

/**
 * A weight says, in tenths of a bit, how much likelier a character is in text than in random bytes.
 * Each table's weights, as likelihood ratios, average at most 1, so noise seldom adds up to much.
 */
export const NOT_TEXT = -(2 ** 29);
export const INVALID = -128;
/** Weighing stops here, so that a long run of one odd byte is not read again from each position. */
const HOPELESS = -600;

/** Weighs data[from, to). A character cut by `to` is invalid unless `open`. */
export type Weigh = (data: Uint8Array, from: number, to: number, open: boolean) => number;

const BYTE_WEIGHTS = Int8Array.from({ length: 256 }, (_, code) => {
  const char = String.fromCharCode(code);
  if (/[a-z]/.test(char)) return 24;
  if (char === ' ') return 30;
  if (/\d/.test(char)) return 13;
  if (/[A-Z._\-/:,]/.test(char)) return 10;
  if (/[!-~\t\r\n]/.test(char)) return -10;
  // The rest is Windows-1252: accented letters, then symbols, then the five unassigned bytes.
  if (code >= 0xc0) return -15;
  return code >= 0x80 && ![0x81, 0x8d, 0x8f, 0x90, 0x9d].includes(code) ? -35 : INVALID;
});

const enum Script {
  None,
  Rare,
  /** Han and Hangul: half of all 16-bit values, so they prove little. */
  Large,
  /** The Han and Hangul characters that make up much of any real text. */
  Frequent,
  /** Alphabets, kana and punctuation, whose text stays within one block of 256. */
  Small,
}

const FREQUENT =
  '的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种' +
  '事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日力长把机十第公此已工使情明性' +
  '知全三又关点正业外将两高间由问很最重物手文名新数据设置户件語時間国這個們來為說' +
  '이다는의에을를하가고지한로서기사은도리자어대시인수정나일그아스게해적전보부있들상라주요니';

/** Filled as characters are met. */
const SCRIPTS = new Uint8Array(0x10000).fill(0xff);

function scriptOf(code: number): Script {
  return SCRIPTS[code] === 0xff ? (SCRIPTS[code] = classify(code)) : SCRIPTS[code];
}

function classify(code: number): Script {
  const char = String.fromCharCode(code);
  if ((code >= 0x4e00 && code < 0xa000) || (code >= 0xac00 && code < 0xd7a4))
    return FREQUENT.includes(char) ? Script.Frequent : Script.Large;
  if ((code >= 0xd800 && code < 0xf900) || code === 0xfffd || !/[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}\p{Cf}]/u.test(char))
    return Script.None;
  const block = code >> 8;
  return block <= 0x06 || (block >= 0x09 && block <= 0x10) || [0x1e, 0x20, 0x30, 0xff].includes(block)
    ? Script.Small
    : Script.Rare;
}

const weighWindows1252: Weigh = (data, from, to) => {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const weight = BYTE_WEIGHTS[data[i]];
    if (weight === INVALID || sum < HOPELESS) return NOT_TEXT;
    // What UTF-8 makes of a letter is no pair that a Western language has.
    sum += data[i] >= 0xc2 && i + 1 < to && (data[i + 1] & 0xc0) === 0x80 ? -60 : weight;
  }
  return sum;
};

export const ASCII_WEIGHTS = BYTE_WEIGHTS.slice().fill(INVALID, 0x80);

/** By two bytes at once; far below INVALID where either is no ASCII text. */
export const ASCII_PAIR_WEIGHTS = new Int16Array(0x10000).fill(8 * INVALID);
for (let first = 0; first < 0x80; first++) {
  for (let second = 0; second < 0x80 && ASCII_WEIGHTS[first] !== INVALID; second++) {
    if (ASCII_WEIGHTS[second] !== INVALID)
      ASCII_PAIR_WEIGHTS[(first << 8) | second] = ASCII_WEIGHTS[first] + ASCII_WEIGHTS[second];
  }
}

const weighUtf8: Weigh = (data, from, to, open) => {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const weight = ASCII_WEIGHTS[data[i]];
    if (weight === INVALID) return data[i] < 0xc0 ? NOT_TEXT : weighBeyondAscii(data, i, to, open, sum);
    sum += weight;
  }
  return sum;
};

function weighBeyondAscii(data: Uint8Array, from: number, to: number, open: boolean, sum: number): number {
  let block = -1;
  for (let i = from; i < to;) {
    const lead = data[i];
    if (lead < 0x80) {
      const weight = BYTE_WEIGHTS[lead];
      if (weight === INVALID) return NOT_TEXT;
      sum += weight;
      i++;
      continue;
    }
    const width = lead < 0xc0 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
    if (width === 0) return NOT_TEXT;
    if (i + width > to) return open ? sum : NOT_TEXT;
    let code = lead & (0xff >> (width + 1));
    for (const stop = i++ + width; i < stop; i++) {
      if ((data[i] & 0xc0) !== 0x80) return NOT_TEXT;
      code = (code << 6) | (data[i] & 0x3f);
    }
    // Java writes U+0000 in two bytes, and each surrogate in three.
    if (width === 2 && code === 0) continue;
    if (code < (width === 2 ? 0x80 : width === 3 ? 0x800 : 0x10000)) return NOT_TEXT;
    const script = width === 4 || (code >= 0xd800 && code < 0xe000) ? Script.Large : scriptOf(code);
    if (script === Script.None && width === 2) return NOT_TEXT;
    sum += width > 2 ? (script <= Script.Rare ? 20 : 70) : code >> 8 === block ? 70 : code < 0x180 ? 30 : 5;
    block = code >> 8;
  }
  return sum;
}

function weighUtf16(high: 0 | 1): Weigh {
  const low = 1 - high;
  return (data, from, to, open) => {
    let sum = 0;
    let previous = -1;
    for (let i = from; i + 1 < to; i += 2) {
      const block = data[i + high];
      const cell = data[i + low];
      if (block === 0 && cell < 0x80) {
        if (BYTE_WEIGHTS[cell] === INVALID) return NOT_TEXT;
        sum += BYTE_WEIGHTS[cell] + 50;
      } else if (block >= 0xd8 && block < 0xdc) {
        if ((i += 2) + 1 >= to) return open ? sum : NOT_TEXT;
        if ((data[i + high] & 0xfc) !== 0xdc) return NOT_TEXT;
        sum += block === 0xd8 && cell >= 0x3c && cell <= 0x3e ? 120 : -30;
      } else {
        const script = scriptOf((block << 8) | cell);
        if (script === Script.None || sum < HOPELESS) return NOT_TEXT;
        // Two ASCII letters, or one beside a zero, read as a Han character when the encoding or the order is wrong.
        if (script === Script.Frequent) sum += 50;
        else if (script === Script.Large)
          sum += cell === 0 || (BYTE_WEIGHTS[block] > 20 && BYTE_WEIGHTS[cell] > 20) ? -15 : 4;
        else sum += script === Script.Rare || cell === 0 ? -30 : block === previous ? 60 : block === 0x30 ? 30 : 0;
      }
      // Text seldom leaves or enters the Latin letters in the middle of a word.
      if (block === 0 && cell <= 0x40) {
        if (cell !== 0x20) previous = -1;
      } else {
        if (previous >= 0 && previous <= 2 !== block <= 2) sum -= 20;
        previous = block;
      }
    }
    return sum;
  };
}

const [weighUtf16Le, weighUtf16Be] = [weighUtf16(1), weighUtf16(0)];

export function weigherOf(encoding: Encoding): Weigh {
  if (encoding === 'utf16le' || encoding === 'utf16be') return encoding === 'utf16le' ? weighUtf16Le : weighUtf16Be;
  return encoding === 'windows1252' ? weighWindows1252 : weighUtf8;
}

export function isWordByte(byte: number): boolean {
  return BYTE_WEIGHTS[byte] > 0;
}

const OPENING_BYTES: Partial<Record<Encoding, Uint8Array>> = {};

/** For each byte, whether text in this encoding can start with it. */
export function openingBytes(encoding: Encoding): Uint8Array {
  const weigh = weigherOf(encoding);
  return (OPENING_BYTES[encoding] ??= Uint8Array.from({ length: 256 }, (_, byte) =>
    weigh(Uint8Array.of(byte), 0, 1, true) === NOT_TEXT ? 0 : 1,
  ));
}
