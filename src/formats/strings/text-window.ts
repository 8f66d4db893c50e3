import type { Bytes } from '../../bytes/bytes';
import { type Encoding, unitSize } from '../../bytes/encodings';
import { BIT, EXACT_SPAN, NOT_TEXT } from './characters';
import { accumulatorOf } from './weights';

/** Text ends where its weight has fallen this far below its peak. */
const DIP = 9 * BIT;
/** More text than this beside a string changes nothing. */
export const AMPLE_TEXT = 40 * BIT;
const SPILL_CHARACTERS = 24;

/** A stretch of the input, which says at once how much any range of it looks like text. */
export class TextWindow {
  /** Positions count from here. */
  base = 0;
  data = new Uint8Array(0);
  /** Over `data`. */
  view = new DataView(this.data.buffer);
  private marks = new Uint8Array(0);
  private buffer = new Uint8Array(0);
  private readonly weights = new Map<Encoding, TextWeights>();

  constructor(readonly bytes: Bytes) {}

  /** The position of the input's end, which may lie beyond the window's. */
  get limit(): number {
    return this.bytes.length - this.base;
  }

  load(from: number, to: number): this {
    this.base = Math.max(0, from);
    const length = Math.max(0, Math.min(to, this.bytes.length) - this.base);
    if (this.buffer.length < length) this.buffer = new Uint8Array(length);
    this.data = this.buffer.subarray(0, length);
    this.view = new DataView(this.buffer.buffer, 0, length);
    if (length > EXACT_SPAN) this.bytes.source.readInto(this.data, this.base);
    else this.data.set(this.bytes.peek(this.base, length));
    return this;
  }

  /** A zero for each position, valid until the next call. */
  blankMarks(): Uint8Array {
    return this.marks.length < this.data.length ? (this.marks = new Uint8Array(this.data.length)) : this.marks.fill(0);
  }

  in(encoding: Encoding): TextWeights {
    let weights = this.weights.get(encoding);
    if (!weights) this.weights.set(encoding, (weights = new TextWeights(encoding)));
    return weights.over(this.data);
  }
}

/** A window read in one encoding. */
export class TextWeights {
  readonly unit: number;
  sums = new Int32Array(0);
  /** Where the text that `spillAfter` last weighed ends. */
  reach = 0;
  private data?: Uint8Array;
  private length = 0;

  constructor(readonly encoding: Encoding) {
    this.unit = unitSize(encoding);
  }

  over(data: Uint8Array): this {
    if (data === this.data) return this;
    if (this.sums.length <= data.length) this.sums = new Int32Array(data.length + 1);
    accumulatorOf(this.encoding)(data, this.sums);
    this.data = data;
    this.length = data.length;
    return this;
  }

  /** The weight of [from, to), which is far below zero where that is no text. */
  of(from: number, to: number): number {
    const { sums } = this;
    let weight = 0;
    for (; to - from > EXACT_SPAN; from += EXACT_SPAN) {
      weight += (sums[from + EXACT_SPAN] - sums[from]) | 0;
      if (weight < NOT_TEXT / 2) return NOT_TEXT;
    }
    return weight + ((sums[to] - sums[from]) | 0);
  }

  /** The weight of the text that goes on from `at`. */
  spillAfter(at: number): number {
    const { sums, unit } = this;
    const last = Math.min(this.length, at + SPILL_CHARACTERS * unit);
    let peak = 0;
    this.reach = at;
    for (let to = at + unit; to <= last && peak < AMPLE_TEXT; to += unit) {
      const weight = (sums[to] - sums[at]) | 0;
      if (weight > peak) {
        peak = weight;
        this.reach = to;
      } else if (weight < peak - DIP) break;
    }
    return peak;
  }

  /** The weight of the text that leads up to `at`. */
  spillBefore(at: number): number {
    const { sums, unit } = this;
    const first = Math.max(0, at - SPILL_CHARACTERS * unit);
    let peak = 0;
    for (let from = at - unit; from >= first && peak < AMPLE_TEXT; from -= unit) {
      const weight = (sums[at] - sums[from]) | 0;
      if (weight > peak) peak = weight;
      else if (weight < peak - DIP) break;
    }
    return peak;
  }

  /** Whether `at` parts the bytes of a well-formed UTF-8 sequence. */
  isInsideCharacter(at: number): boolean {
    const { data, sums } = this;
    if (!data || at >= this.length || (data[at] & 0xc0) !== 0x80 || this.encoding !== 'utf8') return false;
    return ((sums[at + 1] - sums[at]) | 0) > NOT_TEXT / 2;
  }

  /** Calls `found` for each run of text in [from, to) that weighs at least `least`. */
  eachRun(from: number, to: number, least: number, found: (start: number, end: number, weight: number) => void): void {
    const { sums, unit } = this;
    for (let first = from; first < from + unit; first++) {
      let start = first;
      let end = first;
      let peak = 0;
      for (let at = first + unit; at <= to; at += unit) {
        const weight = (sums[at] - sums[start]) | 0;
        if (weight > peak) {
          peak = weight;
          end = at;
        } else if (weight < 0 || weight < peak - DIP) {
          if (peak >= least) found(start, end, peak);
          start = at;
          peak = 0;
        }
      }
      if (peak >= least) found(start, end, peak);
    }
  }
}
