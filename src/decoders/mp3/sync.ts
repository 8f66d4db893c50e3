import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { agree, type Header, headerOf, sideInfoLength } from './header';
import { findInfoHeader } from './info-frame';
import { hasSoundSideInfo } from './side-info';
import { isBelievableV1, tagAt } from './tag-locations';

/** The highest free rate that any encoder writes: LAME's. */
const MAX_FREE_KBPS = 640;
/** Junk holds header-like words, but hardly ever this many at the right distances. */
const FRAMES_TO_TRUST = 3;

/** Among unknown bytes, tables of numbers can mimic a few frames. */
const FRAMES_AMONG_UNKNOWN = 8;
/** So many do there if they are layer III and reach the end. */
const LAST_FRAMES_AMONG_UNKNOWN = 3;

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
    return this.hasWitnesses(offset) || this.holdsInfoHeader(offset);
  }

  /** Whether the frames after this header agree with it, or a tag or the end follows. */
  private hasWitnesses(offset: number): boolean {
    const first = this.headerAt(offset);
    for (let header = first, seen = 1; first && header && agree(first, header); seen++) {
      if (seen === FRAMES_TO_TRUST) return true;
      const length = this.lengthAt(offset, header, seen > 1);
      offset += length;
      if (length === 0) return false;
      if (offset === this.end || tagAt(this.bytes, offset, this.end)) return true;
      if (offset + 4 > this.end) return seen > 1;
      header = this.headerAt(offset);
    }
    return false;
  }

  /** Whether the input starts as audio. A table whose every word is a header does not. */
  opensFile(): boolean {
    const header = this.headerAt(0);
    return header !== undefined && this.trusts(0) && (header.kbps === 0 || this.standsAlone(0, header));
  }

  /** For data that may not be audio at all: whether a run of frames starts here that no table of numbers would give. */
  convinces(start: number): boolean {
    const first = this.headerAt(start);
    if (this.holdsInfoHeader(start)) return true;
    let [offset, lively] = [start, 0];
    for (let header = first, seen = 1; first && header && agree(first, header); seen++) {
      const length = this.isSteady(start, offset, header) ? this.lengthAt(offset, header, seen > 1) : 0;
      if (length === 0 || !this.isSound(offset, header, length)) return false;
      if (this.isLively(offset, header, length)) lively++;
      offset += length;
      const isAtEnd = offset >= this.end || tagAt(this.bytes, offset, this.end) !== undefined;
      const needed =
        isAtEnd && first.layer === 3 ? LAST_FRAMES_AMONG_UNKNOWN + Number(offset > this.end) : FRAMES_AMONG_UNKNOWN;
      // Silence is as dull as any table.
      if (seen >= needed || isAtEnd)
        return (
          seen >= needed &&
          (lively >= seen / 2 || (first.layer === 3 && first.kbps > 0 && this.standsAlone(start, first)))
        );
      header = this.headerAt(offset);
    }
    return false;
  }

  /**
   * How many frames in a row from `offset` belong to the same stream as `like` and end by `to`, up to two. They are too
   * few to be trusted alone.
   */
  framesLike(like: Header, offset: number, to: number): number {
    let frames = 0;
    for (
      let header;
      frames < 2 && (header = this.headerAt(offset)) && agree(header, like) && header.hasCrc === like.hasCrc;
      frames++
    ) {
      if (header.kbps === 0 || offset + header.length > to || !this.isSound(offset, header, header.length)) break;
      offset += header.length;
    }
    return frames;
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

  /** Where audio starts among bytes that may be anything, or the end. */
  startOfAudio(from: number): Task<number> {
    return this.search(from, this.end, (at, to) => this.nextFrame(at, to, (frame) => this.convinces(frame)));
  }

  /** Where two frames like `like` stand in the junk [from, to), or `to`. */
  startOfStrays(like: Header, from: number, to: number): Task<number> {
    return this.search(from, to, (at, pause) =>
      this.nextFrame(at, pause, (frame) => this.framesLike(like, frame, to) > 1),
    );
  }

  private *search(from: number, to: number, firstIn: (from: number, to: number) => number): Task<number> {
    for (; from < to; from += BYTES_PER_STEP) {
      const pause = Math.min(to, from + BYTES_PER_STEP);
      const found = firstIn(from, pause);
      if (found < pause) return found;
      yield progress('Looking for audio', pause, this.bytes.length);
    }
    return to;
  }

  /** Tables full of 0xFF mimic frames, but a real stream keeps its flags, and only layer III is met in free format. */
  private isSteady(first: number, offset: number, header: Header): boolean {
    const [a, b] = [this.bytes.i32(first, false), this.bytes.i32(offset, false)];
    const isConstant = header.layer !== 1 || ((a ^ b) & 0xf000) === 0;
    return ((a ^ b) & 0x1010f) === 0 && (b & 3) !== 2 && isConstant && (header.kbps > 0 || header.layer === 3);
  }

  private holdsInfoHeader(offset: number): boolean {
    const header = this.headerAt(offset);
    return (
      !!header && findInfoHeader(this.bytes, header, offset, Math.min(this.end, offset + header.length)) !== undefined
    );
  }

  private isSound(offset: number, header: Header, length: number): boolean {
    return header.layer !== 3 || hasSoundSideInfo(this.bytes, header, offset, length);
  }

  /** Coded audio has many different bytes, and no rows. */
  private isLively(offset: number, header: Header, length: number): boolean {
    const data = this.bytes.peek(offset, Math.min(length, header.layer === 3 ? 256 : 512));
    const repeats = (stride: number): boolean =>
      data.filter((byte, i) => byte === data[i - stride]).length > data.length / 2;
    return (
      new Set(data).size >= Math.min(data.length / 3, 64) && !(header.layer < 3 && [2, 3, 4, 8, 12, 16].some(repeats))
    );
  }

  /** A header that recurs at the right distance and nowhere between is no row of a table. */
  private standsAlone(offset: number, header: Header): boolean {
    const word = this.bytes.i32(offset, false);
    const end = Math.min(this.end, offset + header.length);
    return this.nextFrame(offset + 1, end, (at) => this.bytes.i32(at, false) === word) === end;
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
