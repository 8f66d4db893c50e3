import { decodeText, utf8Width } from '../../bytes/encodings';
import { type Form, terminatorLength } from '../../decode/string-forms';
import { type Candidate, CandidatePool, CLEAN } from './candidate';
import { BIT, EXACT_SPAN, NOT_TEXT } from './characters';
import { AMPLE_TEXT, type TextWeights, TextWindow } from './text-window';

/** A window reaches this far past the last prefix, so that only longer strings need another look at the input. */
export const LOOK_AHEAD = EXACT_SPAN + 64;
/** Odd characters may pull a string down to this. */
const MIN_TEXT = -12 * BIT;
/** A tag or an Int32 may stand between strings that are all one run of text. */
const LINK_GAP = 4;
const GLANCE = 64;
const PROBES = 16;
const PROBE_BYTES = 64;
const MAX_COUNTED_BYTES = 1 << 14;

/**
 * For a 7-bit and an 8-bit prefix, by its first byte: bytes after it that must be text, whatever else the prefix holds
 * and whether or not a zero ends the text. A table, since a branch on random bytes costs more than the rest of the loop.
 */
const BYTE_GLANCES = [0x80, 0x100].map((long) =>
  Uint16Array.from({ length: 256 }, (_, byte) => {
    const [from, to] = byte <= 1 ? [byte, byte + 1] : byte < long ? [1, byte] : [5, GLANCE];
    return (from << 8) | to;
  }),
);

/** Lists every place where a length of one form is followed by that much text. It judges none of them. */
export class Proposer {
  /** Where the text starts, after the prefix that `lengthAt` last read. */
  textStart = 0;
  private readonly width: number;
  private readonly littleEndian: boolean;
  private readonly terminator: number;
  private readonly countsUtf8: boolean;
  private readonly text: TextWeights;
  private readonly scale: number;
  private readonly data: Uint8Array;
  private readonly limit: number;
  private readonly glances: Uint16Array | undefined;

  constructor(
    private readonly window: TextWindow,
    private readonly form: Form,
    private readonly pool = new CandidatePool(),
  ) {
    this.width = form.prefix.width;
    this.littleEndian = form.prefix.littleEndian;
    this.terminator = terminatorLength(form);
    this.countsUtf8 = form.unit === 'chars' && form.encoding === 'utf8';
    this.text = window.in(form.encoding);
    this.scale = form.unit === 'chars' ? this.text.unit : 1;
    this.data = window.data;
    this.limit = window.limit;
    this.glances = this.text.unit === 1 && this.width <= 1 ? BYTE_GLANCES[this.width] : undefined;
  }

  /** The candidates that start in [from, to), in order. A string is taken to end at `from`. */
  between(from: number, to: number): Candidate[] {
    const { data } = this;
    const found: Candidate[] = [];
    const stop = Math.min(to, data.length - 1) | 0;
    const ends = this.window.blankMarks().fill(1, from, from + LINK_GAP + 1);
    for (let at = this.seek(from | 0, stop); at < stop; at = this.seek(Math.min(at + 1, stop), stop)) {
      const candidate = this.at(at, ends[at] === 0);
      if (!candidate) continue;
      found.push(candidate);
      const { end, reach, before } = candidate;
      // Each link would breed several more, so one that is a link itself leads on only past its own tag or an odd byte.
      const gap =
        before < AMPLE_TEXT / 2 || (reach > end && this.text.of(end, end + 1) < 0)
          ? LINK_GAP
          : Number(data[end] === data[at - 1]);
      for (let i = 0; reach > end && i <= gap && end + i < stop; i++) ends[end + i] = 1;
      if (this.glances && this.hidesNoOther(candidate)) at = end - 2;
    }
    return found;
  }

  /** Deep inside clean text no other string starts. Its first two bytes may still be a tag and the true length. */
  private hidesNoOther({ start, textStart, end, before, after, weight }: Candidate): boolean {
    const deep = textStart + 2;
    if (before + after >= CLEAN || weight < CLEAN || end <= deep) return false;
    return this.text.of(textStart, deep) > 0 && this.seek(start + 1, deep) === deep;
  }

