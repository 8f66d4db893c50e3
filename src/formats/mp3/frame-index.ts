// The index pass: cuts the file into segments that are tags, frames or junk, in one sweep from the front.
import type { Bytes } from '../../bytes/bytes';
import type { Encoding } from '../../bytes/encodings';
import { clock, count, plural } from '../../bytes/format';
import { endOf } from '../../bytes/span';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { type FileType, otherFileType } from '../../decode/file-types';
import { listOf } from '../../decode/node';
import type { Problems } from '../../decode/problems';
import { Segments } from '../../decode/segments';
import { stepsTo } from '../../decode/walk';
import { AudioChecks } from './audio-checks';
import { agree, type Header, HEADER_LENGTH } from './header';
import { findInfoHeader } from './info-frame';
import { type RiffAudio, riffAudio, riffTags } from './riff';
import { FrameFinder } from './sync';
import { apeEndingIn, TAG_KINDS, tagAt, type TagLocation, trailingTags } from './tag-locations';
import { TagSummary } from './tag-summary';
import { readTag } from './tags';

/** A tagger may leave this many zeros between its tag and the signature of what follows. */
const MAX_LEADING_ZEROS = 0x10000;
/** The search for audio inside an oversized tag cannot nextPause, so it is bounded. */
const MAX_SWALLOWED_SEARCH = 32 * BYTES_PER_STEP;
/** Four bytes from here are side information, whether or not the frame has a CRC. */
const SIDE_INFO_PROBE = 6;
/** A frame no longer than this has no room for a Xing, Info or VBRI header. */
const MAX_TINY_FRAME = 12;

/** What `Segments.tag` gives for a segment that is no audio frame. For an audio frame it gives the number, from 0. */
export const enum SegmentKind {
  InfoFrame = -1,
  CutFrame = -2,
  Junk = -3,
  Zeros = -4,
  Riff = -5,
  OtherFormat = -6,
  /** A tag is `FirstTag` less its index in TAG_KINDS. */
  FirstTag = -10,
}

/** A stretch of frames that all last equally long. */
export interface Run {
  firstFrame: number;
  startSeconds: number;
  frameSeconds: number;
}

