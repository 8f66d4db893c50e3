/**
 * How much likelier a character is in text than in numbers and noise. This and every other weight of the string
 * finder is a log-likelihood ratio in tenths of a bit.
 */
export const BIT = 10;

/** Outweighs any text of up to `EXACT_SPAN` bytes, and that many of it still fit 32 bits. */
export const NOT_TEXT = -(2 ** 18);
export const EXACT_SPAN = 1 << 10;

const enum Kind {
  Vowel,
  Consonant,
  Capital,
  Digit,
  Space,
  Joiner,
  Symbol,
  Other,
}

/** For each kind of character, how many in a hundred of those after it are of each kind, in names and in prose. */
// prettier-ignore
const FOLLOWERS = [
  [ 9, 68,  4, 1.5,  10,  5,   2],
  [42, 30,  7,   2,  10,  6, 2.5],
  [28, 22, 34,   4,   4,  6,   2],
  [ 7, 11,  8,  51,   6, 13,   4],
  [19, 44, 18,   7,   5,  2,   5],
  [12, 34, 22,  14,  11,  4,   3],
  [ 8, 22, 16,  10,  14, 10,  18],
  [12, 36, 36,   7, 0.5,  5,   3],
];

/** By kind, commonest first. */
const MEMBERS = ['eaiouy', 'tnrsldcmhpgfbwvkxzjq', 'STCAEMPIRDLNOFBGUHWVKXYJQZ', '0123456789', ' ', '._/-:,\\'];
const SYMBOLS = 32 - MEMBERS[Kind.Joiner].length;
const LINE_BREAK = -4 * BIT;

function kindOf(code: number): Kind {
  const kind = MEMBERS.findIndex((members) => members.includes(String.fromCharCode(code)));
  return kind >= 0 ? kind : code > 0x20 && code < 0x7f ? Kind.Symbol : code >= 0xdf ? Kind.Vowel : Kind.Other;
}

/** Within a kind the shares fall by a constant step, from the commonest to one that is ten times rarer. */
function shareInKind(code: number, kind: Kind, after: Kind): number {
  if (kind === Kind.Symbol) return 1 / SYMBOLS;
  const members = MEMBERS[kind];
  if (kind === Kind.Digit || kind === Kind.Space || after === Kind.Other) return 1 / members.length;
  const rank = members.indexOf(String.fromCharCode(code)) / (members.length - 1);
  return (2 - 1.8 * rank) / (1.1 * members.length);
}

function byteWeight(code: number, after: Kind): number {
  if (code === 9 || code === 10 || code === 13) return LINE_BREAK;
  if (code < 0x20 || code === 0x7f) return code === 0x1b ? LINE_BREAK : NOT_TEXT;
  // Windows-1252: accented letters, which stand among plain ones; symbols; and five unassigned bytes.
  if (code >= 0xc0) return code === 0xff ? -6 * BIT : after === Kind.Other ? -3 * BIT : -BIT;
  if (code >= 0x80) return [0x81, 0x8d, 0x8f, 0x90, 0x9d].includes(code) ? NOT_TEXT : -4 * BIT;
  const kind = kindOf(code);
  return Math.round(BIT * Math.log2(2.56 * FOLLOWERS[after][kind] * shareInKind(code, kind, after)));
}

let pairs: Int32Array | undefined;

/** The weight of each byte of Windows-1252, at 256 × the byte before it + the byte. */
export function pairWeights(): Int32Array {
  if (pairs) return pairs;
  pairs = new Int32Array(0x10000);
  const rows = FOLLOWERS.map((_, after) => Int32Array.from({ length: 256 }, (_, code) => byteWeight(code, after)));
  for (let previous = 0; previous < 256; previous++) {
    const row = pairs.subarray(previous << 8, (previous + 1) << 8);
    row.set(rows[kindOf(previous)]);
    // Pixels and tables repeat a value or step it by one far more often than text does.
    for (let code = Math.max(0, previous - 1); code <= Math.min(255, previous + 1); code++)
      row[code] = Math.min(row[code], kindOf(code) === Kind.Digit && kindOf(previous) === Kind.Digit ? BIT / 2 : 0);
    if (previous >= 0x20 && previous < 0x7f) row[previous] = Math.max(0, row[previous]);
    // What UTF-8 makes of a letter is no pair that a Western language has.
    if (previous >= 0xc0)
      for (let code = 0x80; code < 0x100; code++) row[code] = Math.min(row[code], (code < 0xc0 ? -6 : -3) * BIT);
  }
  for (const pair of [0x0d0a, 0x0a0d, 0x0a0a]) pairs[pair] = 0;
  return pairs;
}