  /** Passes over the positions, nearly all of them, whose length is followed by no text even at a glance. */
  private seek(at: number, stop: number): number {
    const { data, glances } = this;
    const { sums } = this.text;
    const least = (2 * MIN_TEXT) | 0;
    if (!glances || stop + 256 > data.length) return this.seekAnyPrefix(at, stop);
    for (; at < stop; at++) {
      const glance = glances[data[at]];
      if (((sums[at + (glance & 0xff)] - sums[at + (glance >> 8)]) | 0) >= least) break;
    }
    return at;
  }

  private seekAnyPrefix(at: number, stop: number): number {
    const { scale } = this;
    const { sums, unit } = this.text;
    const [last, least] = [this.data.length, 2 * MIN_TEXT];
    for (; at < stop; at++) {
      const length = this.lengthAt(at) * scale;
      if (length <= 0) continue;
      const end = this.textStart + Math.min(length, GLANCE) - unit;
      if (end > last || ((sums[end] - sums[this.textStart]) | 0) >= least) return at;
    }
    return at;
  }

  /** Inside a run of text every character would pass for a length, so there `mustOpenRun` leaves only the first few. */
  at(start: number, mustOpenRun = false): Candidate | undefined {
    const { data, text, terminator } = this;
    const declared = this.lengthAt(start);
    const { textStart } = this;
    const length = declared * this.scale;
    if (declared <= 0 || length > this.limit - textStart - terminator || (length & (text.unit - 1)) !== 0)
      return undefined;
    if (text.isInsideCharacter(textStart) || (this.countsUtf8 && mustOpenRun && this.isInsideRun())) return undefined;
    if ((declared > 0xff || (mustOpenRun && text.unit === 2)) && this.isAmidAscii(start)) return undefined;
    const textEnd = this.countsUtf8 ? this.afterCharacters(textStart, declared) : textStart + length;
    const end = textEnd + terminator;
    if (textEnd === textStart || end > this.limit) return undefined;
    const isInView = end + PROBE_BYTES <= data.length || (end <= data.length && data.length === this.limit);
    const countsZero = isInView && terminator === 0 && length > text.unit && this.isZero(textEnd - text.unit);
    const weighed = isInView ? textEnd - (countsZero ? text.unit : 0) : this.wholeCharacters(textStart, textEnd);
    const weight = text.of(textStart, weighed);
    if (weight < MIN_TEXT || text.isInsideCharacter(weighed) || (isInView && terminator > 0 && !this.isZero(textEnd)))
      return undefined;
    if (this.isPadding(start - 2)) return undefined;
    const before = text.spillBefore(textStart);
    if (mustOpenRun && before >= AMPLE_TEXT / 2) return undefined;
    const candidate = this.pool.take(this.form, start, declared, textStart, textEnd, end);
    candidate.weight = weight;
    candidate.before = before;
    if (!isInView) return this.followed(candidate);
    if (countsZero) {
      candidate.countsZero = true;
      candidate.textEnd = weighed;
    } else if (terminator === 0) {
      candidate.after = text.spillAfter(end);
      candidate.reach = text.reach;
      if (this.isPadding(end - 2)) candidate.after = AMPLE_TEXT;
    }
    return candidate;
  }

  /** The string that [start, end) is, if its text has control characters but is mostly plain. */
  oddStringIn(start: number, end: number): Candidate | undefined {
    const { data, terminator, form } = this;
    const declared = this.lengthAt(start);
    const { textStart } = this;
    const textEnd = end - terminator;
    if (declared <= 0 || this.countsUtf8 || textStart + declared * this.scale !== textEnd) return undefined;
    if (end > data.length || (terminator > 0 && !this.isZero(textEnd))) return undefined;
    const text = decodeText(data.subarray(textStart, textEnd), form.encoding);
    const isPlain = !/[\0\ufffd]/.test(text) && text.replace(/\p{Cc}/gu, '').length > text.length / 2;
    return isPlain ? this.pool.take(form, start, declared, textStart, textEnd, end) : undefined;
  }

