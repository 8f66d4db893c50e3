import { unitSize } from '../../bytes/encodings';
import { count, plural } from '../../bytes/format';
import type { Form } from '../../decode/string-forms';
import type { Strength } from '../format';
import { BIT } from './characters';
import { Proposer } from './propose';
import { explainedRuns, type Leftover, type Reading, type Sighting, sureStrings } from './reading';
import type { Sample } from './sample';

export interface Evidence {
  strength: Strength;
  merit: number;
  reason: string;
  /** Whether weak evidence is still more than any data of this size gives. */
  isWorthALook: boolean;
}

/** The merit that a verdict needs. Escape sequences and labels fit a one-byte length by chance, so those need more. */
const CONVINCING = 25 * BIT;
const CONVINCING_IF_TERSE = 45 * BIT;
/** The weight of about five words. */
const WORDY = 100 * BIT;
const OVERWHELMING = 100 * BIT;
const WORTH_A_LOOK = 8 * BIT;
/** A longer length before a run of text is some other number. */
const LIKELY_LENGTH = 1 << 12;
const HEADER_BYTES = 1 << 13;

export function evidenceFor(sample: Sample, reading: Reading, merit: number, inputLength: number): Evidence {
  const { strings, forms } = reading;
  const { explained, left, ofAll, ofLikely } = shareExplained(reading, strings);
  const covered = coverage(sample, reading);
  // A 32-bit length stands out so well that it may mark a few values among many unprefixed names.
  const isWide = forms[0].prefix.width === 4 && unitSize(forms[0].encoding) === 1;
  const explainsText = ofAll >= 0.6 || (isWide && ofAll >= 0.01 && ofLikely >= 0.8);
  // A table of names deep inside a font or a program does not make that a file of strings.
  const isCentral =
    covered >= 1 / 3 || ofAll >= 0.99 || sureStrings(reading).some(({ offset }) => offset < HEADER_BYTES);
  const isWordy = sureStrings(reading).reduce((sum, { candidate }) => sum + candidate.weight, 0) >= WORDY;
  const isConvincing = merit >= (isWide || isWordy ? CONVINCING : CONVINCING_IF_TERSE) && explainsText && isCentral;
  const isTinyAndFull = inputLength <= 256 && covered >= 1 / 3 && left === 0 && merit > 2 * BIT;
  const isStrong = isConvincing && merit >= OVERWHELMING && ofAll >= 0.75 && strings.length >= 3;
  const where = sample.length < inputLength ? ' in a sample' : '';
  return {
    strength: isStrong ? 'strong' : isConvincing || isTinyAndFull ? 'fair' : 'weak',
    merit,
    reason:
      explained > 2 || left > 2
        ? `A fitting length stands before ${count(explained)} of ${count(explained + left)} runs of text${where}.`
        : `The guess rests on ${plural(strings.length, 'string')}${where}.`,
    isWorthALook: merit >= WORTH_A_LOOK && ofLikely >= 0.25,
  };
}

export function coverage(sample: Sample, { strings }: Reading): number {
  return Math.min(1, strings.reduce((sum, { length }) => sum + length, 0) / sample.length);
}

/** How much of the plain text `strings` explain: of all of it, and of that which has something like their prefix before it. */
export function shareExplained(
  reading: Reading,
  strings: Sighting[],
): Record<'explained' | 'left' | 'ofAll' | 'ofLikely', number> {
  const forms = [...new Set(strings.map(({ candidate }) => candidate.form))];
  const leftovers = reading.leftovers;
  const runsOf = (some: Leftover[]): number => some.reduce((sum, { runs }) => sum + runs, 0);
  const explained = explainedRuns(strings);
  const left = runsOf(leftovers);
  const likely = runsOf(leftovers.filter((leftover) => forms.some((form) => hasPrefix(leftover, form))));
  const share = (rest: number): number => (rest === 0 ? 1 : explained / (explained + rest));
  return { explained, left, ofAll: share(left), ofLikely: share(likely) };
}

/** Any byte may be a one-byte length. */
function hasPrefix({ window, start, unit }: Leftover, form: Form): boolean {
  const { width } = form.prefix;
  if (unit !== unitSize(form.encoding)) return false;
  if (width <= 1) return true;
  const length = start < width ? 0 : new Proposer(window, form).lengthAt(start - width);
  return length > 0 && length < LIKELY_LENGTH;
}