const enum Script {
  None,
  Rare,
  /** Accented letters and quotation marks, which stand among plain letters. */
  Latin,
  /** The everyday letters of a script whose text stays within one block of 256. */
  Alphabet,
  /** Han and Hangul: half of all 16-bit values, so they prove nothing. */
  Large,
  /** Kana, their punctuation, and the Han and Hangul characters that make up much of any real text. */
  Frequent,
  Unseen = 0xff,
}

const LATIN = /[\xa0-\u017f\u01a0\u01a1\u01af\u01b0\u0218-\u021b\u1ea0-\u1ef9\u2010-\u2026\u20ac\u2122]/;
/** Greek, Cyrillic, Armenian, Hebrew, Arabic, the scripts of India, Thai and Georgian. */
const ALPHABETS =
  /[\u0901-\u0e4e\u0386-\u03ce\u0410-\u045f\u0561-\u0586\u05d0-\u05ea\u0621-\u064a\u067e\u0686\u0698\u06a9\u06af\u06cc\u10d0-\u10f0]/;
const KANA = /[\u3000-\u3011\u3041-\u30fe\uff01\uff08\uff09\uff0c\uff1a\uff1b\uff1f]/;
const FREQUENT =
  '的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种' +
  '事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日力长把机十第公此已工使情明性' +
  '知全三又关点正业外将两高间由问很最重物手文名新数据设置户件語時間国這個們來為說' +
  '이다는의에을를하가고지한로서기사은도리자어대시인수정나일그아스게해적전보부있들상라주요니';

/** Filled as characters are met. */
let scripts: Uint8Array | undefined;

function scriptOf(code: number): Script {
  scripts ??= new Uint8Array(0x10000).fill(Script.Unseen);
  return scripts[code] === Script.Unseen ? (scripts[code] = classify(code)) : scripts[code];
}

function classify(code: number): Script {
  const char = String.fromCharCode(code);
  if (FREQUENT.includes(char) || KANA.test(char)) return Script.Frequent;
  if ((code >= 0x4e00 && code < 0xa000) || (code >= 0xac00 && code < 0xd7a4)) return Script.Large;
  if ((code >= 0xd800 && code < 0xf900) || code === 0xfffd || !/[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}\p{Cf}]/u.test(char))
    return Script.None;
  return LATIN.test(char) ? Script.Latin : ALPHABETS.test(char) ? Script.Alphabet : Script.Rare;
}

/** The weight of a character from U+0080 to U+FFFF. Most 16-bit numbers are small, and near the one before. */
export function scriptWeight(code: number, previous: number): number {
  const script = scriptOf(code);
  if (script === Script.None) return NOT_TEXT;
  // A small number in the other byte order is a multiple of 256.
  if (script === Script.Rare || ((code & 0xff) === 0 && code !== 0x4e00 && code !== 0x3000)) return -5 * BIT;
  if (script === Script.Latin) return previous >= 0x20 && previous < 0x7f ? -BIT : -4 * BIT;
  // Text seldom changes its script in the middle of a word.
  const opensWord = previous <= 0x40;
  const step = Math.abs(code - previous);
  if (script === Script.Alphabet) {
    if (code >> 7 !== previous >> 7) return opensWord ? -BIT : -5 * BIT;
    return step <= 3 ? -BIT : 3.5 * BIT;
  }
  const change = opensWord || scriptOf(previous) >= Script.Large ? 0 : -3 * BIT;
  const isKana = code >> 8 === 0x30;
  if (step <= (isKana ? 3 : 127)) return isKana || step === 0 ? 0 : -3 * BIT;
  return change + (script === Script.Large ? 0 : 5 * BIT);
}

/** Zeros are common in binary data, so the one in each ASCII character of UTF-16 adds only this much. */
const ZERO_HALF = 2 * BIT;

/** The weight of a UTF-16 unit that is no surrogate. */
export function characterWeight(code: number, previous: number): number {
  if (code >= 0x100) return scriptWeight(code, previous);
  if (code >= 0x80 && code < 0xa0) return NOT_TEXT;
  const weight = pairWeights()[((previous < 0x100 ? previous : 0x20) << 8) | code];
  return code < 0x20 || Math.abs(code - previous) <= 1 ? weight : weight + ZERO_HALF;
}
