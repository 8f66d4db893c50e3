import type { Bytes } from '../../bytes/bytes';
import { Candidate, WEIGHED_BYTES } from './candidate';
import type { Form } from './forms';
import { NOT_TEXT } from './weights';

/** One object is reused for every string. Weights are in tenths of a bit. */
export interface Found {
  offset: number;
  end: number;
  /** The unexplained bytes before it. */
  gap: number;
  /** The text's length, in bytes or UTF-16 units. */
  units: number;
  textWeight: number;
  /** Its weight less what the gap demands; 0 for a string that counts only through its neighbours. */
  surplus: number;
}

/** Also the longest gap that odd strings may fill. */
const LOOK_BEHIND = 1024;
const LOOK_AHEAD = 2 * WEIGHED_BYTES;
const TAIL_WEIGHED = 64;
const MAX_CHAIN = 16;
const OVERLAP_SEARCHED = 16;

/**
 * The weight that a string needs after `gap` unexplained bytes. It grows with the gap, so "en" counts among other
 * strings and not in the middle of noise.
 */
function demandedAfter(gap: number): number {
  return 10 + 10 * (gap < 2 ** 31 ? 32 - Math.clz32(gap) : 32) + (gap > 64 ? 30 : 0);
}

/** Finds the strings of one form, in order. */
export class StringScanner {
  /** Scanning goes on from here. */
  offset: number;
  /** For a form that the user chose: a string counts even where more text follows it, as in a fixed-width field. */
  trustsLengths = false;
  private lastEnd: number;
  private window = new Uint8Array(0);
  /** Where the window starts. */
  private base = 0;
  private readonly candidate: Candidate;
  private readonly follower: Candidate;
  private readonly found: Found = { offset: 0, end: 0, gap: 0, units: 0, textWeight: 0, surplus: 0 };
  /** A string too weak for its distance from the last one. It counts if the next one is near. */
  private weak = { offset: -1, end: 0, units: 0, textWeight: 0, weight: 0 };

  constructor(
    private readonly bytes: Bytes,
    private readonly form: Form,
    start: number,
    private readonly onString: (found: Found) => void,
  ) {
    this.offset = start;
    // A scan that starts in midstream may start in the middle of some text.
    this.lastEnd = Math.max(0, start - OVERLAP_SEARCHED);
    this.candidate = new Candidate(form);
    this.follower = new Candidate(form);
  }

  /** Finds the strings that start before `to`. */
  scanTo(to: number): void {
    const { bytes, candidate } = this;
    const base = (this.base = Math.max(0, this.offset - LOOK_BEHIND));
    const length = Math.min(to + LOOK_AHEAD, bytes.length) - base;
    if (this.window.length < length) this.window = new Uint8Array(Math.min(length + LOOK_BEHIND, bytes.length));
    const data = this.window.subarray(0, length);
    bytes.source.readInto(data, base);
    candidate.over(data, bytes.length - base);
    this.follower.over(data, bytes.length - base);
    // As 32-bit integers: offsets in the file are doubles, which index arrays slowly.
    const stop = Math.min(to - base, data.length) | 0;
    let at = (this.offset - base) | 0;
    while (at < stop && (at = candidate.seek(at, stop, Math.max(0, this.lastEnd - base))) < stop)
      at = this.consider(at) ? candidate.end : at + 1;
    this.offset = base + at;
    if (to === bytes.length && this.found.end > 0) this.fillGap(bytes.length - base);
  }

  private consider(at: number): boolean {
    const { candidate, base } = this;
    const gap = base + at - this.lastEnd;
    const units = (candidate.textEnd - candidate.textStart) >> (candidate.unit - 1);
    // Inside unprefixed text, every character would pass for a length.
    if (gap > 4 && units > 8 && candidate.hasTextBefore(at - gap)) return false;
    if (units < 2 && gap > 0) return false;
    const textWeight = candidate.weight;
    const weight = textWeight + candidate.frameWeight(at);
    const isCheckedAtEnd = gap > 0 && !(this.trustsLengths && candidate.declared < 0x20);
    if (
      weight < demandedAfter(0) ||
      (isCheckedAtEnd && !this.endsWell(this.follower, candidate.end)) ||
      this.hidesBetter(at, weight)
    )
      return false;
    if (candidate.isLong && !this.endsInText()) return false;
    const demanded = demandedAfter(gap);
    if (weight < demanded) {
      this.weak = { offset: base + at, end: base + candidate.end, units, textWeight, weight };
      return false;
    }
    const { weak } = this;
    const isNearWeak =
      weak.offset >= this.lastEnd && weak.end <= base + at && weak.weight >= demandedAfter(base + at - weak.end);
    if (gap > 0 && !this.fillGap(at) && isNearWeak) this.report(weak.offset, weak.end, weak.units, weak.textWeight, 0);
    this.report(base + at, base + candidate.end, units, textWeight, weight - demanded);
    return true;
  }

  private report(offset: number, end: number, units: number, textWeight: number, surplus: number): void {
    const { found } = this;
    found.offset = offset;
    found.end = end;
    found.gap = offset - this.lastEnd;
    found.units = units;
    found.textWeight = textWeight;
    found.surplus = surplus;
    this.lastEnd = end;
    this.onString(found);
  }

  /** Strings that fill the gap up to `to` exactly count whatever their text: punctuation, control codes, one letter. */
  private fillGap(to: number): boolean {
    const { follower, base } = this;
    let at = this.lastEnd - base;
    if (at < 0 || to - at > LOOK_BEHIND) return false;
    if (follower.emptyAt(at) === 0 && !(follower.measure(at) && follower.end <= to)) return false;
    let spans: [number, number][] | undefined;
    // Two empty strings in a row are more likely a small number.
    for (let mayBeEmpty = true; at < to;) {
      const empty: number = mayBeEmpty ? follower.emptyAt(at) : 0;
      if (empty === 0 && !(follower.measure(at) && follower.end <= to && follower.isWellFormed())) return false;
      if (empty === 0) (spans ??= []).push([at, follower.end]);
      at = empty === 0 ? follower.end : at + empty;
      mayBeEmpty = empty === 0;
    }
    if (at > to || !spans) return false;
    for (const [start, end] of spans) this.report(base + start, base + end, 0, 0, 0);
    return true;
  }

  /** Only the start of a long string was weighed, and its end may lie beyond the window. */
  private endsInText(): boolean {
    const { bytes, base, candidate } = this;
    const tail = bytes.slice(base + candidate.textEnd - TAIL_WEIGHED, TAIL_WEIGHED);
    if (!bytes.isZero(base + candidate.textEnd, base + candidate.end) || !candidate.isEndOfText(tail)) return false;
    const after = base + candidate.end;
    return this.endsWell(new Candidate(this.form).over(bytes.slice(after, LOOK_AHEAD), bytes.length - after), 0);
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
  private endsWell(follower: Candidate, end: number): boolean {
    let sameLength = true;
    for (let links = 0; follower.hasTextAt(end); links++) {
      if (links === MAX_CHAIN) return sameLength;
      if (!follower.measure(end) || follower.isLong || follower.textWeight() === NOT_TEXT) return false;
      sameLength &&= follower.declared === this.candidate.declared;
      end = follower.end;
    }
    return true;
  }
}
