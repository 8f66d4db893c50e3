import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { agree, type Header, headerOf, sideInfoLength } from './header';
import { tagAt } from './tag-locations';

/** The highest free rate that any encoder writes: LAME's. */
const MAX_FREE_KBPS = 640;
/** Junk holds header-like words, but hardly ever this many at the right distances. */
const FRAMES_TO_TRUST = 3;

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

  /** Whether the frames after this header agree with it, or a tag or the end follows. */
  trusts(offset: number, frames = FRAMES_TO_TRUST): boolean {
    const start = offset;
    const first = this.headerAt(offset);
    for (let header = first, seen = 1; first && header && agree(first, header); seen++) {
      if (frames > FRAMES_TO_TRUST && !this.isSteady(start, offset, header)) return false;
      if (seen === frames) return true;
      const length = this.lengthAt(offset, header, seen > 1);
      offset += length;
      if (length === 0) return false;
      if (frames === FRAMES_TO_TRUST || seen > 1) {
        if (offset === this.end || tagAt(this.bytes, offset, this.end)) return true;
        if (offset + 4 > this.end) return seen > 1 && frames === FRAMES_TO_TRUST;
      }
      header = this.headerAt(offset);
    }
    return false;
  }

  /** The first offset in [from, to) at which a trusted frame starts, or `to`. */
  nextFrame(from: number, to: number, frames?: number): number {
    for (let at = this.bytes.indexOf(0xff, from, to); at >= 0; at = this.bytes.indexOf(0xff, at + 1, to)) {
      if (this.trusts(at, frames)) return at;
    }
    return to;
  }

  /** The first offset in [from, to) at which an ID3v2 or APE tag starts, or `to`. ID3v1's mark is too short to look for. */
  nextTag(from: number, to: number): number {
    for (const letter of [0x49, 0x41]) {
      let at = this.bytes.indexOf(letter, from, to);
      while (at >= 0 && !tagAt(this.bytes, at, this.end)) at = this.bytes.indexOf(letter, at + 1, to);
      if (at >= 0) to = at;
    }
    return to;
  }

  /** Where junk that starts at `from` ends: at a frame, a tag or the end. */
  *endOfJunk(from: number, frames?: number): Task<number> {
    const { bytes, end } = this;
    for (; from < end; from += BYTES_PER_STEP) {
      const pause = Math.min(end, from + BYTES_PER_STEP);
      const frame = this.nextFrame(from, pause, frames);
      const found = frames ? frame : this.nextTag(from, frame);
      if (found < pause) return found;
      yield progress('Looking for audio', pause, bytes.length);
    }
    return end;
  }

  /**
   * For data that may not be audio at all, where tables full of 0xFF mimic frames: a real stream keeps its flags,
   * and only layer III is met in free format.
   */
  private isSteady(first: number, offset: number, header: Header): boolean {
    const [a, b] = [this.bytes.i32(first, false), this.bytes.i32(offset, false)];
    const isConstant = header.layer !== 1 || ((a ^ b) & 0xf000) === 0;
    return ((a ^ b) & 0x1010f) === 0 && (b & 3) !== 2 && isConstant && (header.kbps > 0 || header.layer === 3);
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
