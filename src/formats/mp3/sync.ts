import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import {
  type Frame,
  holdsInfoHeader,
  isFromSameEncoder,
  isLively,
  isSound,
  isSteady,
  sharesChannels,
  standsAlone,
} from './frame-looks';
import { agree, type Header, headerOf, sideInfoLength } from './header';
import { isBelievableV1, tagAt } from './tag-locations';

/** The highest free rate that any encoder writes: LAME's. */
const MAX_FREE_KBPS = 640;
/** Junk holds header-like words, but hardly ever this many at the right distances. */
const FRAMES_TO_TRUST = 3;

/** Among unknown bytes, tables of numbers can mimic a few frames. */
const FRAMES_AMONG_UNKNOWN = 8;
/** By layer, fewer do if each looks like coded audio. One less again where they reach the end. */
const LIVELY_FRAMES = [0, FRAMES_AMONG_UNKNOWN, 5, 4];
/** Most junk is short, so a search starts with steps of this size. */
const FIRST_STEP = 1 << 10;

/** Tells frames from look-alikes in the bytes before `end`. */
export class FrameFinder {
  /** The length of a free-format frame without padding, as last measured. */
  private freeLength = 0;

  constructor(
    private readonly bytes: Bytes,
    private readonly end: number,
  ) {}

  headerAt(offset: number): Header | undefined {
    return offset + 4 <= this.end ? headerOf(this.bytes.i32(offset, false)) : undefined;
  }

  /** The frame's length, or 0 for a free-format frame that nothing follows. */
  lengthAt(offset: number, header: Header, continuing: boolean): number {
    if (header.kbps > 0) return header.length;
    if (!continuing) this.freeLength = this.measureFree(offset, header);
    return this.freeLength && this.freeLength + header.padding;
  }

  trusts(offset: number): boolean {
    const first = this.frameAt(offset);
    return first !== undefined && ((this.hasWitnesses(first) && standsAlone(first)) || holdsInfoHeader(first));
  }

  /** For data that may not be audio at all: whether a run of frames starts here that no table of numbers would give. */
  convinces(offset: number): boolean {
    const first = this.frameAt(offset);
    if (!first) return false;
    if (holdsInfoHeader(first)) return true;
    const { layer, kbps } = first.header;
    let [seen, lively] = [0, 0];
    for (
      let frame: Frame | undefined = first;
      frame && isSteady(frame, first) && isSound(frame);
      frame = this.after(frame)
    ) {
      const next = frame.offset + frame.length;
      if (next > this.end) break;
      seen++;
      if (isLively(frame)) lively++;
      const isAtEnd = next + 4 > this.end || tagAt(this.bytes, next, this.end) !== undefined;
      if (lively === seen && seen >= LIVELY_FRAMES[layer] - Number(isAtEnd && layer > 1)) return standsAlone(first);
      // Silence is as dull as any table.
      if (seen === FRAMES_AMONG_UNKNOWN) return (lively >= seen / 2 || (layer === 3 && kbps > 0)) && standsAlone(first);
    }
    return false;
  }

  /** Whether a frame with too few witnesses starts at `offset` and ends by `to`, that goes with the one at `like`. */
  isStray(like: number, offset: number, to: number, isDue = false): boolean {
    const [model, header] = [this.headerAt(like), this.headerAt(offset)];
    const frame = model && header?.kbps && agree(header, model) ? this.frameAt(offset) : undefined;
    if (!frame || offset + frame.length > to) return false;
    if (holdsInfoHeader(frame)) return true;
    // Only layer III has much to check, so in the others a second frame must do that.
    const isBacked = isDue || frame.header.layer === 3 || this.after(frame) !== undefined;
    return isBacked && isFromSameEncoder(frame, this.bytes.i32(like, false)) && standsAlone(frame);
  }

  opensStream(offset: number): boolean {
    const frame = this.frameAt(offset);
    return frame !== undefined && holdsInfoHeader(frame);
  }

  /** The first offset in [from, to) at which a frame starts that passes `test`, or `to`. */
  nextFrame(from: number, to: number, test = (at: number): boolean => this.trusts(at)): number {
    for (let at = this.bytes.indexOf(0xff, from, to); at >= 0; at = this.bytes.indexOf(0xff, at + 1, to)) {
      if (this.headerAt(at) && test(at)) return at;
    }
    return to;
  }

