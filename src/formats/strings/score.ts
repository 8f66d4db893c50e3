import type { Form } from '../../decode/string-forms';
import { type Candidate, CLEAN } from './candidate';
import { BIT } from './characters';
import { type Habits, NO_HABITS, SHORT } from './habits';
import { UNHEARD_OF } from './loose-text';
import { AMPLE_TEXT, type TextWeights, type TextWindow } from './text-window';

/** How rare a byte is among numbers: zeros are everywhere, and small values common. */
const RARITY = Int16Array.from(
  { length: 256 },
  (_, byte) => BIT * (byte === 0 ? 2.2 : byte <= 4 ? 5.5 : byte < 32 ? 7 : 8),
);

/** In any width. */
const RARITY_OF_ONE = 7 * BIT;

/** For each byte. Names and prose weigh twice this; strings with numbers between them, taken as one, weigh less. */
const FAIR_TEXT = 1.5 * BIT;

/** More often than not it is the length 32. */
const LEADING_SPACE = 4 * BIT;

const SHORT_LENGTHS = Int16Array.from(
  { length: 256 },
  (_, length) => longLengthCost(length) + ([0, 15, 7][length] ?? 0),
);

function longLengthCost(length: number): number {
  return Math.round(BIT * (2 * Math.log2(length + 8) - 3));
}

/** How rare a string of so many characters is. */
function lengthCost(characters: number): number {
  return characters < 256 ? SHORT_LENGTHS[characters] : longLengthCost(characters);
}

export interface Context {
  window: TextWindow;
  /** The encodings of the forms in use, and all those in which the same bytes might be text too. */
  encodings: TextWeights[];
  rivals: TextWeights[];
  habits?: Map<Form, Habits>;
  /** The user named the form: text may go on after a string, as stale bytes do in a fixed-width field. */
  trustsLengths?: boolean;
}

/** Weighs each candidate as if no text were loose anywhere near. */
export function score(candidates: Candidate[], context: Context): void {
  const { window, rivals } = context;
  const { data } = window;
  let form: Form | undefined;
  let text = rivals[0];
  let habits = NO_HABITS;
  for (let i = 0; i < candidates.length; i++) {
    const candidate = candidates[i];
    const { start, textStart, textEnd, weight, before, after } = candidate;
    if (candidate.form !== form) {
      form = candidate.form;
      text = window.in(form.encoding);
      habits = context.habits?.get(form) ?? NO_HABITS;
    }
    const isInView = textEnd <= data.length;
    let prefix = 0;
    for (let at = start; at < textStart; at++) prefix += RARITY[data[at]];
    if (candidate.declared === 1) prefix = Math.min(prefix, RARITY_OF_ONE);
    const zero =
      (candidate.countsZero ? habits.countedZero : habits.uncountedZero) + (candidate.end - textEnd) * RARITY[0];
    const tag = start > 0 ? habits.tagWeights[data[start - 1]] : 0;
    const oddEnds =
      oddLead(text, textStart, textEnd) +
      (data[textStart] === 0x20 && text.unit === 1 ? LEADING_SPACE : 0) +
      (isInView ? oddTail(text, textStart, textEnd) : 0);
    const rivalry = isInView && rivals.length > 1 ? betterElsewhere(candidate, text, rivals) : 0;
    // Long text is several runs, each of which would otherwise be loose.
    const bulk =
      before + after < CLEAN ? Math.max(0, weight - 2 * AMPLE_TEXT - FAIR_TEXT * (textEnd - textStart)) >> 2 : 0;
    candidate.adjoiningCost = tag + habits.adjoiningCost;
    candidate.rarity = lengthCost((textEnd - textStart) >> (text.unit - 1));
    const brevity = textEnd - textStart <= SHORT * text.unit ? habits.shortCost : 0;
    candidate.frame = prefix + zero + tag + bulk - brevity - candidate.rarity - oddEnds - rivalry;
    candidate.run = before + weight + oddEnds + after;
    scoreAgainst(candidate, UNHEARD_OF, context);
  }
}

/**
 * A string competes with the best that its bytes can do without it, as noise or as text with no length. So its text
 * counts only up to what such loose text would cost, and text that it cuts off on either side counts against it.
 */
export function scoreAgainst(candidate: Candidate, looseStart: number, { trustsLengths }: Context): void {
  const { before, after } = candidate;
  const looseCost = looseStart + candidate.rarity;
  const beforeCost = Math.min(before, looseCost);
  const runGain = Math.min(candidate.run, looseCost);
  candidate.afterCost = Math.min(trustsLengths && before === 0 ? after >> 2 : after, looseCost);
  candidate.shared = beforeCost - runGain + Math.min(0, candidate.weight);
  candidate.score = candidate.frame + runGain - beforeCost - candidate.afterCost;
}

/** How much more the same bytes weigh in another encoding. */
function betterElsewhere({ textStart, textEnd, weight }: Candidate, text: TextWeights, rivals: TextWeights[]): number {
  let most = 0;
  for (const rival of rivals) {
    const fits = ((textEnd - textStart) & (rival.unit - 1)) === 0 && !rival.isInsideCharacter(textEnd);
    if (rival !== text && fits) most = Math.max(most, rival.of(textStart, textEnd) - weight);
  }
  return most;
}

/** How much the first characters weigh below nothing. Loose text would start after them, as after a tag and a length. */
function oddLead({ sums, unit }: TextWeights, from: number, to: number): number {
  let most = 0;
  for (let at = from + unit; at <= to && at <= from + 3 * unit; at += unit)
    most = Math.max(most, (sums[from] - sums[at]) | 0);
  return most;
}

/** A wrong reading ends in the next tag or, where UTF-16 is a byte off, in half a letter and half a number. */
function oddTail({ sums, unit }: TextWeights, from: number, to: number): number {
  return to - from > unit ? Math.max(0, (sums[to - unit] - sums[to]) | 0) : 0;
}
