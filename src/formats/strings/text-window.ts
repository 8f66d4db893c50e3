// Says how much a range of bytes looks like text, in constant time, from prefix sums of character weights. The ends of
// a run of text are found by X-drop extension: go on until the weight has fallen a fixed amount below its peak.
import type { Bytes } from '../../bytes/bytes';
import { type Encoding, unitSize } from '../../bytes/encodings';
import { BIT, MAX_EXACT_SPAN, NOT_TEXT, NOT_TEXT_THRESHOLD } from './characters';
import { accumulatorOf } from './weights';

/** Text ends where its weight has fallen this far below its peak. That lets it pass over one or two odd characters. */
const MAX_DROP = 9 * BIT;
/** About two words, which is text beyond doubt. More spill than this changes nothing. */
export const AMPLE_TEXT = 40 * BIT;
/** Bounds the work on bytes that weigh about nothing, and so neither reach `AMPLE_TEXT` nor drop. */
const MAX_SPILL_CHARACTERS = 24;

/** A copy of a stretch of the input, with its weights in each encoding that is asked for. */
export class TextWindow {
  /** The offset in the input from which positions count. */
  base = 0;
  data = new Uint8Array(0);
  /** Over `data`. */
  view = new DataView(this.data.buffer);
  private flags = new Uint8Array(0);
  private buffer = new Uint8Array(0);
  private readonly weights = new Map<Encoding, TextWeights>();

  constructor(readonly bytes: Bytes) {}

  /** The position of the input's end, which may lie beyond the window's. */
  get inputEnd(): number {
    return this.bytes.length - this.base;
  }

  load(from: number, to: number): this {
    this.base = Math.max(0, from);
    const length = Math.max(0, Math.min(to, this.bytes.length) - this.base);
    if (this.buffer.length < length) this.buffer = new Uint8Array(length);
    this.data = this.buffer.subarray(0, length);
    this.view = new DataView(this.buffer.buffer, 0, length);
    // A long stretch is read once, so it goes past the cache of `bytes`.
    if (length > MAX_EXACT_SPAN) this.bytes.source.readInto(this.data, this.base);
    else this.data.set(this.bytes.peek(this.base, length));
    return this;
  }

  /** A zero for each position, valid until the next call. */
  blankFlags(): Uint8Array {
    if (this.flags.length < this.data.length) this.flags = new Uint8Array(this.data.length);
    else this.flags.fill(0);
    return this.flags;
  }

  weightsIn(encoding: Encoding): TextWeights {
    let weights = this.weights.get(encoding);
    if (!weights) {
      weights = new TextWeights(encoding);
      this.weights.set(encoding, weights);
    }
    return weights.computeFor(this.data);
  }
}

/** A window read in one encoding. */
export class TextWeights {
  /** The bytes in a code unit. */
  readonly unit: number;
  sums = new Int32Array(0);
  /** Where the text that `spillAfter` last weighed ends. */
  spillEnd = 0;
  private data?: Uint8Array;
  private length = 0;

  constructor(readonly encoding: Encoding) {
    this.unit = unitSize(encoding);
  }

  computeFor(data: Uint8Array): this {
    if (data === this.data) return this;
    if (this.sums.length <= data.length) this.sums = new Int32Array(data.length + 1);
    accumulatorOf(this.encoding)(data, this.sums);
    this.data = data;
    this.length = data.length;
    return this;
  }

  /** The weight of [from, to), which is far below zero where that is no text. */
  weightOf(from: number, to: number): number {
    const { sums } = this;
    let weight = 0;
    for (; to - from > MAX_EXACT_SPAN; from += MAX_EXACT_SPAN) {
      weight += (sums[from + MAX_EXACT_SPAN] - sums[from]) | 0;
      if (weight < NOT_TEXT_THRESHOLD) return NOT_TEXT;
    }
    return weight + ((sums[to] - sums[from]) | 0);
  }

  /** The weight of the text that goes on from `at`. */
  spillAfter(at: number): number {
    const { sums, unit } = this;
    const last = Math.min(this.length, at + MAX_SPILL_CHARACTERS * unit);
    let peak = 0;
    this.spillEnd = at;
    for (let to = at + unit; to <= last && peak < AMPLE_TEXT; to += unit) {
      const weight = (sums[to] - sums[at]) | 0;
      if (weight > peak) {
        peak = weight;
        this.spillEnd = to;
      } else if (weight < peak - MAX_DROP) break;
    }
    return peak;
  }

  /** The weight of the text that leads up to `at`. */
  spillBefore(at: number): number {
    const { sums, unit } = this;
    const first = Math.max(0, at - MAX_SPILL_CHARACTERS * unit);
    let peak = 0;
    for (let from = at - unit; from >= first && peak < AMPLE_TEXT; from -= unit) {
      const weight = (sums[at] - sums[from]) | 0;
      if (weight > peak) peak = weight;
      else if (weight < peak - MAX_DROP) break;
    }
    return peak;
  }

  /** Whether `at` lies between the bytes of a well-formed UTF-8 sequence. */
  isInsideCharacter(at: number): boolean {
    const { data, sums } = this;
    if (!data || at >= this.length || (data[at] & 0xc0) !== 0x80 || this.encoding !== 'utf8') return false;
    return ((sums[at + 1] - sums[at]) | 0) > NOT_TEXT_THRESHOLD;
  }

  /** Calls `found` for each run of text in [from, to) that weighs at minWeight `minWeight`. */
  eachRun(
    from: number,
    to: number,
    minWeight: number,
    found: (start: number, end: number, weight: number) => void,
  ): void {
    const { sums, unit } = this;
    // UTF-16 is tried at both alignments.
    for (let first = from; first < from + unit; first++) {
      let start = first;
      let end = first;
      let peak = 0;
      for (let at = first + unit; at <= to; at += unit) {
        const weight = (sums[at] - sums[start]) | 0;
        if (weight > peak) {
          peak = weight;
          end = at;
        } else if (weight < 0 || weight < peak - MAX_DROP) {
          if (peak >= minWeight) found(start, end, peak);
          start = at;
          peak = 0;
        }
      }
      if (peak >= minWeight) found(start, end, peak);
    }
  }
}
