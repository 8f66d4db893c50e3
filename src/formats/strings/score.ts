// Gives each candidate a score: the log-odds that its bytes are a string, against the better of two other
// explanations, noise and loose text (text with no length before it). The terms are taken as independent and added:
//
//   for it:      a prefix, terminator and tag that numbers would seldom give; text, up to the cost of loose text
//   against it:  an unusual length; odd characters at its ends; a better fit in another encoding; spill
import type { Form } from '../../decode/string-forms';
import { type Candidate, MAX_CLEAN_SPILL } from './candidate';
import { BIT } from './characters';
import { MAX_LOOSE_RUN_COST } from './loose-text';
import { DEFAULT_PRIORS, MAX_SHORT_CHARACTERS, type Priors } from './priors';
import { AMPLE_TEXT, type TextWeights, type TextWindow } from './text-window';

/** -log2 of a byte's probability among numbers. A random byte has 8; zeros are everywhere, and small values common. */
function rarityInBits(byte: number): number {
  if (byte === 0) return 2.2;
  if (byte <= 4) return 5.5;
  if (byte < 32) return 7;
  return 8;
}
const BYTE_RARITY = Int16Array.from({ length: 256 }, (_, byte) => BIT * rarityInBits(byte));

/** The number 1 is common in any width, so the zeros of a wide prefix do not make it rarer than this. */
const MAX_RARITY_OF_ONE = 7 * BIT;

/** A weight per byte. Names and prose have twice this; several strings with numbers between them have less. */
const MIN_DENSE_TEXT = 1.5 * BIT;
/** Text up to this weight is taken as one run. */
const MAX_SINGLE_RUN = 2 * AMPLE_TEXT;

/** A space at the start of a candidate is more often than not the length 32 of the true string. */
const LEADING_SPACE_COST = 4 * BIT;
/** A candidate that starts too early takes in a tag and a length, which are at most this many characters. */
const MAX_ODD_LEAD = 3;

/** By length. Strings of one or two characters are rarer than the formula says. */
const EXTRA_LENGTH_COSTS = [0, 1.5 * BIT, 0.7 * BIT];
const LENGTH_COSTS = Int16Array.from(
  { length: 256 },
  (_, length) => lengthCostByFormula(length) + (EXTRA_LENGTH_COSTS[length] ?? 0),
);

/** Lengths are taken to have the probability 8 / (length + 8)²: half are under 8, and the tail is long. */
function lengthCostByFormula(length: number): number {
  return Math.round(BIT * (2 * Math.log2(length + 8) - 3));
}

function lengthCost(characters: number): number {
  return characters < 256 ? LENGTH_COSTS[characters] : lengthCostByFormula(characters);
}

export interface ScoringContext {
  window: TextWindow;
  /** The window in the encodings of the forms in use. */
  encodings: TextWeights[];
  /** The window in every encoding in which the same bytes might be text. */
  rivals: TextWeights[];
  priors?: Map<Form, Priors>;
  /** The user named the form: text may go on after a string, as stale bytes do in a fixed-width field. */
  trustsLengths?: boolean;
}

