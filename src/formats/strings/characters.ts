// The language model of the string finder: a weight for each character, given the one before it (a bigram model).
//
// A weight is a log-likelihood ratio: log2 of how much likelier the character is in text than in numbers and noise.
// Positive speaks for text, negative against it, and the weight of a text is the sum over its characters.

/** Weights, scores and costs are integers in tenths of a bit. */
export const BIT = 10;

/** The longest range whose weight is safe to take from 32-bit sums in one step. */
export const MAX_EXACT_SPAN = 1 << 10;
/** Of a character that text never has. It outweighs `MAX_EXACT_SPAN` bytes of text, and that many of it fit 32 bits. */
export const NOT_TEXT = -(2 ** 18);
/** A range that weighs less than this holds such a character. */
export const NOT_TEXT_THRESHOLD = NOT_TEXT / 2;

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

/**
 * The percentage of each kind (column) among the characters that follow a kind (row), in names and in prose. Both are
 * in the order of `Kind`. The last row serves for the start of a text.
 */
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
const UNASSIGNED_IN_WINDOWS_1252 = [0x81, 0x8d, 0x8f, 0x90, 0x9d];
const LINE_BREAK_PAIRS = [0x0d0a, 0x0a0d, 0x0a0a];
/** From ß on, Windows-1252 has its small accented letters. Most are vowels. */
const FIRST_SMALL_ACCENTED = 0xdf;

/** Turns a percentage into a ratio to the 1 in 256 that any byte has in noise. */
const RATIO_PER_PERCENT = 2.56;
/** Tab, line break and escape do occur in text, but far more often they are small numbers. */
const TEXT_CONTROL_WEIGHT = -4 * BIT;
/** Symbols from 0x80 to 0xBF, such as © and °, are rare in text. */
const HIGH_SYMBOL_WEIGHT = -4 * BIT;
/** An accented letter is believable among plain ones, and less so with none before it. */
const ACCENTED_WEIGHT = -BIT;
const LONE_ACCENTED_WEIGHT = -3 * BIT;
/** 0xFF is hardly ever ÿ. It is the high byte of small negative numbers. */
const BYTE_FF_WEIGHT = -6 * BIT;
/** An accented letter and then a symbol is what UTF-8 makes of one letter. No Western language has that pair. */
const UTF8_LOOKALIKE_WEIGHT = -6 * BIT;
/** Western languages seldom have two accented letters in a row. */
const SECOND_ACCENTED_WEIGHT = -3 * BIT;
/** Pairs such as "00" and "12" are common enough in text to count a little, though tables have them too. */
const MAX_ADJACENT_DIGIT_WEIGHT = BIT / 2;

function isPrintableAscii(code: number): boolean {
  return code >= 0x20 && code < 0x7f;
}

function kindOf(code: number): Kind {
  const kind = MEMBERS.findIndex((members) => members.includes(String.fromCharCode(code)));
  if (kind >= 0) return kind;
  if (isPrintableAscii(code)) return Kind.Symbol;
  return code >= FIRST_SMALL_ACCENTED ? Kind.Vowel : Kind.Other;
}

/** The probability of a character among those of its kind. */
function shareInKind(code: number, kind: Kind, previousKind: Kind): number {
  if (kind === Kind.Symbol) return 1 / SYMBOLS;
  const members = MEMBERS[kind];
  if (kind === Kind.Digit || kind === Kind.Space || previousKind === Kind.Other) return 1 / members.length;
  // The shares fall in a straight line, from 2 for the commonest to 0.2 for the rarest. Their mean is 1.1.
  const rank = members.indexOf(String.fromCharCode(code)) / (members.length - 1);
  return (2 - 1.8 * rank) / (1.1 * members.length);
}

function byteWeight(code: number, previousKind: Kind): number {
  if ('\t\n\r\x1b'.includes(String.fromCharCode(code))) return TEXT_CONTROL_WEIGHT;
  if (code < 0x20 || code === 0x7f || UNASSIGNED_IN_WINDOWS_1252.includes(code)) return NOT_TEXT;
  if (code === 0xff) return BYTE_FF_WEIGHT;
  if (code >= 0xc0) return previousKind === Kind.Other ? LONE_ACCENTED_WEIGHT : ACCENTED_WEIGHT;
  if (code >= 0x80) return HIGH_SYMBOL_WEIGHT;
  const kind = kindOf(code);
  const ratio = RATIO_PER_PERCENT * FOLLOWERS[previousKind][kind] * shareInKind(code, kind, previousKind);
  return Math.round(BIT * Math.log2(ratio));
}

let pairs: Int32Array | undefined;

/** The weight of each byte of Windows-1252, at the index 256 × the byte before it + the byte. */
export function pairWeights(): Int32Array {
  if (pairs) return pairs;
  pairs = new Int32Array(0x10000);
  const rowsByKind = FOLLOWERS.map((_, kind) => Int32Array.from({ length: 256 }, (_, code) => byteWeight(code, kind)));
  for (let previous = 0; previous < 256; previous++) {
    const row = pairs.subarray(previous << 8, (previous + 1) << 8);
    row.set(rowsByKind[kindOf(previous)]);
    adjustRow(row, previous);
  }
  // Only the first character of a line break, or of several, counts against text.
  for (const pair of LINE_BREAK_PAIRS) pairs[pair] = 0;
  return pairs;
}

