import { type Form, FORMS } from '../../decode/string-forms';
import { BIT } from './characters';

/** Bytes that would be a string of one form. Positions are in a window. */
export class Candidate {
  // What `Proposer` finds.
  form: Form = FORMS[0];
  start = 0;
  declared = 0;
  textStart = 0;
  /** Before any terminator. */
  textEnd = 0;
  end = 0;
  countsZero = false;
  /** Of its text, and of the text that runs into it and out of it. */
  weight = 0;
  before = 0;
  after = 0;
  /** Where the text that runs out of it ends. */
  reach = 0;

  // What `score` makes of it.
  /** All of its weight that does not depend on loose text. */
  frame = 0;
  /** The cost of its length. */
  rarity = 0;
  /** The weight of the whole run of text that it lies in. */
  run = 0;
  score = 0;
  /** What it and its left neighbour get back, where one run of text holds both. */
  shared = 0;
  afterCost = 0;
  /** Of starting right where another string ends, and so having no tag. */
  adjoiningCost = 0;

  // What `choose` makes of it.
  /** The most that a reading can weigh from here on, and that reading's next string. */
  total = 0;
  next: Candidate | undefined = undefined;
}

/** Tags and numbers beside a string may weigh this much as text. */
export const CLEAN = 8 * BIT;

/** A string that needs no neighbours to be believed. */
export function isSure({ weight, score, before, after }: Candidate): boolean {
  return (weight >= 14 * BIT || score >= 16 * BIT) && before + after < CLEAN;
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
    candidate.end = candidate.reach = end;
    candidate.countsZero = false;
    candidate.after = 0;
    return candidate;
  }

  /** Every candidate taken so far may be handed out again. */
  clear(): void {
    this.used = 0;
  }
}