export class FrameIndex {
  readonly segments = new Segments();
  readonly runs: Run[] = [];
  readonly sampleRates = new Set<number>();
  readonly tags: TagSummary;
  readonly checks: AudioChecks;
  frames = 0;
  audioBytes = 0;
  firstFrameSegment = -1;
  lastFrameSegment = -1;
  isRiff = false;
  /** What stands where audio should: all of it, or a picture before it. */
  otherFormat?: FileType;
  private lastAudio?: Header;
  private tagBytes = 0;

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
    codePage?: Encoding,
  ) {
    this.tags = new TagSummary(problems, codePage);
    this.checks = new AudioChecks(bytes, problems);
  }

  *build(): Task<void> {
    const { bytes, segments } = this;
    yield* this.addLeadingTags();
    const riff = riffAudio(bytes, segments.end);
    if (riff) this.addRiffHead(riff);
    const trailing = trailingTags(bytes, segments.end, bytes.length);
    const end = trailing[0]?.offset ?? bytes.length;
    yield* this.addOtherFormat(end);
    if (segments.end < end) {
      const audioEnd = Math.min(end, riff ? endOf(riff) : end);
      const tagsInChunk = audioEnd < end ? trailingTags(bytes, segments.end, audioEnd) : [];
      yield* this.addAudio(tagsInChunk[0]?.offset ?? audioEnd);
      tagsInChunk.forEach((tag) => this.addTag(tag));
      this.addRiffTail(end);
    }
    trailing.forEach((tag) => this.addTag(tag));
    this.checks.finish(this.tagBytes);
    if (this.frames === 0 && this.tags.names.size === 0)
      this.problems.error(0, 'This data holds no whole MPEG audio frame and no tag.');
  }

  private *addLeadingTags(): Task<void> {
    const { bytes, segments } = this;
    for (;;) {
      const tag = tagAt(bytes, segments.end, bytes.length);
      if (tag?.kind !== 'ID3v2') return;
      this.addTag(this.withoutSwallowedAudio(tag));
      yield progress('Indexing', segments.end, bytes.length);
    }
  }

  private addRiffHead(riff: RiffAudio): void {
    this.segments.add(SegmentKind.Riff, riff.offset);
    this.isRiff = true;
    const sizeOffset = riff.offset - 4;
    if (riff.isMislabelled)
      this.problems.warn(
        0,
        'The WAVE header does not say that this is MPEG audio. A player that believes it plays loud noise.',
      );
    if (riff.declaredLength !== undefined)
      this.problems.warn(
        sizeOffset,
        `The data chunk declares ${plural(riff.declaredLength, 'byte')}, but the audio goes on. A player that believes it stops early.`,
      );
    if (endOf(riff) > this.bytes.length) {
      this.problems.error(
        sizeOffset,
        `Cut short: the data chunk needs ${plural(riff.length, 'byte')}, and has ${count(this.bytes.length - riff.offset)}.`,
      );
    }
  }

  /** Taggers put ID3 before other audio too, and some leave a picture between the tag and the frames. */
  private *addOtherFormat(end: number): Task<void> {
    const { bytes, segments, problems } = this;
    const start = segments.end;
    let content = start;
    while (content > 0 && content < Math.min(end, start + MAX_LEADING_ZEROS) && bytes.u8(content) === 0) content++;
    const type = start < end ? (otherFileType(bytes, start) ?? otherFileType(bytes, content)) : undefined;
    if (!type) return;
    this.otherFormat = type;
    const finder = new FrameFinder(bytes, end);
    const frame = type.isMedia ? end : yield* finder.startOfAudio(start);
    const audio = frame < end ? finder.nextTag(start + 1, frame) : end;
    if (audio === end) problems.warn(start, `This is ${type.name}, not MP3.`);
    else
      problems.warn(
        start,
        `Before the audio: ${plural(audio - start, 'byte')} that start as ${type.name}. Some players give up here.`,
      );
    segments.add(SegmentKind.OtherFormat, audio);
  }

  /** A tag whose size passes the end of the file ends where its frames give way to audio. */
  private withoutSwallowedAudio(tag: TagLocation): TagLocation {
    const { bytes } = this;
    if (endOf(tag) < bytes.length) return tag;
    // The audio can only be in what the tag's reader has left undecoded at its end.
    const steps = stepsTo(listOf([readTag(bytes, tag).node]), bytes.length - 1);
    const undecoded = steps.length === 2 && steps[1].node.role === 'other' ? steps[1].node.offset : bytes.length;
    const searchEnd = Math.min(bytes.length, undecoded + MAX_SWALLOWED_SEARCH);
    const audio = new FrameFinder(bytes, bytes.length).nextFrame(undecoded, searchEnd);
    return audio < searchEnd ? { ...tag, length: audio - tag.offset } : tag;
  }

  /** Chunks after the audio may hold a tag. */
  private addRiffTail(end: number): void {
    const { bytes, segments } = this;
    for (const start of riffTags(bytes, segments.end, end)) {
      const tag = tagAt(bytes, start, end);
      if (!tag || start <= segments.end) continue;
      segments.add(SegmentKind.Riff, start);
      this.addTag(tag);
    }
    if (segments.end < end) segments.add(SegmentKind.Riff, end);
  }

  private *addAudio(end: number): Task<void> {
    const { bytes, segments } = this;
    const finder = new FrameFinder(bytes, end);
    let previous: Header | undefined;
    let nextPause = 0;
    while (segments.end < end) {
      const at = segments.end;
      if (at >= nextPause) {
        nextPause = at + BYTES_PER_STEP;
        yield progress('Indexing', at, bytes.length);
      }
      const header = finder.headerAt(at);
      const continuing = !!header && !!previous && agree(header, previous);
      const length = header ? finder.lengthAt(at, header, continuing) : 0;
      if (header && length > 0 && (continuing || finder.trusts(at))) {
        const isWhole = this.addFrame(finder, header, length, end, continuing);
        previous = isWhole ? header : undefined;
        continue;
      }
      previous = undefined;
      const tag = tagAt(bytes, at, end);
      if (tag) this.addTag(tag);
      else yield* this.addJunkAndStrays(finder, yield* finder.endOfJunk(at + 1), end);
    }
  }

  /** Up to `to` no frame is trusted by itself. Strays, which match the audio before or after, are kept all the same. */
  private *addJunkAndStrays(finder: FrameFinder, to: number, end: number): Task<void> {
    const { segments } = this;
    const following = finder.headerAt(to) ? to : undefined;
    const first = this.isAudioExpected ? finder.headerAt(segments.end) : undefined;
    // Nothing of a stream comes before its Xing frame.
    if (this.frames === 0 && finder.opensStream(to)) {
      this.addJunk(to);
      return;
    }
    if (first?.kbps) {
      // Where audio is expected and there is none later to compare with, a frame must lead to a header or to the end.
      const frameEnd = segments.end + first.length;
      const leadsOn = frameEnd >= end || finder.headerAt(frameEnd) !== undefined;
      const isFrame = following ? finder.isStray(following, segments.end, to, true) : leadsOn;
      if (isFrame) this.addStrays(finder, first, to, end);
    }
    while (segments.end < to) {
      const model = this.frames > 0 ? segments.startOf(this.lastFrameSegment) : following;
      const strays = model === undefined ? to : yield* finder.startOfStrays(model, segments.end, to);
      if (strays > segments.end) this.addJunk(strays);
      const header = strays < to ? finder.headerAt(strays) : undefined;
      if (header) this.addStrays(finder, header, to, end);
    }
  }

  /** At the start of the file, and after a tag or a RIFF header. */
  private get isAudioExpected(): boolean {
    const { segments } = this;
    const last = segments.count > 0 ? segments.tag(segments.count - 1) : SegmentKind.FirstTag;
    return last <= SegmentKind.FirstTag || last === SegmentKind.Riff;
  }

  private addStrays(finder: FrameFinder, first: Header, to: number, end: number): void {
    const { segments } = this;
    let header: Header | undefined = first;
    while (header && agree(header, first) && segments.end < to) {
      const isWhole = this.addFrame(finder, header, header.length, end, false);
      if (!isWhole) return;
      header = finder.headerAt(segments.end);
    }
  }

  /** Returns whether the frame is whole. */
  private addFrame(finder: FrameFinder, header: Header, length: number, end: number, continuing: boolean): boolean {
    const { bytes, segments } = this;
    const at = segments.end;
    let frameEnd = Math.min(at + length, end);
    if (frameEnd < end && header.kbps > 0 && !finder.headerAt(frameEnd) && !tagAt(bytes, frameEnd, end)) {
      // Where bytes were lost, the next frame or tag starts inside this one.
      const inside = finder.nextFrame(at + HEADER_LENGTH, frameEnd);
      const next = finder.headerAt(inside);
      frameEnd = finder.nextTag(at + HEADER_LENGTH, next && agree(next, header) ? inside : frameEnd);
    }
    if (frameEnd < at + length) {
      this.problems.error(
        at,
        `Cut short: this frame needs ${plural(length, 'byte')}, and has ${count(frameEnd - at)}.`,
      );
      segments.add(SegmentKind.CutFrame, frameEnd);
      return false;
    }
    // Where files were joined, an info frame can stand in midstream. Its side information is zeros.
    const mayBeInfo = !continuing || (length > MAX_TINY_FRAME && bytes.i32(at + SIDE_INFO_PROBE) === 0);
    const info = mayBeInfo ? findInfoHeader(bytes, header, at, frameEnd) : undefined;
    if (info) {
      this.checks.addInfo(info, length, this.tagBytes);
      segments.add(SegmentKind.InfoFrame, frameEnd);
      return true;
    }
    this.checks.addFrame(header, bytes.i32(at, false), at, frameEnd);
    if (!this.lastAudio || !agree(header, this.lastAudio)) this.startRun(header);
    if (this.frames === 0) this.firstFrameSegment = segments.count;
    this.lastFrameSegment = segments.count;
    this.audioBytes += length;
    segments.add(this.frames, frameEnd);
    this.frames++;
    return true;
  }

  get seconds(): number {
    const run = this.runs.at(-1);
    return run ? run.startSeconds + (this.frames - run.firstFrame) * run.frameSeconds : 0;
  }

  private startRun(header: Header): void {
    this.runs.push({
      firstFrame: this.frames,
      startSeconds: this.seconds,
      frameSeconds: header.samples / header.sampleRate,
    });
    this.sampleRates.add(header.sampleRate);
    this.lastAudio = header;
  }

  /** An APE tag with no header shows itself only at its end. */
  private addJunk(end: number): void {
    for (;;) {
      const tag = apeEndingIn(this.bytes, this.segments.end, end);
      if (!tag) break;
      this.addPlainJunk(tag.offset);
      this.addTag(tag);
    }
    this.addPlainJunk(end);
  }

  private addPlainJunk(end: number): void {
    const at = this.segments.end;
    if (at === end) return;
    const zeros = this.bytes.isZero(at, end);
    const where = this.seconds > 0 ? `, after ${clock(this.seconds, 1)} of audio` : '';
    this.problems.warn(
      at,
      `${zeros ? 'Zeros' : 'Junk'}: ${plural(end - at, 'byte')} outside any frame or tag${where}.`,
    );
    this.segments.add(zeros ? SegmentKind.Zeros : SegmentKind.Junk, end);
  }

  private addTag(location: TagLocation): void {
    const kind = TAG_KINDS.indexOf(location.kind);
    const tag = readTag(this.bytes, location, this.tags.codePage);
    this.tags.add(location, tag);
    if (tag.isLevelled) this.checks.isLevelled = true;
    this.tagBytes += location.length;
    this.segments.add(SegmentKind.FirstTag - kind, endOf(location));
  }
}
