// Grades a reading as strong, fair or weak evidence that the input is a file of strings. Its merit, the total log-odds of
// its strings (reading.ts), grows with the size of the input, so fixed thresholds are also put on how much of the text is
// explained, and on where it lies.
import { unitSize } from '../../bytes/encodings';
import { count, plural } from '../../bytes/format';
import type { Form } from '../../decode/string-forms';
import type { Strength } from '../format';
import { BIT } from './characters';
import { Proposer } from './propose';
import { explainedRuns, type Leftover, type Reading, type SampledString, sureStrings } from './reading';
import type { Sample } from './sample';

export interface Evidence {
  strength: Strength;
  merit: number;
  reason: string;
  /** Whether weak evidence is still more than any data of this size gives. */
  isWorthALook: boolean;
}

/** The merit that a verdict needs. Escape sequences and labels fit a one-byte length by chance, so those need more. */
const MIN_FAIR_MERIT = 25 * BIT;
const MIN_FAIR_MERIT_IF_TERSE = 45 * BIT;
/** The weight of about five words. A reading with less is terse. */
const MIN_WORDY_WEIGHT = 100 * BIT;
/** In a file of strings, most of the text has a length before it. */
const MIN_FAIR_SHARE = 0.6;
/**
 * A 32-bit length is rarely chance, so explaining 1% of the text is enough for it, if it explains 80% of the runs of
 * text that follow a plausible length.
 */
const MIN_WIDE_SHARE = 0.01;
const MIN_WIDE_SHARE_OF_PREFIXED = 0.8;
/** Strings are what a file is about if they fill this much of it, are all of its text, or start near its start. */
const MIN_COVERAGE = 1 / 3;
const NEARLY_ALL_TEXT = 0.99;
const NEAR_START_BYTES = 1 << 13;
/** A file this small cannot gather much merit, so a little will do if no text is left over. */
const MAX_TINY_BYTES = 256;
const MIN_TINY_MERIT = 2 * BIT;
/** Strong evidence is far beyond chance, leaves little text over, and does not rest on one or two lucky lengths. */
const MIN_STRONG_MERIT = 100 * BIT;
const MIN_STRONG_SHARE = 0.75;
const MIN_STRONG_STRINGS = 3;
/** Odds of 256 to 1 are no verdict, but are worth a hint. */
const MIN_HINT_MERIT = 8 * BIT;
/** Chance puts the right length before a few runs of text in a hundred. This share is well beyond that. */
export const MIN_SHARE_BEYOND_CHANCE = 0.25;
/** A longer length before a run of text is some other number. */
const MAX_LIKELY_LENGTH = (1 << 12) - 1;

/** How much of the plain text some strings explain. */
interface ExplainedText {
  /** The number of runs that they explain, and the number left over. */
  explained: number;
  left: number;
  shareOfAll: number;
  /** The share among only those runs that have something like the strings' prefix before them. */
  shareOfPrefixed: number;
}

function strengthOf(
  sample: Sample,
  reading: Reading,
  text: ExplainedText,
  merit: number,
  inputLength: number,
): Strength {
  const { left, shareOfAll, shareOfPrefixed } = text;
  const [form] = reading.forms;
  const sure = sureStrings(reading);
  const fillsInput = coverage(sample, reading) >= MIN_COVERAGE;
  const hasWidePrefix = form.prefix.width === 4 && unitSize(form.encoding) === 1;
  const isWordy = sure.reduce((sum, { candidate }) => sum + candidate.weight, 0) >= MIN_WORDY_WEIGHT;
  const hasMerit = merit >= (hasWidePrefix || isWordy ? MIN_FAIR_MERIT : MIN_FAIR_MERIT_IF_TERSE);
  const explainsText =
    shareOfAll >= MIN_FAIR_SHARE ||
    (hasWidePrefix && shareOfAll >= MIN_WIDE_SHARE && shareOfPrefixed >= MIN_WIDE_SHARE_OF_PREFIXED);
  // A table of names deep inside a font or a program does not make that a file of strings.
  const isCentral = fillsInput || shareOfAll >= NEARLY_ALL_TEXT || sure.some(({ offset }) => offset < NEAR_START_BYTES);
  if (hasMerit && explainsText && isCentral) {
    const isStrong =
      merit >= MIN_STRONG_MERIT && shareOfAll >= MIN_STRONG_SHARE && reading.strings.length >= MIN_STRONG_STRINGS;
    return isStrong ? 'strong' : 'fair';
  }
  const isTinyAndFull = inputLength <= MAX_TINY_BYTES && fillsInput && left === 0 && merit > MIN_TINY_MERIT;
  return isTinyAndFull ? 'fair' : 'weak';
}

export function evidenceFor(sample: Sample, reading: Reading, merit: number, inputLength: number): Evidence {
  const { strings } = reading;
  const text = explainedText(reading, strings);
  const { explained, left, shareOfPrefixed } = text;
  const where = sample.length < inputLength ? ' in a sample' : '';
  return {
    strength: strengthOf(sample, reading, text, merit, inputLength),
    merit,
    reason:
      explained > 2 || left > 2
        ? `A fitting length stands before ${count(explained)} of ${count(explained + left)} runs of text${where}.`
        : `The guess rests on ${plural(strings.length, 'string')}${where}.`,
    isWorthALook: merit >= MIN_HINT_MERIT && shareOfPrefixed >= MIN_SHARE_BEYOND_CHANCE,
  };
}

/** The share of the sample's bytes that lie in strings. */
export function coverage(sample: Sample, { strings }: Reading): number {
  return Math.min(1, strings.reduce((sum, { length }) => sum + length, 0) / sample.length);
}

export function explainedText(reading: Reading, strings: SampledString[]): ExplainedText {
  const forms = [...new Set(strings.map(({ candidate }) => candidate.form))];
  const leftovers = reading.leftovers;
  const runsOf = (some: Leftover[]): number => some.reduce((sum, { runs }) => sum + runs, 0);
  const explained = explainedRuns(strings);
  const left = runsOf(leftovers);
  const leftWithPrefix = runsOf(leftovers.filter((leftover) => forms.some((form) => hasPrefix(leftover, form))));
  const share = (rest: number): number => (rest === 0 ? 1 : explained / (explained + rest));
  return { explained, left, shareOfAll: share(left), shareOfPrefixed: share(leftWithPrefix) };
}

/** Whether the bytes before the text could be a length of this form. Any byte could be a one-byte length. */
function hasPrefix({ window, start, unit }: Leftover, form: Form): boolean {
  const { width } = form.prefix;
  if (unit !== unitSize(form.encoding)) return false;
  if (width <= 1) return true;
  const length = start < width ? 0 : new Proposer(window, form).lengthAt(start - width);
  return length > 0 && length <= MAX_LIKELY_LENGTH;
}