/** Corrects the weights that depend on the very byte before, and not just on its kind. */
function adjustRow(row: Int32Array, previous: number): void {
  // Pixels and tables repeat a value or step it by one far more often than text does.
  for (let code = Math.max(0, previous - 1); code <= Math.min(255, previous + 1); code++) {
    const areDigits = kindOf(code) === Kind.Digit && kindOf(previous) === Kind.Digit;
    row[code] = Math.min(row[code], areDigits ? MAX_ADJACENT_DIGIT_WEIGHT : 0);
  }
  // Text has rows of dashes or spaces too, so a repeat does not count against it either.
  if (isPrintableAscii(previous)) row[previous] = Math.max(0, row[previous]);
  if (previous < 0xc0) return;
  for (let code = 0x80; code < 0x100; code++)
    row[code] = Math.min(row[code], code < 0xc0 ? UTF8_LOOKALIKE_WEIGHT : SECOND_ACCENTED_WEIGHT);
}

const enum Script {
  /** Controls, surrogates, private use and unassigned code points. */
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
  /** Not classified yet. */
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
  if (scripts[code] === Script.Unseen) scripts[code] = classify(code);
  return scripts[code];
}

function classify(code: number): Script {
  const char = String.fromCharCode(code);
  if (FREQUENT.includes(char) || KANA.test(char)) return Script.Frequent;
  const isHan = code >= 0x4e00 && code < 0xa000;
  const isHangul = code >= 0xac00 && code < 0xd7a4;
  if (isHan || isHangul) return Script.Large;
  const isSurrogateOrPrivate = code >= 0xd800 && code < 0xf900;
  if (isSurrogateOrPrivate || char === '\ufffd' || !/[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}\p{Cf}]/u.test(char))
    return Script.None;
  if (LATIN.test(char)) return Script.Latin;
  return ALPHABETS.test(char) ? Script.Alphabet : Script.Rare;
}

/** Of a character that is far likelier to be a 16-bit number. */
const UNLIKELY_WEIGHT = -5 * BIT;
/** Of a Latin letter or mark with no ASCII before it. These are also the small numbers from 160 on. */
const LONE_LATIN_WEIGHT = -4 * BIT;
/** The first letter of a word proves nothing yet. */
const FIRST_LETTER_WEIGHT = -BIT;
/** Noise seldom stays within the same 128 code points, as the letters of a word do. */
const SAME_ALPHABET_WEIGHT = 3.5 * BIT;
/** A step this small between two letters is more like a counter or a slowly changing sample. */
const MAX_COUNTER_STEP = 3;
const COUNTER_STEP_WEIGHT = -BIT;
/** Han and Hangul text jumps all over its range, so there even a step of this size is more like numbers. */
const MAX_NEAR_HAN_STEP = 127;
const NEAR_HAN_WEIGHT = -3 * BIT;
/** Text seldom changes to Han, Hangul or kana in the middle of a word. */
const SCRIPT_CHANGE_WEIGHT = -3 * BIT;
/** A few hundred characters make up much of East Asian text, and noise seldom hits one. */
const FREQUENT_WEIGHT = 5 * BIT;
const HAN_ONE = 0x4e00;
const IDEOGRAPHIC_SPACE = 0x3000;
/** Up to "@", ASCII has controls, punctuation and digits, and no letters. */
const LAST_BEFORE_LETTERS = 0x40;

/** The weight of a character from U+0080 to U+FFFF. Its rivals are 16-bit numbers: small, and near the one before. */
export function scriptWeight(code: number, previous: number): number {
  const script = scriptOf(code);
  if (script === Script.None) return NOT_TEXT;
  // A small number in the other byte order is a multiple of 256. Only two common characters are.
  const isSwappedNumber = (code & 0xff) === 0 && code !== HAN_ONE && code !== IDEOGRAPHIC_SPACE;
  if (script === Script.Rare || isSwappedNumber) return UNLIKELY_WEIGHT;
  if (script === Script.Latin) return isPrintableAscii(previous) ? ACCENTED_WEIGHT : LONE_LATIN_WEIGHT;
  const opensWord = previous <= LAST_BEFORE_LETTERS;
  const step = Math.abs(code - previous);
  if (script === Script.Alphabet) {
    if (code >> 7 !== previous >> 7) return opensWord ? FIRST_LETTER_WEIGHT : UNLIKELY_WEIGHT;
    return step <= MAX_COUNTER_STEP ? COUNTER_STEP_WEIGHT : SAME_ALPHABET_WEIGHT;
  }
  const isKana = code >> 8 === 0x30;
  if (step === 0 || (isKana && step <= MAX_COUNTER_STEP)) return 0;
  if (!isKana && step <= MAX_NEAR_HAN_STEP) return NEAR_HAN_WEIGHT;
  const changeWeight = opensWord || scriptOf(previous) >= Script.Large ? 0 : SCRIPT_CHANGE_WEIGHT;
  return changeWeight + (script === Script.Large ? 0 : FREQUENT_WEIGHT);
}

/** Zeros are common in binary data, so the one in each ASCII character of UTF-16 adds only this much. */
const ZERO_BYTE_WEIGHT = 2 * BIT;

/** The weight of a UTF-16 unit that is no surrogate. */
export function characterWeight(code: number, previous: number): number {
  if (code >= 0x100) return scriptWeight(code, previous);
  if (code >= 0x80 && code < 0xa0) return NOT_TEXT;
  // The table has no row for a character beyond Latin-1, so a space stands in for it.
  const row = previous < 0x100 ? previous : 0x20;
  const weight = pairWeights()[(row << 8) | code];
  const looksLikeNumber = code < 0x20 || Math.abs(code - previous) <= 1;
  return looksLikeNumber ? weight : weight + ZERO_BYTE_WEIGHT;
}
