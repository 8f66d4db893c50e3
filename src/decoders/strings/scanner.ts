import type { Bytes } from '../../bytes/bytes';
import { Candidate, WEIGHED_BYTES } from './candidate';
import type { Form } from './forms';
import { NOT_TEXT } from './weights';

/** `surplus` is the string's weight less what its distance from the one before it demands. */
export type OnString = (offset: number, end: number, textWeight: number, surplus: number, units: number) => void;

const LOOK_BEHIND = 16;
const LOOK_AHEAD = 2 * WEIGHED_BYTES;
const MAX_CHAIN = 16;
const OVERLAP_SEARCHED = 16;

/**
 * The weight, in tenths of a bit, that a string needs after `gap` unexplained bytes. It grows with the gap,
 * so "en" counts among other strings and not in the middle of noise.
 */
function demandedAfter(gap: number): number {
  return 10 + 10 * (gap < 2 ** 31 ? 32 - Math.clz32(gap) : 32) + (gap > 64 ? 30 : 0);
}

/** Finds the strings of one form, in order. */
export class StringScanner {
  /** Scanning goes on from here. */
  offset: number;
  private lastEnd: number;
  private readonly candidate: Candidate;
  private readonly follower: Candidate;
  /** A string too weak for its distance from the last one. It counts if the next one is near. */
  private weak = { offset: -1, end: 0, textWeight: 0, weight: 0, units: 0 };

  constructor(
    private readonly bytes: Bytes,
    form: Form,
    start: number,
    private readonly onString: OnString,
  ) {
    this.offset = this.lastEnd = start;
    this.candidate = new Candidate(form);
    this.follower = new Candidate(form);
  }

  /** Finds the strings that start before `to`. */
  scanTo(to: number): void {
    const { bytes, candidate } = this;
    const base = Math.max(0, this.offset - LOOK_BEHIND);
    const data = bytes.slice(base, to - base + LOOK_AHEAD);
    candidate.over(data, bytes.length - base);
    this.follower.over(data, bytes.length - base);
    const stop = Math.min(to - base, data.length);
    let at = this.offset - base;
    while (at < stop) at = candidate.measure(at) && this.consider(base, at) ? candidate.end : at + 1;
    this.offset = base + at;
  }

  private consider(base: number, at: number): boolean {
    const { candidate } = this;
    const gap = base + at - this.lastEnd;
    const units = (candidate.textEnd - candidate.textStart) / candidate.unit;
    // Inside unprefixed text, every character would pass for a length.
    if (gap > 0 && units > 8 && candidate.hasTextBefore(at - gap)) return false;
    const textWeight = candidate.textWeight();
    if (textWeight === NOT_TEXT || (units < 2 && gap > 0)) return false;
    const weight = textWeight + candidate.frameWeight(at);
    if (weight < demandedAfter(0) || (gap > 0 && !this.endsWell()) || this.hidesBetter(at, weight)) return false;
    const { weak } = this;
    const weakGap = base + at - weak.end;
    if (
      weak.offset >= this.lastEnd &&
      weakGap >= 0 &&
      weak.weight >= demandedAfter(weakGap) &&
      weight >= demandedAfter(gap)
    ) {
      this.onString(weak.offset, weak.end, weak.textWeight, 0, weak.units);
    }
    if (weight < demandedAfter(gap)) {
      this.weak = { offset: base + at, end: base + candidate.end, textWeight, weight, units };
      return false;
    }
    this.lastEnd = base + candidate.end;
    this.onString(base + at, this.lastEnd, textWeight, weight - demandedAfter(gap), units);
    return true;
  }

  /** Much noise reads as UTF-16, so a false string can start just before a real one and run into it. */
  private hidesBetter(at: number, weight: number): boolean {
    const { candidate, follower } = this;
    const stop =
      candidate.unit === 1 || candidate.startsPlainly() ? 0 : Math.min(candidate.textEnd, at + OVERLAP_SEARCHED);
    for (let inner = at + 1; inner < stop; inner++) {
      const isRival =
        follower.measure(inner) &&
        (follower.startsPlainly() || follower.end <= candidate.end + OVERLAP_SEARCHED) &&
        !follower.hasTextBefore(at);
      if (isRival && follower.textWeight() + follower.frameWeight(inner) > weight) return true;
    }
    return false;
  }

  /** A real string ends where its text does, or where strings follow whose last one does. */
  private endsWell(): boolean {
    const { follower } = this;
    let { end } = this.candidate;
    let sameLength = true;
    for (let links = 0; follower.hasTextAt(end); links++) {
      if (links === MAX_CHAIN) return sameLength;
      if (!follower.measure(end) || follower.textWeight() === NOT_TEXT) return false;
      sameLength &&= follower.declared === this.candidate.declared;
      end = follower.end;
    }
    return true;
  }
}
