// Frame synchronisation: finds where frames start, by following each header's length to the next header. There are
// three standards of proof. `trusts` asks what a player would, for data that is meant to be audio. `startsSureAudio`
// asks more, for data that may be anything. `isStray` asks less, for a lone frame in junk that matches known audio.
import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import {
  type Frame,
  holdsInfoHeader,
  isFromSameEncoder,
  looksLikeAudio,
  hasValidContent,
  keepsStreamSettings,
  sharesChannels,
  hasUniqueHeader,
} from './frame-plausibility';
import { agree, BYTES_PER_KILOBIT, type Header, HEADER_LENGTH, headerOf, sideInfoLength } from './header';
import { isBelievableV1, tagAt } from './tag-locations';

/** The highest free rate that any encoder writes: LAME's. */
const MAX_FREE_KBPS = 640;
/** Junk holds header-like words, but hardly ever this many at the right distances. */
const FRAMES_TO_TRUST = 3;

/** Among unknown bytes, tables of numbers can mimic a few frames. */
const FRAMES_AMONG_UNKNOWN = 8;
/** By layer: fewer frames are enough if each looks like coded audio. The more a layer has to check, the fewer. */
const MIN_AUDIO_LIKE_FRAMES = [0, FRAMES_AMONG_UNKNOWN, 5, 4];
/** A free-format frame holds at least its header, this much more, and its side information or allocations. */
const MIN_FREE_DATA_BYTES = 4;
const MIN_ALLOCATION_BYTES = 8;
const MAX_PADDING_BYTES = 4;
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
    return offset + HEADER_LENGTH <= this.end ? headerOf(this.bytes.i32(offset, false)) : undefined;
  }

  /** The frame's length, or 0 for a free-format frame that nothing follows. */
  lengthAt(offset: number, header: Header, continuing: boolean): number {
    if (header.kbps > 0) return header.length;
    if (!continuing) this.freeLength = this.measureFreeFormat(offset, header);
    return this.freeLength === 0 ? 0 : this.freeLength + header.padding;
  }

  /** Whether a player would take this as a frame. */
  trusts(offset: number): boolean {
    const first = this.frameAt(offset);
    return first !== undefined && ((this.isConfirmed(first) && hasUniqueHeader(first)) || holdsInfoHeader(first));
  }

  /** For data that may not be audio at all: whether a run of frames starts here that no table of numbers would give. */
  startsSureAudio(offset: number): boolean {
    const first = this.frameAt(offset);
    if (!first) return false;
    if (holdsInfoHeader(first)) return true;
    const { layer, kbps } = first.header;
    let seen = 0;
    let audioLike = 0;
    for (let frame: Frame | undefined = first; frame; frame = this.after(frame)) {
      const next = frame.offset + frame.length;
      if (!keepsStreamSettings(frame, first) || !hasValidContent(frame) || next > this.end) return false;
      seen++;
      if (looksLikeAudio(frame)) audioLike++;
      // Ending just where the input or a tag does is as good as one more frame, except in layer I.
      const isAtEnd = next + HEADER_LENGTH > this.end || tagAt(this.bytes, next, this.end) !== undefined;
      const needed = MIN_AUDIO_LIKE_FRAMES[layer] - (isAtEnd && layer > 1 ? 1 : 0);
      if (audioLike === seen && seen >= needed) return hasUniqueHeader(first);
      if (seen === FRAMES_AMONG_UNKNOWN) {
        // Silence is as repetitive as any table, so in layer III the valid side information must be enough.
        return (audioLike >= seen / 2 || (layer === 3 && kbps > 0)) && hasUniqueHeader(first);
      }
    }
    return false;
  }

  /**
   * Whether a frame that is not trusted by itself starts at `offset`, ends by `to`, and matches the one at
   * `modelOffset`. `isExpected` says that audio should start here, as it should after a tag.
   */
  isStray(modelOffset: number, offset: number, to: number, isExpected = false): boolean {
    const model = this.headerAt(modelOffset);
    const header = this.headerAt(offset);
    const frame = model && header?.kbps && agree(header, model) ? this.frameAt(offset) : undefined;
    if (!frame || offset + frame.length > to) return false;
    if (holdsInfoHeader(frame)) return true;
    // Only layer III has much to check, so in the others a second frame must confirm it.
    const isBacked = isExpected || frame.header.layer === 3 || this.after(frame) !== undefined;
    return isBacked && isFromSameEncoder(frame, this.bytes.i32(modelOffset, false)) && hasUniqueHeader(frame);
  }

  /** Whether a frame with a Xing, Info or VBRI header starts here. */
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
    for (const signature of ['ID3', 'APE', 'LYR', 'TAG']) {
      let at = bytes.indexOf(signature.charCodeAt(0), from, to);
      while (at >= 0 && !(bytes.matches(at, signature) && isTag(at)))
        at = bytes.indexOf(signature.charCodeAt(0), at + 1, to);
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
    return this.search(from, this.end, (at, to) => this.nextFrame(at, to, (frame) => this.startsSureAudio(frame)));
  }

  /** Where a frame like the one at `modelOffset` stands in the junk [from, to), or `to`. */
  startOfStrays(modelOffset: number, from: number, to: number): Task<number> {
    return this.search(from, to, (at, stepEnd) =>
      this.nextFrame(at, stepEnd, (frame) => this.isStray(modelOffset, frame, to)),
    );
  }

  /** Runs `firstIn` over [from, to) in steps that double in size, and pauses between the large ones. */
  private *search(from: number, to: number, firstIn: (from: number, to: number) => number): Task<number> {
    let at = from;
    let step = FIRST_STEP;
    while (at < to) {
      const stepEnd = Math.min(to, at + step);
      const found = firstIn(at, stepEnd);
      if (found < stepEnd) return found;
      if (step === BYTES_PER_STEP) yield progress('Looking for audio', stepEnd, this.bytes.length);
      at = stepEnd;
      step = Math.min(BYTES_PER_STEP, 2 * step);
    }
    return to;
  }

  /** Whether the frames after this one agree with it, or the end or a closing tag follows. */
  private isConfirmed(first: Frame): boolean {
    const second = this.after(first);
    if (second && !sharesChannels(first, second)) return false;
    let seen = 0;
    for (let frame: Frame | undefined = first; frame; frame = this.after(frame)) {
      seen++;
      const next = frame.offset + frame.length;
      if (seen === FRAMES_TO_TRUST) return true;
      const tag = tagAt(this.bytes, next, this.end);
      if (!tag && next + HEADER_LENGTH <= this.end) continue;
      // One frame that ends there may be chance, unless it is all of the file or its side information is sound.
      const isCredible = first.offset === 0 || (first.header.layer === 3 && hasValidContent(first));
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

  /** A free-format header gives no length, so it is the distance to the next header, if a third follows at the same. */
  private measureFreeFormat(offset: number, header: Header): number {
    const { bytes } = this;
    const tables = header.layer === 3 ? sideInfoLength(header, bytes.i32(offset, false)) : MIN_ALLOCATION_BYTES;
    const minLength = HEADER_LENGTH + tables + MIN_FREE_DATA_BYTES;
    const maxLength = Math.ceil((header.samples * BYTES_PER_KILOBIT * MAX_FREE_KBPS) / header.sampleRate);
    // The search must reach the first byte after the longest frame and its padding.
    const last = Math.min(this.end, offset + maxLength + MAX_PADDING_BYTES + 1);
    for (let at = bytes.indexOf(0xff, offset + minLength, last); at >= 0; at = bytes.indexOf(0xff, at + 1, last)) {
      const second = this.headerAt(at);
      if (!second || !agree(header, second)) continue;
      const length = at - offset - header.padding;
      const thirdAt = at + length + second.padding;
      const third = this.headerAt(thirdAt);
      if (thirdAt + HEADER_LENGTH > this.end || (third && agree(header, third))) return length;
    }
    return 0;
  }
}
