// The first stage of the finder: lists every position where a length of one form is followed by that much text.
// Candidates may overlap, and most are chance; score.ts and choose.ts judge them. A cheap filter ("a glance" at the
// prefix sums) rejects nearly all positions before the full test is made.
import { decodeText, utf8Width } from '../../bytes/encodings';
import { type Form, terminatorLength } from '../../decode/string-forms';
import { type Candidate, CandidatePool, MAX_CLEAN_SPILL } from './candidate';
import { BIT, MAX_EXACT_SPAN } from './characters';
import { completeLongCandidate, PROBE_BYTES } from './long-candidate';
import { AMPLE_TEXT, type TextWeights, type TextWindow } from './text-window';
import { MAX_CHARACTER_BYTES } from './weights';

/** A window reaches this far past the last prefix, so that only longer strings need another look at the input. */
export const LOOK_AHEAD = MAX_EXACT_SPAN + PROBE_BYTES;
/** A few odd characters may pull the text of a true string down to this. */
const MIN_TEXT_WEIGHT = -12 * BIT;
/** A glance sees only part of the text, so it allows more. */
const MIN_GLANCE_WEIGHT = 2 * MIN_TEXT_WEIGHT;
const GLANCE_BYTES = 64;
/** With this much text right before it, a position is inside a run of text. */
const MIN_SPILL_INSIDE_RUN = AMPLE_TEXT / 2;
/** A tag or an Int32 may stand between strings that are all one run of text. */
const MAX_SEPARATOR_BYTES = 4;
/** UTF-8 with a count of characters must be walked to find its end. This bounds that work for each position. */
const MAX_WALKED_BYTES = 1 << 14;
/** This much ASCII covers the widest prefix and the first characters after it. */
const ASCII_RUN_BYTES = 8;
const MAX_SEVEN_BIT_WIDTH = 5;
const SPACE = 0x20;
const TAB = 0x09;

/**
 * The bytes that must be text, counted from the first byte of a prefix, whatever else the prefix holds and whether or
 * not a zero ends the text. From `minLongPrefix` on, that first byte starts a prefix of several bytes.
 */
function glanceRange(firstByte: number, minLongPrefix: number): [from: number, to: number] {
  // An empty string is no candidate. This range is the zero itself, which is never text.
  if (firstByte === 0) return [0, 1];
  if (firstByte === 1) return [1, 2];
  if (firstByte < minLongPrefix) return [1, firstByte];
  return [MAX_SEVEN_BIT_WIDTH, GLANCE_BYTES];
}

/** Each range as `from << 8 | to`. A table, since a branch on random bytes costs more than the rest of the loop. */
function glanceTable(minLongPrefix: number): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => {
    const [from, to] = glanceRange(byte, minLongPrefix);
    return (from << 8) | to;
  });
}

/** By the width of the prefix: for the 7-bit integer, and for one byte. */
const GLANCE_TABLES = [glanceTable(0x80), glanceTable(0x100)];

/** Finds the candidates of one form in one window. */
export class Proposer {
  /** Where the text starts, after the prefix that `lengthAt` last read. */
  textStart = 0;
  private readonly width: number;
  private readonly littleEndian: boolean;
  private readonly terminator: number;
  private readonly countsUtf8Characters: boolean;
  private readonly text: TextWeights;
  private readonly bytesPerCount: number;
  private readonly data: Uint8Array;
  private readonly inputEnd: number;
  private readonly glances: Uint16Array | undefined;

  constructor(
    private readonly window: TextWindow,
    private readonly form: Form,
    private readonly pool = new CandidatePool(),
  ) {
    this.width = form.prefix.width;
    this.littleEndian = form.prefix.littleEndian;
    this.terminator = terminatorLength(form);
    this.countsUtf8Characters = form.unit === 'chars' && form.encoding === 'utf8';
    this.text = window.weightsIn(form.encoding);
    this.bytesPerCount = form.unit === 'chars' ? this.text.unit : 1;
    this.data = window.data;
    this.inputEnd = window.inputEnd;
    this.glances = this.text.unit === 1 && this.width <= 1 ? GLANCE_TABLES[this.width] : undefined;
  }