  /** The first offset in [from, to) at which a tag starts, or `to`. */
  nextTag(from: number, to: number): number {
    const { bytes, end } = this;
    const isTag = (at: number): boolean => {
      const kind = tagAt(bytes, at, end)?.kind;
      return kind !== undefined && (kind !== 'ID3v1' || isBelievableV1(bytes, at));
    };
    for (const mark of ['ID3', 'APE', 'LYR', 'TAG']) {
      let at = bytes.indexOf(mark.charCodeAt(0), from, to);
      while (at >= 0 && !(bytes.matches(at, mark) && isTag(at))) at = bytes.indexOf(mark.charCodeAt(0), at + 1, to);
      if (at >= 0) to = at;
    }
    return to;
  }

  /** Where junk that starts at `from` ends: at a trusted frame, a tag or the end. */
  endOfJunk(from: number): Task<number> {
    return this.search(from, this.end, (at, to) => this.nextTag(at, this.nextFrame(at, to)));
  }

  /** Where trusted frames start in a file that is meant to be audio, or the end. */
  startOfFrames(from: number): Task<number> {
    return this.search(from, this.end, (at, to) => this.nextFrame(at, to));
  }

  /** Where audio starts among bytes that may be anything, or the end. */
  startOfAudio(from: number): Task<number> {
    return this.search(from, this.end, (at, to) => this.nextFrame(at, to, (frame) => this.convinces(frame)));
  }

  /** Where a frame like the one at `like` stands in the junk [from, to), or `to`. */
  startOfStrays(like: number, from: number, to: number): Task<number> {
    return this.search(from, to, (at, pause) => this.nextFrame(at, pause, (frame) => this.isStray(like, frame, to)));
  }

  private *search(from: number, to: number, firstIn: (from: number, to: number) => number): Task<number> {
    for (let step = FIRST_STEP; from < to; from += step, step = Math.min(BYTES_PER_STEP, 2 * step)) {
      const pause = Math.min(to, from + step);
      const found = firstIn(from, pause);
      if (found < pause) return found;
      if (step === BYTES_PER_STEP) yield progress('Looking for audio', pause, this.bytes.length);
    }
    return to;
  }

  /** Whether the frames after this one agree with it, or the end or a closing tag follows. */
  private hasWitnesses(first: Frame): boolean {
    const second = this.after(first);
    if (second && !sharesChannels(first, second)) return false;
    for (let frame: Frame | undefined = first, seen = 1; frame; frame = this.after(frame), seen++) {
      const next = frame.offset + frame.length;
      if (seen === FRAMES_TO_TRUST) return true;
      const tag = tagAt(this.bytes, next, this.end);
      if (!tag && next + 4 <= this.end) continue;
      // One frame that ends there may be chance, unless it is all of the file or its side information is sound.
      const isCredible = first.offset === 0 || (first.header.layer === 3 && isSound(first));
      return seen > 1 || (isCredible && (tag ? tag.kind !== 'ID3v2' : next === this.end));
    }
    return false;
  }

  private frameAt(offset: number, continuing = false): Frame | undefined {
    const header = this.headerAt(offset);
    const length = header ? this.lengthAt(offset, header, continuing) : 0;
    return header && length > 0 ? { bytes: this.bytes, header, offset, length } : undefined;
  }

  /** The next frame of the same stream. */
  private after({ header, offset, length }: Frame): Frame | undefined {
    const next = this.headerAt(offset + length);
    return next && agree(header, next) ? this.frameAt(offset + length, true) : undefined;
  }

  private measureFree(offset: number, header: Header): number {
    const { bytes } = this;
    const shortest = 8 + (header.layer === 3 ? sideInfoLength(header, bytes.i32(offset, false)) : 8);
    const last = Math.min(this.end, offset + Math.ceil((header.samples * 125 * MAX_FREE_KBPS) / header.sampleRate) + 5);
    for (let at = bytes.indexOf(0xff, offset + shortest, last); at >= 0; at = bytes.indexOf(0xff, at + 1, last)) {
      const second = this.headerAt(at);
      if (!second || !agree(header, second)) continue;
      const length = at - offset - header.padding;
      const thirdAt = at + length + second.padding;
      const third = this.headerAt(thirdAt);
      if (thirdAt + 4 > this.end || (third && agree(header, third))) return length;
    }
    return 0;
  }
}
