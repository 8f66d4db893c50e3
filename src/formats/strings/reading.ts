// A reading is the outcome of trying some forms on a sample: the strings chosen, the text left over, and the merit.
// Merit is the total log-odds score of the strings, with repeats and look-alikes discounted. detect.ts ranks by it.
import { lastAtMost } from '../../bytes/columns';
import { unitSize } from '../../bytes/encodings';
import { mixHash } from '../../bytes/hash-table';
import { endOf, type Span } from '../../bytes/span';
import type { Form } from '../../decode/string-forms';
import { type Candidate, MAX_CLEAN_SPILL, isSure } from './candidate';
import { BIT } from './characters';
import { gapCost, linkScore } from './choose';
import { eachLooseRun } from './loose-text';
import type { TextWindow } from './text-window';

/** A run of pixels repeats one chance match many times, so a repeat proves less than its first occurrence. */
const REPEAT_SHARE = 1 / 8;
/** Numbers and machine code seldom give a run of text this heavy. */
export const MIN_PLAIN_TEXT = 20 * BIT;
/** A string with less merit than this has only just been chosen. */
const MARGINAL_MERIT = 2 * BIT;
/** Leftover text counts as one run for each so many bytes, so that a page of prose outweighs a few strings. */
const BYTES_PER_RUN = 128;
/** Stripes show within the first bytes, but a very short text can have them by chance. */
const MAX_STRIPE_TEST_BYTES = 32;
const MIN_STRIPED_BYTES = 6;
/** In 16-bit numbers up to half of the bytes repeat the one two before. In words few do. */
const MIN_STRIPE_SHARE = 0.35;

/** A string in a sample, with its place in the input. */
export interface SampledString extends Span {
  candidate: Candidate;
  /** Kept here, since later readings score the same candidate anew. */
  isSure: boolean;
  /** The distance from the string before. */
  gap: number;
  /** The four bytes before it, or -1 where there are fewer. */
  int32Before: number;
  isZeroNext: boolean;
  /** What it adds to the reading. */
  merit: number;
}

/** A sample read in some forms. */
export class Reading {
  readonly strings: SampledString[] = [];
  readonly pieces: { window: TextWindow; range: [from: number, to: number]; chosen: Candidate[] }[] = [];
  merit = 0;
  private readonly textHashes = new Set<number>();
  private knownLeftovers?: Leftover[];

  constructor(readonly forms: Form[]) {}

  /** Where the last string ends in the input. */
  get end(): number {
    return this.strings.length > 0 ? endOf(this.strings[this.strings.length - 1]) : 0;
  }

  add(window: TextWindow, range: [number, number], chosen: Candidate[], lastEnd: number): void {
    this.pieces.push({ window, range, chosen });
    chosen.forEach((candidate, i) => {
      const { start, end } = candidate;
      const gap = start - (i > 0 ? chosen[i - 1].end : lastEnd);
      const link = i > 0 ? linkScore(window, chosen[i - 1], candidate) : -gapCost(gap);
      const merit = (candidate.score + link) * this.evidenceShare(candidate, window.data);
      this.merit += merit;
      this.strings.push({
        candidate,
        isSure: isSure(candidate),
        offset: window.base + start,
        length: end - start,
        gap,
        int32Before: start < 4 ? -1 : window.view.getInt32(start - 4, true),
        isZeroNext: !window.data[end],
        merit,
      });
    });
  }

  /** The plain text that it does not explain. Latin text in either UTF-16 is found as little-endian. */
  get leftovers(): Leftover[] {
    if (this.knownLeftovers) return this.knownLeftovers;
    const leftovers: Leftover[] = [];
    const narrowEncoding = this.forms[0].encoding === 'windows1252' ? 'windows1252' : 'utf8';
    for (const { window, range, chosen } of this.pieces) {
      for (const text of [window.weightsIn(narrowEncoding), window.weightsIn('utf16le')]) {
        eachLooseRun([text], chosen, range, MIN_PLAIN_TEXT, (start, end) => {
          // Many numbers pass for UTF-16, so only Latin text counts, known by the zero in its second character.
          if (text.unit === 2 && window.data[start + 3] !== 0) return;
          leftovers.push({ window, start, end, unit: text.unit, runs: Math.ceil((end - start) / BYTES_PER_RUN) });
        });
      }
    }
    this.knownLeftovers = leftovers;
    return leftovers;
  }

  /** How much of a string's score counts as evidence. */
  private evidenceShare({ form, weight, textStart, textEnd }: Candidate, data: Uint8Array): number {
    if (unitSize(form.encoding) === 1 && isStriped(data, textStart, textEnd)) return 0;
    // Its weight, length and first byte identify a text well enough, without another pass over it.
    const hash = mixHash(mixHash(mixHash(1, weight), textEnd - textStart), data[textStart]) >> 1;
    if (this.textHashes.has(hash)) return REPEAT_SHARE;
    this.textHashes.add(hash);
    return 1;
  }
}

/** A run of text that a reading leaves over. */
export interface Leftover {
  window: TextWindow;
  start: number;
  end: number;
  unit: number;
  /** Long text counts as several runs. */
  runs: number;
}

/** Whether every other byte is the same, as the high bytes of 16-bit numbers are. */
function isStriped(data: Uint8Array, from: number, to: number): boolean {
  const length = Math.min(to - from, MAX_STRIPE_TEST_BYTES);
  let stripes = 0;
  for (let i = from + 2; i < from + length; i++) if (data[i] === data[i - 2] && data[i] !== data[i - 1]) stripes++;
  return length >= MIN_STRIPED_BYTES && stripes > MIN_STRIPE_SHARE * length;
}

/** How many runs of plain text these strings explain. */
export function explainedRuns(strings: SampledString[]): number {
  return strings.filter(explainsRun).length;
}

function explainsRun({ candidate, merit }: SampledString): boolean {
  // Striped text has no merit at all.
  if (candidate.weight < MIN_PLAIN_TEXT || merit === 0) return false;
  // Marginal strings that are cut out of one long run of text explain nothing: any text can be cut so.
  return merit > MARGINAL_MERIT || candidate.spillBefore < MAX_CLEAN_SPILL;
}

export function sureStrings({ strings }: Pick<Reading, 'strings'>): SampledString[] {
  return strings.filter((one) => one.isSure);
}

/** Those of `strings` of which `others` cover less than half. */
export function notCoveredBy(strings: SampledString[], others: SampledString[]): SampledString[] {
  return strings.filter((one) => {
    let covered = 0;
    const lastOverlapping = lastAtMost(others.length, (index) => others[index].offset, endOf(one) - 1);
    for (let i = lastOverlapping; i >= 0 && endOf(others[i]) > one.offset; i--)
      covered += Math.min(endOf(one), endOf(others[i])) - Math.max(one.offset, others[i].offset);
    return covered < (one.candidate.textEnd - one.candidate.textStart) >> 1;
  });
}
