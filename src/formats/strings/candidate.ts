// The record that the three stages of the finder fill in: propose.ts, then score.ts, then choose.ts.
import { type Form, FORMS } from '../../decode/string-forms';
import { BIT } from './characters';

/** Bytes that would be a string of one form. Positions count from the start of a `TextWindow`. */
export class Candidate {
  // Set by `Proposer`.
  form: Form = FORMS[0];
  start = 0;
  /** The length that the prefix gives, in the form's unit. */
  declared = 0;
  textStart = 0;
  /** Before any terminator. */
  textEnd = 0;
  end = 0;
  /** The declared length includes a terminating zero. */
  countsZero = false;
  /** How much its text looks like text. */
  weight = 0;
  /** The weight of the spill: text that runs into it, or out of it. A true string has little or none. */
  spillBefore = 0;
  spillAfter = 0;
  /** Where the text that runs out of it ends. */
  spillEnd = 0;

  // Set by `score`.
  /** The part of the score that does not depend on how much loose text is near. */
  fixedScore = 0;
  /** How unlikely a string of this length is. */
  lengthCost = 0;
  /** The weight of the whole run of text that it lies in: its own text and the spill on both sides. */
  runWeight = 0;
  /** The log-odds that this is a string, judged without its neighbours. */
  score = 0;
  /** The correction to its score if the string before it lies in the same run of text. */
  sharedRunCorrection = 0;
  /** What `spillAfter` has taken from its score. */
  spillAfterCost = 0;
  /** The cost of starting right where another string ends, and so having no tag. */
  adjoiningCost = 0;

  // Set by `choose`.
  /** The score of the best sequence of strings that starts with this one, and that sequence's second string. */
  bestTotal = 0;
  next: Candidate | undefined = undefined;
}

/** Tags and numbers beside a string can look a little like text. With less spill than this, a string stands clean. */
export const MAX_CLEAN_SPILL = 8 * BIT;
/** About a word of text. Numbers seldom give that much between clean ends. */
const MIN_SURE_WEIGHT = 14 * BIT;
/** Shorter text will do if the prefix or the tag is rare enough to make up for it. */
const MIN_SURE_SCORE = 16 * BIT;

/** Whether a string needs no neighbours to be believed. */
export function isSure({ weight, score, spillBefore, spillAfter }: Candidate): boolean {
  return (weight >= MIN_SURE_WEIGHT || score >= MIN_SURE_SCORE) && spillBefore + spillAfter < MAX_CLEAN_SPILL;
}

/** A scan meets millions of candidates. Left to the garbage collector, they would take half of its time. */
export class CandidatePool {
  private readonly all: Candidate[] = [];
  private used = 0;

  take(form: Form, start: number, declared: number, textStart: number, textEnd: number, end: number): Candidate {
    if (this.used === this.all.length) this.all.push(new Candidate());
    const candidate = this.all[this.used++];
    if (candidate.form !== form) candidate.form = form;
    candidate.start = start;
    candidate.declared = declared;
    candidate.textStart = textStart;
    candidate.textEnd = textEnd;
    candidate.end = end;
    candidate.spillEnd = end;
    candidate.countsZero = false;
    candidate.spillAfter = 0;
    return candidate;
  }

  /** Every candidate taken so far may be handed out again. */
  clear(): void {
    this.used = 0;
  }
}