/** Scores each candidate as if there were no loose text anywhere near. */
export function score(candidates: Candidate[], context: ScoringContext): void {
  const { window, rivals } = context;
  const { data } = window;
  let form: Form | undefined;
  let text = rivals[0];
  let priors = DEFAULT_PRIORS;
  for (let i = 0; i < candidates.length; i++) {
    const candidate = candidates[i];
    const { start, textStart, textEnd, weight, spillBefore, spillAfter } = candidate;
    if (candidate.form !== form) {
      form = candidate.form;
      text = window.weightsIn(form.encoding);
      priors = context.priors?.get(form) ?? DEFAULT_PRIORS;
    }
    const textLength = textEnd - textStart;
    const isInView = textEnd <= data.length;

    let prefixScore = 0;
    for (let at = start; at < textStart; at++) prefixScore += BYTE_RARITY[data[at]];
    if (candidate.declared === 1) prefixScore = Math.min(prefixScore, MAX_RARITY_OF_ONE);
    const zeroPrior = candidate.countsZero ? priors.countedZeroWeight : priors.uncountedZeroWeight;
    const terminatorScore = zeroPrior + (candidate.end - textEnd) * BYTE_RARITY[0];
    const tagScore = start > 0 ? priors.tagWeights[data[start - 1]] : 0;
    const longTextScore = spillBefore + spillAfter < MAX_CLEAN_SPILL ? longTextBonus(weight, textLength) : 0;

    let oddEndsCost = oddLeadCost(text, textStart, textEnd);
    if (data[textStart] === 0x20 && text.unit === 1) oddEndsCost += LEADING_SPACE_COST;
    if (isInView) oddEndsCost += oddTailCost(text, textStart, textEnd);
    const rivalCost = isInView && rivals.length > 1 ? leadOfBestRival(candidate, text, rivals) : 0;
    const shortCost = textLength <= MAX_SHORT_CHARACTERS * text.unit ? priors.shortCost : 0;
    candidate.lengthCost = lengthCost(text.unit === 2 ? textLength >> 1 : textLength);

    const gains = prefixScore + terminatorScore + tagScore + longTextScore;
    candidate.fixedScore = gains - shortCost - candidate.lengthCost - oddEndsCost - rivalCost;
    // Where it adjoins another string, the byte before it is no tag, so the tag's score is taken back.
    candidate.adjoiningCost = tagScore + priors.adjoiningCost;
    candidate.runWeight = spillBefore + weight + oddEndsCost + spillAfter;
    scoreAgainstLooseText(candidate, MAX_LOOSE_RUN_COST, context);
  }
}

/**
 * Completes the score, given what a run of loose text costs at this place. Without the string, its text would count as
 * noise or as loose text, whichever is better. So the text counts for it only up to the cost of loose text, and the
 * spill on either side counts against it up to the same limit.
 */
export function scoreAgainstLooseText(candidate: Candidate, looseRunCost: number, context: ScoringContext): void {
  const { spillBefore, spillAfter } = candidate;
  const looseCost = looseRunCost + candidate.lengthCost;
  const spillBeforeCost = Math.min(spillBefore, looseCost);
  const textGain = Math.min(candidate.runWeight, looseCost);
  // What may be stale bytes after a trusted length counts for only a quarter.
  const mayBeStale = context.trustsLengths && spillBefore === 0;
  candidate.spillAfterCost = Math.min(mayBeStale ? spillAfter >> 2 : spillAfter, looseCost);
  candidate.sharedRunCorrection = spillBeforeCost - textGain + Math.min(0, candidate.weight);
  candidate.score = candidate.fixedScore + textGain - spillBeforeCost - candidate.spillAfterCost;
}

/**
 * As loose text, a long dense text would be several runs, each with a cost. It keeps a quarter of its surplus weight.
 */
function longTextBonus(weight: number, length: number): number {
  return Math.max(0, weight - MAX_SINGLE_RUN - MIN_DENSE_TEXT * length) >> 2;
}

/** How much more the same bytes weigh in the encoding that suits them best. */
function leadOfBestRival({ textStart, textEnd, weight }: Candidate, text: TextWeights, rivals: TextWeights[]): number {
  let maxLead = 0;
  for (const rival of rivals) {
    const isWholeCharacters = ((textEnd - textStart) & (rival.unit - 1)) === 0 && !rival.isInsideCharacter(textEnd);
    if (rival !== text && isWholeCharacters) maxLead = Math.max(maxLead, rival.weightOf(textStart, textEnd) - weight);
  }
  return maxLead;
}

/** How far below zero the first characters weigh. Such characters suggest that the true text starts after them. */
function oddLeadCost({ sums, unit }: TextWeights, from: number, to: number): number {
  let maxCost = 0;
  for (let at = from + unit; at <= to && at <= from + MAX_ODD_LEAD * unit; at += unit)
    maxCost = Math.max(maxCost, (sums[from] - sums[at]) | 0);
  return maxCost;
}

/**
 * How far below zero the last character weighs. A wrong candidate ends in the next tag or, where UTF-16 is read one
 * byte off, in half a letter and half a number.
 */
function oddTailCost({ sums, unit }: TextWeights, from: number, to: number): number {
  return to - from > unit ? Math.max(0, (sums[to - unit] - sums[to]) | 0) : 0;
}
