// Decides which forms a file's strings have, by greedy forward selection. Each form is tried alone on a sample, the
// best is taken, and further forms are added for as long as one explains enough of the text that is left. Readings are
// compared by their merit less a penalty for unusual and for further forms, since among so many some fit by chance.
import type { Bytes } from '../../bytes/bytes';
import { type Encoding, unitSize } from '../../bytes/encodings';
import { progress, type Task } from '../../bytes/task';
import { type Form, FORMS, isWellKnown } from '../../decode/string-forms';
import { BIT } from './characters';
import { coverage, type Evidence, evidenceFor, explainedText, MIN_SHARE_BEYOND_CHANCE } from './evidence';
import { priorsFrom } from './priors';
import { explainedRuns, type Leftover, notCoveredBy, type Reading, type SampledString, sureStrings } from './reading';
import { evenSample, type Sample, wordiestSample } from './sample';
import type { WriterStyle } from './scanner';
import { borrowsZeros } from './zeros';

export interface Finding extends WriterStyle {
  evidence: Evidence;
  /** Forms that read the same text as the first. */
  alsoFit: Form[];
}

const BINARY_WRITER_FORM = FORMS[0];
/** Forms of 8-bit text come first. If one fills the sample, UTF-16 need not be tried. */
const TRIAL_ORDER = FORMS.toSorted((a, b) => unitSize(a.encoding) - unitSize(b.encoding));
const MIN_FULL_COVERAGE = 2 / 3;
const MAX_FORMS = 4;
/** A further form must add as much merit as one sure string has. */
const MIN_FURTHER_MERIT = 16 * BIT;
/** It must also explain most of the leftover text that has something like its prefix. */
const MIN_FURTHER_SHARE = 2 / 3;
/** In a large sample any form gains about this share of the merit from chance matches. */
const CHANCE_SHARE = 0.004;
/** A form that reads nearly anything as text gains this share. */
const SUSPECT_SHARE = 0.03;
/** So many strings make each further trial slow. */
const MANY_STRINGS = 2000;
/** How far down the ranking to look for a form that beats chance. */
const MAX_RANK = 16;

/** The log-odds against each form before any data is seen: the fewer writers use it, the higher. */
const FORM_COSTS = {
  binaryWriter: BIT,
  wellKnown: 3 * BIT,
  utf8: 4 * BIT,
  utf16: 6 * BIT,
  /** Also for Windows-1252, which accepts nearly any byte, and must not win over UTF-8 on plain ASCII. */
  outlandish: 10 * BIT,
  /** Added for a terminator, which few writers put after a text whose length they have given. */
  terminator: 4 * BIT,
};

/** The forms that read the input best, however weak the evidence. With `form`, how well that one does. */
export function* findForms(bytes: Bytes, form?: Form): Task<Finding | undefined> {
  const judge = (sample: Sample): Task<Finding | undefined> => judgeSample(sample, bytes.length, form);
  const sample = evenSample(bytes);
  const finding = yield* judge(sample);
  if (sample.length === bytes.length || finding?.evidence.strength === 'strong') return finding;
  const second = yield* judge(yield* wordiestSample(bytes));
  return !finding || (second && second.evidence.merit > finding.evidence.merit) ? second : finding;
}

function* judgeSample(sample: Sample, length: number, form?: Form): Task<Finding | undefined> {
  const singles = form ? [sample.read([form])] : yield* readInEachForm(sample);
  const contenders = form ? singles : singles.filter((one) => !singles.some((other) => borrowsZeros(one, other)));
  contenders.sort((a, b) => penalisedMerit(b) - penalisedMerit(a));
  const beatsChance = (one: Reading): boolean =>
    explainedText(one, one.strings).shareOfPrefixed >= MIN_SHARE_BEYOND_CHANCE;
  let reading = contenders.slice(0, MAX_RANK).find(beatsChance) ?? contenders[0];
  if (!reading) return undefined;
  const first = reading;
  while (reading.forms.length < MAX_FORMS) {
    const wider: Reading | undefined = yield* withFurtherForm(sample, reading, contenders);
    if (!wider) break;
    reading = wider;
  }
  if (reading.forms.length > 1) reading = inOneEncoding(sample, reading);
  const { forms } = reading;
  const priors = priorsFrom(reading);
  return {
    forms,
    priors,
    trustsLengths: form !== undefined,
    evidence: evidenceFor(sample, reading, penalisedMerit(reading), length),
    alsoFit: singles
      .filter((one) => !forms.includes(one.forms[0]) && readsTheSame(one, first))
      .map((one) => one.forms[0]),
  };
}

/** A reading for each single form that has any merit. Forms that cannot win are skipped, to save time. */
function* readInEachForm(sample: Sample): Task<Reading[]> {
  const readings: Reading[] = [];
  let isFull = false;
  for (const [done, form] of TRIAL_ORDER.entries()) {
    if (isFull && (unitSize(form.encoding) === 2 || isOutlandish(form))) continue;
    if (isFull && addsNothing(form, readings)) continue;
    if (form.terminated && !endsInZeros(readings.at(-1), TRIAL_ORDER[done - 1])) continue;
    const reading = sample.read([form]);
    if (reading.merit > 0) {
      readings.push(reading);
      isFull ||= unitSize(form.encoding) === 1 && fillsSample(sample, reading);
    }
    yield progress('Trying string forms', done, FORMS.length);
  }
  return readings.filter((reading) => penalisedMerit(reading) > 0);
}

/**
 * Whether most strings of `twin`, the same form without a terminator, are followed by a zero. It is tried just before.
 */
