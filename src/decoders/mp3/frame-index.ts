import type { Bytes } from '../../bytes/bytes';
import { count, hex, plural } from '../../bytes/format';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { endOf, listOf } from '../node';
import { stepsTo } from '../walk';
import { otherFileType } from '../plain/file-types';
import type { Problems } from '../problems';
import { Segments } from '../segments';
import { layer3Crc } from './frame';
import { agree, type Header, sideInfoLength } from './header';
import { findInfoHeader, type InfoHeader } from './info-frame';
import { riffAudio, riffTags } from './riff';
import { FrameFinder } from './sync';
import { TAG_KINDS, tagAt, type TagLocation, trailingTags } from './tag-locations';
import { readTag } from './tags';

/** Tags of the segments that are not audio frames. An audio frame's tag is its number, from 0. */
export const enum Piece {
  InfoFrame = -1,
  CutFrame = -2,
  Junk = -3,
  Zeros = -4,
  Riff = -5,
  OtherFormat = -6,
  /** And below, by position in TAG_KINDS. */
  FirstTag = -10,
}

/** A stretch of frames that all last equally long. */
export interface Run {
  firstFrame: number;
  startSeconds: number;
  frameSeconds: number;
}

/** The index pass: cuts the file into tags, frames and junk. */
export class FrameIndex {
  readonly segments = new Segments();
  readonly runs: Run[] = [];
  readonly sampleRates = new Set<number>();
  readonly tagNames = new Set<string>();
  /** By position in TAG_KINDS, which is also their precedence. */
  readonly titles: (string | undefined)[] = [];
  readonly artists: (string | undefined)[] = [];
  frames = 0;
  audioBytes = 0;
  firstFrameSegment = -1;
  lastFrameSegment = -1;
  isRiff = false;
  otherFormat?: string;
  private lastAudio?: Header;
  private info?: InfoHeader & { framesBefore: number };

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
  ) {}

  *build(): Task<void> {
    const { bytes, segments } = this;
    for (let tag; (tag = tagAt(bytes, segments.end, bytes.length)) && tag.kind === 'ID3v2';) {
      this.addTag(this.withoutSwallowedAudio(tag));
      yield progress('Indexing', segments.end, bytes.length);
    }
    const riff = riffAudio(bytes, segments.end);
    if (riff) segments.add(Piece.Riff, riff.offset);
    this.isRiff = riff !== undefined;
    if (riff && endOf(riff) > bytes.length) {
      this.problems.error(
        riff.offset - 4,
        `Cut short: the data chunk needs ${plural(riff.length, 'byte')}, and has ${count(bytes.length - riff.offset)}.`,
      );
    }
    const trailing = trailingTags(bytes, segments.end, bytes.length);
    const end = trailing[0]?.offset ?? bytes.length;
    let content = segments.end;
    while (content > 0 && content < Math.min(end, segments.end + 0x10000) && bytes.u8(content) === 0) content++;
    this.otherFormat = (otherFileType(bytes, segments.end) ?? otherFileType(bytes, content))?.name;
    if (this.otherFormat && segments.end < end) {
      this.problems.warn(segments.end, `This is ${this.otherFormat}, not MP3.`);
      segments.add(Piece.OtherFormat, end);
    } else {
      const audioEnd = Math.min(end, riff ? endOf(riff) : end);
      const inner = audioEnd < end ? trailingTags(bytes, segments.end, audioEnd) : [];
      yield* this.addAudio(inner[0]?.offset ?? audioEnd);
      inner.forEach((tag) => this.addTag(tag));
      this.addRiffTail(end);
    }
    trailing.forEach((tag) => this.addTag(tag));
    this.checkInfoCount();
    if (this.frames === 0 && this.tagNames.size === 0)
      this.problems.error(0, 'This data holds no whole MPEG audio frame and no tag.');
  }

  /** A tag whose size passes the end of the file ends where its frames give way to audio. */
  private withoutSwallowedAudio(tag: TagLocation): TagLocation {
    const { bytes } = this;
    if (endOf(tag) < bytes.length) return tag;
    const steps = stepsTo(listOf([readTag(bytes, tag).node]), bytes.length - 1);
    const undecoded = steps.length === 2 && steps[1].node.role === 'other' ? steps[1].node.offset : bytes.length;
    const pause = Math.min(bytes.length, undecoded + 32 * BYTES_PER_STEP);
    const audio = new FrameFinder(bytes, bytes.length).nextFrame(undecoded, pause);
    return audio < pause ? { ...tag, length: audio - tag.offset } : tag;
  }

  /** Chunks after the audio may hold a tag. */
  private addRiffTail(end: number): void {
    const { bytes, segments } = this;
    for (const start of riffTags(bytes, segments.end, end)) {
      const tag = tagAt(bytes, start, end);
      if (!tag || start <= segments.end) continue;
      segments.add(Piece.Riff, start);
      this.addTag(tag);
    }
    if (segments.end < end) segments.add(Piece.Riff, end);
  }

  private *addAudio(end: number): Task<void> {
    const { bytes, segments } = this;
    const finder = new FrameFinder(bytes, end);
    let previous: Header | undefined;
    for (let pause = 0; segments.end < end;) {
      const at = segments.end;
      if (at >= pause) {
        pause = at + BYTES_PER_STEP;
        yield progress('Indexing', at, bytes.length);
      }
      const header = finder.headerAt(at);
      const continuing = !!header && !!previous && agree(header, previous);
      const length = header ? finder.lengthAt(at, header, continuing) : 0;
      // Where audio is due, a first frame needs no witnesses.
      if (header && length > 0 && (continuing || finder.trusts(at) || this.isDue(finder, at + length, end))) {
        previous = this.addFrame(finder, header, length, end, continuing) ? header : undefined;
        continue;
      }
      previous = undefined;
      const tag = tagAt(bytes, at, end);
      if (tag) this.addTag(tag);
      else this.addJunk(yield* finder.endOfJunk(at + 1));
    }
  }

  private isDue(finder: FrameFinder, frameEnd: number, end: number): boolean {
    const { segments } = this;
    const afterTag = segments.count > 0 && segments.tag(segments.count - 1) <= Piece.FirstTag;
    return (afterTag || segments.count === 0) && (frameEnd > end || finder.headerAt(frameEnd) !== undefined);
  }

  /** Returns whether the frame is whole. */
  private addFrame(finder: FrameFinder, header: Header, length: number, end: number, continuing: boolean): boolean {
    const { bytes, segments } = this;
    const at = segments.end;
    let frameEnd = Math.min(at + length, end);
    if (frameEnd < end && header.kbps > 0 && !finder.headerAt(frameEnd) && !tagAt(bytes, frameEnd, end)) {
      // Where bytes were lost, the next frame or tag starts inside this one.
      const inside = finder.nextFrame(at + 4, frameEnd);
      const next = finder.headerAt(inside);
      frameEnd = finder.nextTag(at + 4, next && agree(next, header) ? inside : frameEnd);
    }
    if (frameEnd < at + length) {
      this.problems.error(
        at,
        `Cut short: this frame needs ${plural(length, 'byte')}, and has ${count(frameEnd - at)}.`,
      );
      segments.add(Piece.CutFrame, frameEnd);
      return false;
    }
    // Where files were joined, one can stand in midstream. Its side information is zeros.
    const mayBeInfo = !continuing || (length > 12 && bytes.i32(at + 6) === 0);
    const info = mayBeInfo ? findInfoHeader(bytes, header, at, frameEnd) : undefined;
    if (info) {
      this.checkInfoCount();
      this.info = { ...info, framesBefore: this.frames };
      segments.add(Piece.InfoFrame, frameEnd);
      return true;
    }
    if (header.hasCrc && header.layer === 3) this.checkCrc(header, at, frameEnd);
    if (!this.lastAudio || !agree(header, this.lastAudio)) this.startRun(header, at);
    if (this.frames === 0) this.firstFrameSegment = segments.count;
    this.lastFrameSegment = segments.count;
    this.audioBytes += length;
    segments.add(this.frames++, frameEnd);
    return true;
  }

  get seconds(): number {
    const run = this.runs.at(-1);
    return run ? run.startSeconds + (this.frames - run.firstFrame) * run.frameSeconds : 0;
  }

  private startRun(header: Header, at: number): void {
    const before = this.lastAudio?.sampleRate;
    if (before && before !== header.sampleRate) {
      this.problems.warn(at, `The sample rate changes from ${count(before)} Hz to ${count(header.sampleRate)} Hz.`);
    }
    this.runs.push({
      firstFrame: this.frames,
      startSeconds: this.seconds,
      frameSeconds: header.samples / header.sampleRate,
    });
    this.sampleRates.add(header.sampleRate);
    this.lastAudio = header;
  }

  private checkCrc(header: Header, at: number, end: number): void {
    const sideLength = sideInfoLength(header, this.bytes.i32(at, false));
    if (at + 6 + sideLength > end) return;
    const [stored, computed] = [this.bytes.u16(at + 4, false), layer3Crc(this.bytes, at, sideLength)];
    if (stored !== computed)
      this.problems.warn(at + 4, `The frame's CRC is ${hex(stored, 4)}, but its bytes give ${hex(computed, 4)}.`);
  }

  private checkInfoCount(): void {
    if (!this.info?.frames) return;
    const { kind, frames, framesBefore } = this.info;
    const found = this.frames - framesBefore;
    // Encoders differ on whether the header's own frame counts.
    if (frames.value === found || frames.value === found + 1) return;
    this.problems.warn(
      frames.offset,
      `The ${kind} header counts ${plural(frames.value, 'frame')}, but there are ${count(found)}.`,
    );
  }

  private addJunk(end: number): void {
    const at = this.segments.end;
    const zeros = this.bytes.isZero(at, end);
    this.problems.warn(at, `${zeros ? 'Zeros' : 'Junk'}: ${plural(end - at, 'byte')} outside any frame or tag.`);
    this.segments.add(zeros ? Piece.Zeros : Piece.Junk, end);
  }

  private addTag(location: TagLocation): void {
    const kind = TAG_KINDS.indexOf(location.kind);
    const tag = readTag(this.bytes, location);
    for (const { severity, offset, message } of tag.problems)
      this.problems[severity === 'error' ? 'error' : 'warn'](offset, message);
    for (const [known, text] of [
      [this.titles, tag.title],
      [this.artists, tag.artist],
    ] as const) {
      if (text?.trim() && (tag.isUpdate || !known[kind])) known[kind] = text.trim();
    }
    this.tagNames.add(tag.name);
    this.segments.add(Piece.FirstTag - kind, endOf(location));
  }
}
