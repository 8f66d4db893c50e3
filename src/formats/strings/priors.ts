// Estimates the priors of one file's writer: which byte it puts before a string, whether its lengths count a
// terminating zero, and so on. They are smoothed frequencies among the strings of the sample, turned into log-odds.
// The full scan adds them to each candidate's score, where they settle the doubtful cases.
import { unitSize } from '../../bytes/encodings';
import type { Form } from '../../decode/string-forms';
import { type Candidate, isSure } from './candidate';
import { BIT } from './characters';
import type { Reading } from './reading';

/** Numbers give strings of up to this many characters by chance. */
export const MAX_SHORT_CHARACTERS = 2;
/** In most files one string in twenty is that short. */
const USUAL_SHORT_SHARE = 1 / 20;
/** Added to both the expected and the seen number of short strings, so that a small sample proves little. */
const SHORT_PSEUDOCOUNT = 2;
/** A string that is not sure may be chance, so it counts as this much of an observation. */
const UNSURE_VOTE = 0.25;
/** Before any string is seen, one length in eight is taken to count a terminating zero. */
const COUNTED_ZERO_PSEUDOCOUNT = 1 / 8;
/** Adjoining is free as long as one string in this many does it. */
const ADJOINING_FREE_ONE_IN = 4;
/** The priors come from a sample, so none of them may outweigh a string's own text. */
const MAX_ADJOINING_COST = 4 * BIT;
const MAX_TAG_WEIGHT = 4 * BIT;
const MIN_TAG_WEIGHT = -3 * BIT;
/** A byte that fills the gaps, as zero does, can still be the tag. So its chance rate is taken as at most this. */
const MAX_CHANCE_RATE = 1 / 8;
/** Taken off the count of each tag, since one sighting may be chance (absolute discounting). */
const TAG_DISCOUNT = 0.5;
/** Leaves some probability for tags that the sample does not show. */
const UNSEEN_TAG_PSEUDOCOUNT = 2;

function logOdds(ratio: number): number {
  return Math.round(BIT * Math.log2(ratio)) | 0;
}

function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value));
}

function sumOf(counts: Float64Array): number {
  return counts.reduce((sum, count) => sum + count);
}

/** The priors for one form. A tag is the byte before a prefix, where that byte is no part of another string. */
export class Priors {
  /** By the value of the tag. */
  readonly tagWeights = new Int16Array(256);
  /** For a length that counts a terminating zero, and for one that does not. */
  countedZeroWeight = logOdds(COUNTED_ZERO_PSEUDOCOUNT);
  uncountedZeroWeight = 0;
  /** Of a string right after another, if the writer usually puts something between them. */
  adjoiningCost = 0;
  /** Of a short string, if the writer has hardly any. */
  shortCost = 0;
  private readonly tagCounts = new Float64Array(256);
  /** How often each byte occurs anywhere between strings. A tag is measured against that. */
  private readonly gapByteCounts = new Float64Array(256);
  private strings = 0;
  private shortStrings = 0;
  private stringsCountingZero = 0;

  observe(form: Form, data: Uint8Array, chosen: Candidate[]): void {
    const maxShortBytes = MAX_SHORT_CHARACTERS * unitSize(form.encoding);
    let lastEnd = 0;
    for (const candidate of chosen) {
      // A number 1 before a tag reads as a string of one letter, and would hide that tag.
      if (candidate.declared === 1 && candidate.next?.start === candidate.end) continue;
      for (let at = lastEnd; at < candidate.start; at++) this.gapByteCounts[data[at]]++;
      if (candidate.form === form) {
        const vote = isSure(candidate) ? 1 : UNSURE_VOTE;
        this.strings += vote;
        if (candidate.textEnd - candidate.textStart <= maxShortBytes) this.shortStrings++;
        if (candidate.countsZero) this.stringsCountingZero += vote;
        if (candidate.start > lastEnd) this.tagCounts[data[candidate.start - 1]] += vote;
      }
      lastEnd = candidate.end;
    }
  }

  /** Turns what has been observed into weights. */
  estimate(): this {
    const { tagCounts, gapByteCounts, strings, stringsCountingZero } = this;
    this.countedZeroWeight = logOdds((stringsCountingZero + COUNTED_ZERO_PSEUDOCOUNT) / (strings + 1));
    this.uncountedZeroWeight = logOdds((strings - stringsCountingZero + 1) / (strings + 1));

    const tagged = sumOf(tagCounts);
    const adjoiningRatio = (ADJOINING_FREE_ONE_IN * (strings - tagged) + 1) / (strings + 1);
    this.adjoiningCost = clamp(-logOdds(adjoiningRatio), 0, MAX_ADJOINING_COST);

    const expectedShort = strings * USUAL_SHORT_SHARE + SHORT_PSEUDOCOUNT;
    this.shortCost = Math.max(0, logOdds(expectedShort / (this.shortStrings + SHORT_PSEUDOCOUNT)));

    // As in Good-Turing estimation: the more tags were seen just once, the likelier a new one is.
    const unseen = UNSEEN_TAG_PSEUDOCOUNT + tagCounts.filter((count) => count > 0 && count <= 1).length;
    const gapBytes = sumOf(gapByteCounts);
    tagCounts.forEach((count, byte) => {
      const chanceRate = Math.min(MAX_CHANCE_RATE, (gapByteCounts[byte] + 1) / (gapBytes + 256));
      const ratio = (Math.max(0, count - TAG_DISCOUNT) / chanceRate + unseen) / (tagged + unseen);
      this.tagWeights[byte] = clamp(logOdds(ratio), MIN_TAG_WEIGHT, MAX_TAG_WEIGHT);
    });
    return this;
  }
}

/** For a file of which nothing is known yet. */
export const DEFAULT_PRIORS = new Priors();

export function priorsFrom({ forms, pieces }: Reading): Map<Form, Priors> {
  const priorsOf = (form: Form): Priors => {
    const priors = new Priors();
    for (const { window, chosen } of pieces) priors.observe(form, window.data, chosen);
    return priors.estimate();
  };
  return new Map(forms.map((form) => [form, priorsOf(form)]));
}