  /** The candidates that start in [from, to), in order. A string is taken to end at `from`. */
  between(from: number, to: number): Candidate[] {
    const { data } = this;
    const found: Candidate[] = [];
    const stop = Math.min(to, data.length - 1) | 0;
    // A candidate may start inside a run of text only at these positions, which follow the end of another one.
    const followsString = this.window.blankFlags().fill(1, from, from + MAX_SEPARATOR_BYTES + 1);
    for (let at = this.seek(from | 0, stop); at < stop; at = this.seek(Math.min(at + 1, stop), stop)) {
      const candidate = this.at(at, followsString[at] === 0);
      if (!candidate) continue;
      found.push(candidate);
      const { end } = candidate;
      if (candidate.spillEnd > end) {
        const separator = this.maxSeparatorAfter(candidate);
        for (let i = 0; i <= separator && end + i < stop; i++) followsString[end + i] = 1;
      }
      // Go on at its last byte, which may be the prefix of the true string.
      if (this.glances && this.hidesNoOther(candidate)) at = end - 2;
    }
    return found;
  }

  /**
   * How many bytes may stand between this candidate and the next in the same run of text. If each allowed several
   * successors, plain prose would fill up with candidates. So one that is itself inside a run allows only a repeat of
   * its own tag, unless the byte after it is unlike text.
   */
  private maxSeparatorAfter({ start, end, spillBefore }: Candidate): number {
    if (spillBefore < MIN_SPILL_INSIDE_RUN || this.text.weightOf(end, end + 1) < 0) return MAX_SEPARATOR_BYTES;
    return this.data[end] === this.data[start - 1] ? 1 : 0;
  }

  /** Deep inside clean text no other string starts. Its first two bytes may still be a tag and the true length. */
  private hidesNoOther({ start, textStart, end, spillBefore, spillAfter, weight }: Candidate): boolean {
    const deep = textStart + 2;
    if (spillBefore + spillAfter >= MAX_CLEAN_SPILL || weight < MAX_CLEAN_SPILL || end <= deep) return false;
    return this.text.weightOf(textStart, deep) > 0 && this.seek(start + 1, deep) === deep;
  }

  /** The first position in [at, stop) whose length is followed by text at a glance, or `stop`. */
  private seek(at: number, stop: number): number {
    const { data, glances } = this;
    const { sums } = this.text;
    const minWeight = MIN_GLANCE_WEIGHT | 0;
    // A glance from the table reaches up to 256 bytes ahead, unchecked.
    if (!glances || stop + 256 > data.length) return this.seekAnyPrefix(at, stop);
    for (; at < stop; at++) {
      const glance = glances[data[at]];
      if (((sums[at + (glance & 0xff)] - sums[at + (glance >> 8)]) | 0) >= minWeight) break;
    }
    return at;
  }

  private seekAnyPrefix(at: number, stop: number): number {
    const { bytesPerCount } = this;
    const { sums, unit } = this.text;
    const last = this.data.length;
    const minWeight = MIN_GLANCE_WEIGHT;
    for (; at < stop; at++) {
      const length = this.lengthAt(at) * bytesPerCount;
      if (length <= 0) continue;
      const end = this.textStart + Math.min(length, GLANCE_BYTES) - unit;
      if (end > last || ((sums[end] - sums[this.textStart]) | 0) >= minWeight) return at;
    }
    return at;
  }

  /**
   * The candidate whose prefix is at `start`, if there is one. Inside a run of text every character would pass for a
   * length, so `mustOpenRun` rejects all but the first few positions of a run.
   */
  at(start: number, mustOpenRun = false): Candidate | undefined {
    const { data, text, terminator } = this;
    const declared = this.lengthAt(start);
    const { textStart } = this;
    const length = declared * this.bytesPerCount;
    if (declared <= 0 || length > this.inputEnd - textStart - terminator || (length & (text.unit - 1)) !== 0)
      return undefined;
    if (text.isInsideCharacter(textStart)) return undefined;
    // These two come early because they spare costly work.
    if (this.countsUtf8Characters && mustOpenRun && this.isInsideRun()) return undefined;
    if ((declared > 0xff || (mustOpenRun && text.unit === 2)) && this.isAmidAscii(start)) return undefined;
    const textEnd = this.countsUtf8Characters ? this.afterCharacters(textStart, declared) : textStart + length;
    const end = textEnd + terminator;
    if (textEnd === textStart || end > this.inputEnd) return undefined;

    const isInView = end + PROBE_BYTES <= data.length || (end <= data.length && data.length === this.inputEnd);
    const countsZero = isInView && terminator === 0 && length > text.unit && this.isZero(textEnd - text.unit);
    let weighedEnd = countsZero ? textEnd - text.unit : textEnd;
    if (!isInView) weighedEnd = this.endOfWholeCharacters(textStart, textEnd);
    const weight = text.weightOf(textStart, weighedEnd);
    if (weight < MIN_TEXT_WEIGHT || text.isInsideCharacter(weighedEnd)) return undefined;
    if (isInView && terminator > 0 && !this.isZero(textEnd)) return undefined;
    if (this.isPadding(start - 2)) return undefined;
    const spillBefore = text.spillBefore(textStart);
    if (mustOpenRun && spillBefore >= MIN_SPILL_INSIDE_RUN) return undefined;

    const candidate = this.pool.take(this.form, start, declared, textStart, textEnd, end);
    candidate.weight = weight;
    candidate.spillBefore = spillBefore;
    if (!isInView) return completeLongCandidate(this.window, candidate) ? candidate : undefined;
    if (countsZero) {
      candidate.countsZero = true;
      candidate.textEnd = weighedEnd;
    } else if (terminator === 0) {
      candidate.spillAfter = text.spillAfter(end);
      candidate.spillEnd = text.spillEnd;
      if (this.isPadding(end - 2)) candidate.spillAfter = AMPLE_TEXT;
    }
    return candidate;
  }

