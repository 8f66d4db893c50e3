import type { Bytes } from '../../bytes/bytes';
import { unitSize } from '../../bytes/encodings';
import { progress, type Task } from '../../bytes/task';
import { type Form, formNamed, FORMS, isWellKnown } from '../../decode/string-forms';
import { BIT } from './characters';
import { coverage, type Evidence, evidenceFor, shareExplained } from './evidence';
import { habitsIn } from './habits';
import { explainedRuns, type Leftover, outside, type Reading, type Sighting, sureStrings } from './reading';
import { evenSample, type Sample, wordiestSample } from './sample';
import type { Style } from './scanner';
import { borrowsZeros } from './zeros';

export interface Finding extends Style {
  evidence: Evidence;
  /** Forms that read the same text as the first. */
  alsoFit: Form[];
}

const TRIAL_ORDER = FORMS.toSorted((a, b) => unitSize(a.encoding) - unitSize(b.encoding));
const MAX_FORMS = 4;
/** What a further form must add to a reading. */
const FURTHER_FORM = 16 * BIT;
/** And how much it must explain of the text that is left with something like its prefix. */
const FURTHER_SHARE = 2 / 3;
/** Chance puts the right length before a few runs of text in a hundred. */
const BEYOND_CHANCE = 0.25;
/** In a large sample any form gains about this share of the merit from chance matches. */
const CHANCE_SHARE = 0.004;
/** And one that reads nearly anything, this share. */
const SUSPECT_SHARE = 0.03;
/** So many strings make each further trial slow. */
const MANY = 2000;
/** How far down the ranking a form is looked for that beats chance. */
const RUNNERS_UP = 16;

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
  contenders.sort((a, b) => meritOf(b) - meritOf(a));
  const beatsChance = (one: Reading): boolean => shareExplained(one, one.strings).ofLikely >= BEYOND_CHANCE;
  let reading = contenders.slice(0, RUNNERS_UP).find(beatsChance) ?? contenders[0];
  if (!reading) return undefined;
  const first = reading;
  for (let wider; reading.forms.length < MAX_FORMS && (wider = yield* withFurtherForm(sample, reading, contenders));)
    reading = wider;
  if (reading.forms.length > 1) reading = inOneEncoding(sample, reading);
  const { forms } = reading;
  const habits = habitsIn(reading);
  return {
    forms,
    habits,
    trustsLengths: form !== undefined,
    evidence: evidenceFor(sample, reading, meritOf(reading), length),
    alsoFit: singles
      .filter((one) => !forms.includes(one.forms[0]) && readsTheSame(one, first))
      .map((one) => one.forms[0]),
  };
}

/** The readings in one form each that have anything to show. */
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
      isFull ||= unitSize(form.encoding) === 1 && leavesNoRoom(sample, reading);
    }
    yield progress('Trying string forms', done, FORMS.length);
  }
  return readings.filter((reading) => meritOf(reading) > 0);
}

/** A terminated form finds no string that its plain twin, tried just before it, does not. */
function endsInZeros(reading: Reading | undefined, twin: Form): boolean {
  if (reading?.forms[0] !== twin) return false;
  return reading.strings.filter(({ isZeroNext }) => isZeroNext).length > reading.strings.length / 2;
}

/**
 * Whether a one-byte form other than Pascal's need not be tried on thousands of strings that BinaryWriter's has read.
 * It differs from those two only in long lengths, which would leave text beside a high byte.
 */
function addsNothing(form: Form, readings: Reading[]): boolean {
  const [first] = readings;
  if (form.terminated || form.prefix.width > 1 || isWellKnown(form) || first.forms[0] !== FORMS[0]) return false;
  const isBesideHighByte = ({ window: { data }, start, end }: Leftover): boolean =>
    data[start - 1] >= 0x80 || data[end] >= 0x80;
  return (
    first.strings.length >= MANY &&
    first.leftovers.filter(isBesideHighByte).length <= first.strings.length * CHANCE_SHARE
  );
}

/** Whether 8-bit strings fill so much of the sample that no very different form need be tried. */
function leavesNoRoom(sample: Sample, reading: Reading): boolean {
  return coverage(sample, reading) > 2 / 3 && reading.leftovers.every(({ unit }) => unit === 1);
}

/** With so many forms to try, an unusual one must do better than a usual one: by a few bits, and by more than chance. */
function meritOf({ merit, forms }: Reading): number {
  // Much Han text reads as Windows-1252 too.
  const hasWide = forms.some(({ encoding }) => unitSize(encoding) === 2);
  const suspects = forms.filter((form) => isOutlandish(form) || (hasWide && form.encoding === 'windows1252'));
  const chance = Math.max(0, merit) * (CHANCE_SHARE * (forms.length - 1) + SUSPECT_SHARE * suspects.length);
  return forms.reduce((rest, form) => rest - oddity(form), merit - chance);
}

function isOutlandish({ prefix, encoding, unit }: Form): boolean {
  const mixesOrders = prefix.width > 1 && encoding === (prefix.littleEndian ? 'utf16be' : 'utf16le');
  return mixesOrders || (encoding === 'utf8' && unit === 'chars');
}

function oddity(form: Form): number {
  if (isWellKnown(form)) return form === FORMS[0] ? BIT : 3 * BIT;
  return (
    ((isOutlandish(form) || form.encoding === 'windows1252' ? 10 : form.encoding === 'utf8' ? 4 : 6) +
      (form.terminated ? 4 : 0)) *
    BIT
  );
}

/** UTF-8 and Windows-1252 share ASCII, so either may have led on text that a further form has taken since. */
function inOneEncoding(sample: Sample, reading: Reading): Reading {
  const readIn = (encoding: string): Reading =>
    sample.read([
      ...new Set(reading.forms.map((form) => formNamed(form.name.replace(/utf8|windows1252/, encoding)) ?? form)),
    ]);
  return [readIn('utf8'), readIn('windows1252'), reading].reduce((best, one) =>
    meritOf(one) > meritOf(best) ? one : best,
  );
}

function readsTheSame({ strings }: Reading, other: Reading): boolean {
  const textEnd = ({ offset, candidate }: Sighting): number => offset + candidate.textEnd - candidate.start;
  const isSame = (one: Sighting, i: number): boolean =>
    textEnd(one) === textEnd(other.strings[i]) && one.candidate.weight === other.strings[i].candidate.weight;
  return strings.length === other.strings.length && strings.every(isSame);
}

/** The reading with one more form, where some form explains a good part of the text that is left. */
function* withFurtherForm(sample: Sample, reading: Reading, contenders: Reading[]): Task<Reading | undefined> {
  const needed = FURTHER_FORM + CHANCE_SHARE * reading.merit;
  const newIn = (other: Reading, form: Form): Sighting[] =>
    outside(sureStrings(other), reading.strings).filter(({ candidate }) => candidate.form === form);
  const isEnough = (strings: Sighting[]): boolean =>
    explainedRuns(strings) > 0 && strings.reduce((sum, { candidate }) => sum + candidate.score, 0) >= needed;
  let best: Reading | undefined;
  for (const single of contenders) {
    const [form] = single.forms;
    if (reading.forms.includes(form) || !isEnough(newIn(single, form))) continue;
    const wider = sample.read([...reading.forms, form]);
    yield progress('Trying string forms', 1, 1);
    const added = newIn(wider, form);
    if (meritOf(wider) <= (best ? meritOf(best) : meritOf(reading) + FURTHER_FORM) || !isEnough(added)) continue;
    if (shareExplained(wider, added).ofLikely >= FURTHER_SHARE) best = wider;
  }
  return best;
}
