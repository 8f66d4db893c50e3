// Tags mark text as ISO-8859-1, but many taggers wrote their system's code page there. This guesses which, with a naive
// Bayes classifier: the text is decoded in each code page and scored by the log-probability of its characters.
import { decodeText, type Encoding, ENCODING_NAMES, wholeUtf8Length } from '../bytes/encodings';

/** What the user may choose, with the languages that it is for. */
// prettier-ignore
export const TAG_CODE_PAGES: [Encoding, languages: string][] = [
  ['utf8', 'Any language'], ['windows1252', 'Western European'], ['windows-1250', 'Central European'],
  ['windows-1251', 'Cyrillic'], ['koi8-r', 'Cyrillic'], ['windows-1253', 'Greek'], ['windows-1254', 'Turkish'],
  ['windows-1255', 'Hebrew'], ['windows-1256', 'Arabic'], ['windows-1257', 'Baltic'], ['windows-1258', 'Vietnamese'],
  ['windows-874', 'Thai'], ['gbk', 'Simplified Chinese'], ['big5', 'Traditional Chinese'], ['shift_jis', 'Japanese'],
  ['euc-kr', 'Korean'],
];

/** Windows' numbers for the code pages whose names do not contain them. */
const NAMES_BY_NUMBER: Record<string, string> = {
  65001: 'utf8',
  936: 'gbk',
  950: 'big5',
  932: 'shiftjis',
  949: 'euckr',
  20866: 'koi8r',
};

/** By its name in any case, with or without its dash, or by Windows' number for it. */
export function tagCodePageNamed(name: string): Encoding | undefined {
  const bare = (text: string): string => text.toLowerCase().replace(/^(windows|cp)|[-_]/g, '');
  const wanted = Object.hasOwn(NAMES_BY_NUMBER, bare(name)) ? NAMES_BY_NUMBER[bare(name)] : bare(name);
  return TAG_CODE_PAGES.find(([encoding]) => bare(ENCODING_NAMES[encoding]) === wanted)?.[0];
}

/** The language that is usually written in a code page. */
interface Model {
  encoding: Encoding;
  /** Its commonest characters beyond ASCII, in lower case, the commonest first. */
  common: string;
  /** The share of its text that those make up. */
  commonShare: number;
  /** Its other characters, and about how many of them are in use. */
  others: RegExp;
  otherCount: number;
  /** Its letters stand among ASCII ones, and seldom beside each other. */
  isLatin?: boolean;
  /** The log-odds against this code page before any text is seen: the fewer tags use it, the higher. */
  priorCost: number;
}

/** An alphabet is small enough to list nearly whole. */
const alphabet = (encoding: Encoding, common: string, priorCost: number, isLatin = false): Model => ({
  encoding,
  common,
  commonShare: 0.95,
  others: /[\p{L}\p{M}«»–—‘’“”„…№©®°´·¿¡€£™•½¼¾²×±§\xa0]/u,
  otherCount: 30,
  priorCost,
  isLatin,
});
const RUSSIAN = 'оеаинтсрвлкмдпуяыьгзбчйхжшюціщэфёїє';
const HAN = /\p{Script=Han}|[\u3000-\u303f\uff01-\uff5e]/u;