  /** The string that fills [start, end) exactly, if its text has control characters but is mostly plain. */
  stringWithControlsIn(start: number, end: number): Candidate | undefined {
    const { data, terminator, form } = this;
    const declared = this.lengthAt(start);
    const { textStart } = this;
    const textEnd = end - terminator;
    if (declared <= 0 || this.countsUtf8Characters || textStart + declared * this.bytesPerCount !== textEnd)
      return undefined;
    if (end > data.length || (terminator > 0 && !this.isZero(textEnd))) return undefined;
    const text = decodeText(data.subarray(textStart, textEnd), form.encoding);
    const isPlain = !/[\0\ufffd]/.test(text) && text.replace(/\p{Cc}/gu, '').length > text.length / 2;
    return isPlain ? this.pool.take(form, start, declared, textStart, textEnd, end) : undefined;
  }

  /** The length that a prefix at `at` gives, or 0 where there is none. Sets `textStart`. */
  lengthAt(at: number): number {
    const { data, width } = this;
    if (at + width >= data.length) return 0;
    this.textStart = at + width;
    if (width === 1) return data[at];
    if (width === 2) return this.littleEndian ? data[at] | (data[at + 1] << 8) : (data[at] << 8) | data[at + 1];
    if (width === 4) {
      return this.littleEndian
        ? data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24)
        : (data[at] << 24) | (data[at + 1] << 16) | (data[at + 2] << 8) | data[at + 3];
    }
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      if (this.textStart + 1 >= data.length) return 0;
      const byte = data[this.textStart++];
      // A writer never ends on an empty group, and the fifth group has only three bits of an Int32 left.
      if (byte === 0 || (shift === 28 && byte > 7)) return 0;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  private isInsideRun(): boolean {
    return this.text.spillBefore(this.textStart) >= MIN_SPILL_INSIDE_RUN;
  }

  /** Any two letters make a long length or a Han character, and weighing each such place would take quadratic time. */
  private isAmidAscii(at: number): boolean {
    const { data } = this;
    for (let i = at - 1; i < at + ASCII_RUN_BYTES; i++) if (!(data[i] >= 0x20 && data[i] < 0x7f)) return false;
    return true;
  }

  /** The spaces that fill a field weigh nothing, but no string starts or ends among them. */
  private isPadding(at: number): boolean {
    const { data } = this;
    return data[at] === SPACE && data[at + 1] === SPACE && data[at + 2] === SPACE;
  }

  private isZero(at: number): boolean {
    return this.data[at] === 0 && this.data[at + this.text.unit - 1] === 0;
  }

  /** The end of as much of [from, to) as the window holds, short of any terminator or cut character. */
  endOfWholeCharacters(from: number, to: number): number {
    const { text } = this;
    const length = Math.max(0, Math.min(to - text.unit, this.data.length - MAX_CHARACTER_BYTES) - from);
    let end = from + length - (length % text.unit);
    while (text.isInsideCharacter(end)) end--;
    return end;
  }

  /** The end of the UTF-8 text that has `count` UTF-16 units. Returns `start` if there is no such text. */
  private afterCharacters(start: number, count: number): number {
    const { data } = this;
    let at = start;
    while (count > 0 && at < data.length && data[at] >= TAB && at - start <= MAX_WALKED_BYTES) {
      const width = utf8Width(data[at]);
      if (width === 1 && data[at] >= 0x80) return start;
      at += width;
      count -= width === 4 ? 2 : 1;
    }
    return count === 0 && at <= data.length ? at : start;
  }
}