  /** The prefix at `at`, or 0 where there is none. */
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
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = this.textStart + 1 < data.length ? data[this.textStart++] : 0;
      // A writer never ends on an empty group.
      if (byte === 0 || (shift === 28 && byte > 7)) return 0;
      value |= (byte & 0x7f) << shift;
    }
    return value;
  }

  private isInsideRun(): boolean {
    return this.text.spillBefore(this.textStart) >= AMPLE_TEXT / 2;
  }

  /** Any two letters make a long length or a Han character, and weighing each such place would take quadratic time. */
  private isAmidAscii(at: number): boolean {
    const { data } = this;
    for (let i = at - 1; i < at + 8; i++) if (!(data[i] >= 0x20 && data[i] < 0x7f)) return false;
    return true;
  }

  /** The spaces that fill a field weigh nothing, but no string starts or ends among them. */
  private isPadding(at: number): boolean {
    const { data } = this;
    return data[at] === 0x20 && data[at + 1] === 0x20 && data[at + 2] === 0x20;
  }

  private isZero(at: number): boolean {
    return this.data[at] === 0 && this.data[at + this.text.unit - 1] === 0;
  }

  /** The end of as much of [from, to) as the window holds, short of any terminator or cut character. */
  wholeCharacters(from: number, to: number): number {
    const { text } = this;
    const length = Math.max(0, Math.min(to - text.unit, this.data.length - 4) - from);
    let end = from + length - (length % text.unit);
    while (text.isInsideCharacter(end)) end--;
    return end;
  }

  /** Completes a candidate that leaves the window, from its end and from a few places on the way there. */
  private followed(candidate: Candidate): Candidate | undefined {
    if (candidate.weight < AMPLE_TEXT) return undefined;
    const { window, form, terminator } = this;
    const { unit } = this.text;
    const probe = new TextWindow(window.bytes);
    const steps = Math.floor((candidate.textEnd - candidate.textStart - PROBE_BYTES) / PROBES / unit);
    for (let i = 0; i < PROBES; i++) {
      const end = window.base + candidate.textEnd - i * steps * unit;
      const { data, base } = probe.load(end - PROBE_BYTES - 4, end + PROBE_BYTES);
      const text = probe.in(form.encoding);
      let [from, to] = [end - base - PROBE_BYTES, end - base];
      if (i === 0) {
        const isZero = (at: number): boolean => data[at] === 0 && data[at + unit - 1] === 0;
        if ((terminator > 0 && !isZero(to)) || text.isInsideCharacter(to)) return undefined;
        candidate.countsZero = terminator === 0 && isZero(to - unit);
        if (candidate.countsZero) to -= unit;
        else if (terminator === 0) candidate.after = text.spillAfter(to);
        candidate.reach += candidate.after > 0 ? text.reach - to : 0;
      } else while (text.isInsideCharacter(to)) to--;
      while (text.isInsideCharacter(from)) from++;
      if (from < 0 || text.of(from, to) < NOT_TEXT / 2) return undefined;
    }
    if (candidate.countsZero) candidate.textEnd -= unit;
    return candidate;
  }

  /** Where `count` UTF-16 units of UTF-8 end; `start` where they cannot be followed. */
  private afterCharacters(start: number, count: number): number {
    const { data } = this;
    let at = start;
    while (count > 0 && at < data.length && data[at] >= 9 && at - start <= MAX_COUNTED_BYTES) {
      const width = utf8Width(data[at]);
      if (width === 1 && data[at] >= 0x80) return start;
      at += width;
      count -= width === 4 ? 2 : 1;
    }
    return count === 0 && at <= data.length ? at : start;
  }
}