// prettier-ignore
const MODELS: Model[] = [
  alphabet('windows1252', 'éäüöáóíèãñçåàêøúßôæâõëùòìîïûðþýœ', 0, true),
  alphabet('windows-1250', 'áéíłěęčšžąóśřżýćőńůăüöúşţźűľňťď', 5, true),
  alphabet('windows-1251', RUSSIAN, 3),
  alphabet('koi8-r', RUSSIAN, 6),
  alphabet('windows-1253', 'αοτεινσρπκμυληςάίέόωδγχήύθφώβξζψ', 6),
  alphabet('windows-1255', 'יוהלמארתבשנםעכחדקפסןגטצזךףץ', 6),
  alphabet('windows-1256', 'اليمونرتبةعدسفهكقأحجشطصىخإضزذثغءئظ', 6),
  alphabet('windows-874', 'านรอกเ่ง้มยวัีลดทตสิหะบปคแขพไจใ็ืชูุ์ำโ', 6),
  { encoding: 'gbk', commonShare: 0.4, others: HAN, otherCount: 4000, priorCost: 3,
    common: '的一是我不你人爱了在有心天大中上来小情歌风花月海夜他这为们个到说时好生年美梦光星水山子里之无想明国张王李陈刘周' },
  { encoding: 'big5', commonShare: 0.4, others: HAN, otherCount: 4000, priorCost: 5,
    common: '的一是我不你人愛了在有心天大中上來小情歌風花月海夜他這為們個到說時好生年美夢光星水山子裡之無想明國張王李陳劉周' },
  { encoding: 'shift_jis', commonShare: 0.45, others: /\p{Script=Han}|[\u3000-\u30ff\uff01-\uff5e]/u, otherCount: 1500, priorCost: 4,
    common: 'のいーンなしたとにてるかうはでらスルトイラリもをがくきりんまこれさあっクッドおよ' },
  { encoding: 'euc-kr', commonShare: 0.55, others: /\p{Script=Hangul}/u, otherCount: 800, priorCost: 5,
    common: '이다는에의가나사그하지고을리아기어한로서랑대도은자시수를너내해정니요라마미소우스김바보오만여게날' },
];

// Scores are natural logarithms of probabilities.
/** As if text used 40 ASCII characters equally often. */
const ASCII_SCORE = -Math.log(40);
/** About one in a million, and not zero, so that a single stray character does not rule a code page out. */
const IMPOSSIBLE_SCORE = -14;
/** Of a pair of characters that real text seldom has, and text in the wrong code page often does. */
const ODD_PAIR_SCORE = -3;
/**
 * Capitals in a row are a little rarer than small letters. That tells KOI8-R from Windows-1251, whose cases are
 * swapped.
 */
const SECOND_CAPITAL_SCORE = -0.5;

function scoreOf(text: string, model: Model): number {
  let score = 0;
  let previous = ' ';
  for (const char of text) {
    score += characterScore(char, model);
    const isHigh = char > '\x7f';
    const wasHigh = previous > '\x7f';
    const isLetter = /\p{L}/u.test(char);
    // Accented letters seldom stand beside each other, and the letters of other scripts seldom beside ASCII ones.
    const isOddMix = model.isLatin ? isHigh && wasHigh : isHigh !== wasHigh;
    if (isOddMix && isLetter && /\p{L}/u.test(previous)) score += ODD_PAIR_SCORE;
    if (isLetter && /[½¼¾²×±§]/.test(previous)) score += ODD_PAIR_SCORE;
    if (isHigh && /\p{Lu}/u.test(char)) {
      if (/\p{Ll}/u.test(previous)) score += ODD_PAIR_SCORE;
      if (/\p{Lu}/u.test(previous)) score += SECOND_CAPITAL_SCORE;
    }
    previous = char;
  }
  return score;
}

function characterScore(char: string, { common, commonShare, others, otherCount }: Model): number {
  if (char <= '\x7f') return ASCII_SCORE;
  const rank = common.indexOf(char.toLowerCase());
  // The shares fall in a straight line, from twice the mean to nothing.
  if (rank >= 0) return Math.log((2 * commonShare * (common.length - rank)) / common.length ** 2);
  return others.test(char) ? Math.log((1 - commonShare) / otherCount) : IMPOSSIBLE_SCORE;
}

/**
 * The encoding that these texts are likely in. Each has a byte above 127, and may be cut off inside its last character.
 */
export function likelyEncoding(texts: Uint8Array[]): Encoding {
  // Text in a code page is hardly ever valid UTF-8.
  const asUtf8 = texts.map((data) => decodeText(data.subarray(0, wholeUtf8Length(data)), 'utf8')).join();
  if (!asUtf8.includes('\ufffd') && /[^\0-\x7f]/.test(asUtf8)) return 'utf8';
  const scores = MODELS.map((model) =>
    texts.reduce((sum, data) => sum + scoreOf(decodeText(data, model.encoding), model), -model.priorCost),
  );
  return MODELS[scores.indexOf(Math.max(...scores))].encoding;
}