function endsInZeros(reading: Reading | undefined, twin: Form): boolean {
  if (reading?.forms[0] !== twin) return false;
  return reading.strings.filter(({ isZeroNext }) => isZeroNext).length > reading.strings.length / 2;
}

/**
 * Whether an uncommon form with a one-byte prefix can be skipped, once BinaryWriter's has read thousands of strings.
 * It could differ from BinaryWriter's and Pascal's only in lengths above 127, which would leave text beside a high
 * byte.
 */
function addsNothing(form: Form, readings: Reading[]): boolean {
  const [first] = readings;
  if (form.terminated || form.prefix.width > 1 || isWellKnown(form) || first.forms[0] !== BINARY_WRITER_FORM)
    return false;
  const isBesideHighByte = ({ window: { data }, start, end }: Leftover): boolean =>
    data[start - 1] >= 0x80 || data[end] >= 0x80;
  return (
    first.strings.length >= MANY_STRINGS &&
    first.leftovers.filter(isBesideHighByte).length <= first.strings.length * CHANCE_SHARE
  );
}

/** Whether 8-bit strings fill so much of the sample that no very different form need be tried. */
function fillsSample(sample: Sample, reading: Reading): boolean {
  return coverage(sample, reading) > MIN_FULL_COVERAGE && reading.leftovers.every(({ unit }) => unit === 1);
}

/**
 * With so many forms to try, an unusual one must do better than a usual one: by a few bits, and by more than chance.
 */
function penalisedMerit({ merit, forms }: Reading): number {
  // Much Han text reads as Windows-1252 too.
  const hasUtf16 = forms.some(({ encoding }) => unitSize(encoding) === 2);
  const suspects = forms.filter((form) => isOutlandish(form) || (hasUtf16 && form.encoding === 'windows1252'));
  const chance = Math.max(0, merit) * (CHANCE_SHARE * (forms.length - 1) + SUSPECT_SHARE * suspects.length);
  return forms.reduce((rest, form) => rest - formCost(form), merit - chance);
}

/** Whether hardly any writer would use it: it mixes byte orders, or counts the characters of UTF-8. */
function isOutlandish({ prefix, encoding, unit }: Form): boolean {
  const mixesOrders = prefix.width > 1 && encoding === (prefix.littleEndian ? 'utf16be' : 'utf16le');
  return mixesOrders || (encoding === 'utf8' && unit === 'chars');
}

function formCost(form: Form): number {
  if (form === BINARY_WRITER_FORM) return FORM_COSTS.binaryWriter;
  if (isWellKnown(form)) return FORM_COSTS.wellKnown;
  const terminatorCost = form.terminated ? FORM_COSTS.terminator : 0;
  if (isOutlandish(form) || form.encoding === 'windows1252') return FORM_COSTS.outlandish + terminatorCost;
  return (form.encoding === 'utf8' ? FORM_COSTS.utf8 : FORM_COSTS.utf16) + terminatorCost;
}

/** The same form in another 8-bit encoding, if there is such a form. */
function withEncoding(form: Form, encoding: Encoding): Form {
  if (unitSize(form.encoding) !== 1) return form;
  const isTwin = (other: Form): boolean =>
    other.prefix === form.prefix && other.unit === form.unit && other.terminated === form.terminated;
  return FORMS.find((other) => other.encoding === encoding && isTwin(other)) ?? form;
}

/**
 * Tries all the 8-bit forms of a mixed reading in UTF-8, and all in Windows-1252. The two agree on ASCII, so the first
 * form's encoding may have been decided by text that belongs to a form that was added later.
 */
function inOneEncoding(sample: Sample, reading: Reading): Reading {
  const readIn = (encoding: Encoding): Reading =>
    sample.read([...new Set(reading.forms.map((form) => withEncoding(form, encoding)))]);
  return [readIn('utf8'), readIn('windows1252'), reading].reduce((best, one) =>
    penalisedMerit(one) > penalisedMerit(best) ? one : best,
  );
}

function readsTheSame({ strings }: Reading, other: Reading): boolean {
  const textEnd = ({ offset, candidate }: SampledString): number => offset + candidate.textEnd - candidate.start;
  const isSame = (one: SampledString, i: number): boolean =>
    textEnd(one) === textEnd(other.strings[i]) && one.candidate.weight === other.strings[i].candidate.weight;
  return strings.length === other.strings.length && strings.every(isSame);
}

/** The reading with one more form, where some form explains a good part of the text that is left. */
function* withFurtherForm(sample: Sample, reading: Reading, contenders: Reading[]): Task<Reading | undefined> {
  const needed = MIN_FURTHER_MERIT + CHANCE_SHARE * reading.merit;
  const newIn = (other: Reading, form: Form): SampledString[] =>
    notCoveredBy(sureStrings(other), reading.strings).filter(({ candidate }) => candidate.form === form);
  const isEnough = (strings: SampledString[]): boolean =>
    explainedRuns(strings) > 0 && strings.reduce((sum, { candidate }) => sum + candidate.score, 0) >= needed;
  let best: Reading | undefined;
  for (const single of contenders) {
    const [form] = single.forms;
    if (reading.forms.includes(form) || !isEnough(newIn(single, form))) continue;
    const wider = sample.read([...reading.forms, form]);
    yield progress('Trying string forms', 1, 1);
    const added = newIn(wider, form);
    const meritToBeat = best ? penalisedMerit(best) : penalisedMerit(reading) + MIN_FURTHER_MERIT;
    if (penalisedMerit(wider) <= meritToBeat || !isEnough(added)) continue;
    if (explainedText(wider, added).shareOfPrefixed >= MIN_FURTHER_SHARE) best = wider;
  }
  return best;
}
