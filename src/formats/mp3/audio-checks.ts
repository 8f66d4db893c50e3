import type { Bytes } from '../../bytes/bytes';
import { byteSize, clock, count, hex, plural } from '../../bytes/format';
import type { Task } from '../../bytes/task';
import type { Problems } from '../../decode/problems';
import { frameCrc, musicCrc } from './crc';
import { afterHeader, BYTES_PER_KILOBIT, channelsOf, type Header, HEADER_LENGTH, LAYER_NAMES } from './header';
import type { InfoHeader, LameTag } from './info-frame';
import { mainDataBegin } from './side-info';
import { ID3V1_LENGTH } from './tag-locations';

/** A layer III decoder's filters put out this many samples before the first true one. */
const DECODER_DELAY = 529;
/** Shorter durations are shown with tenths of a second. */
const MIN_WHOLE_SECONDS = 10;

/** The frames that one Xing, Info or VBRI header speaks for, or those before any. */
interface Section {
  info?: InfoHeader;
  /** Where its first audio frame starts, and where its last ends. */
  start: number;
  end: number;
  frames: number;
  bytes: number;
  samples: number;
  /** The length of the header's own frame, and of all tags before it. */
  infoBytes: number;
  tagBytes: number;
}

/** A range of audio whose CRC is in a LAME tag. */
interface MusicCheck {
  from: number;
  to: number;
  lame: LameTag;
}

/** Follows the audio frame by frame, and warns of what a listener would notice. */
export class AudioChecks {
  firstInfo?: InfoHeader;
  /** Where the bit rate first changes. */
  varyingAt?: number;
  /** The samples in one channel, less the encoder's delay and padding. */
  samples = 0;
  /** MP3Gain has changed the gain of every frame. */
  isLevelled = false;
  private section = newSection(0);
  private last?: Header;
  private lastChannels = 0;
  private firstKbps = 0;
  private allBytes = 0;
  private allSeconds = 0;
  private readonly unchecked: MusicCheck[] = [];
  private musicResult?: 'correct' | 'wrong';

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
  ) {}

  /** What is known of LAME's CRC of the audio. */
  get musicCrcState(): string | undefined {
    if (this.isLevelled && this.firstInfo?.lame) return 'not checked, since MP3Gain has changed the audio';
    const left = this.unchecked.reduce((sum, { from, to }) => sum + to - from, 0);
    return left > 0 ? `not checked yet: "info --verify" reads the ${byteSize(left)} that it covers` : this.musicResult;
  }

  addInfo(info: InfoHeader, length: number, tagBytes: number): void {
    this.closeSection(tagBytes);
    this.section = newSection(tagBytes, info, length);
    this.firstInfo ??= info;
    const crc = info.lame?.tagCrc;
    if (!crc || crc.value === 0 || crc.value === crc.computed) return;
    this.problems.warn(
      crc.offset,
      `The LAME tag's CRC is ${hex(crc.value, 4)}, but its bytes give ${hex(crc.computed, 4)}. Some players then ignore its gapless and ReplayGain values.`,
    );
  }

  addFrame(header: Header, word: number, at: number, end: number): void {
    const { section, last } = this;
    if (header.hasCrc) this.checkCrc(header, at, end);
    if (!last) this.checkFirst(header, at);
    else if (header !== last || channelsOf(word) !== this.lastChannels)
      this.checkChange(last, header, channelsOf(word), at);
    this.last = header;
    this.lastChannels = channelsOf(word);
    if (section.frames === 0) section.start = at;
    section.frames++;
    section.end = end;
    section.bytes += end - at;
    section.samples += header.samples;
    this.allSeconds += header.samples / header.sampleRate;
  }

  finish(tagBytes: number): void {
    this.closeSection(tagBytes);
    if (this.varyingAt === undefined || this.firstInfo?.frames?.value) return;
    const lack = this.firstInfo
      ? `the ${this.firstInfo.kind} header has no count of frames`
      : 'there is no Xing or VBRI header';
    const shown = (seconds: number): string => clock(seconds, seconds < MIN_WHOLE_SECONDS ? 1 : 0);
    const guessed = shown(this.allBytes / BYTES_PER_KILOBIT / this.firstKbps);
    const real = shown(this.allSeconds);
    const length = guessed === real ? '' : `: one that goes by the first frame shows ${guessed} for ${real}`;
    this.problems.warn(
      this.varyingAt,
      `The bit rate varies, but ${lack}. Players misjudge the length and seek to the wrong place${length}.`,
    );
  }

  /** Checks LAME's CRC of the audio, unless that would read more than `maxBytes`. */
  *verify(maxBytes: number): Task<void> {
    const { unchecked } = this;
    let budget = maxBytes;
    while (unchecked.length > 0 && !this.isLevelled) {
      const { from, to, lame } = unchecked[0];
      budget -= to - from;
      if (budget < 0) return;
      const computed = yield* musicCrc(this.bytes, from, to);
      if (computed === lame.musicCrc.value) this.musicResult ??= 'correct';
      else {
        this.musicResult = 'wrong';
        this.problems.warn(
          lame.musicCrc.offset,
          `The LAME tag's CRC of the audio is ${hex(lame.musicCrc.value, 4)}, but the audio gives ${hex(computed, 4)}. It has changed since it was encoded: by damage, which may be heard as a click, or by a tool that sets its volume.`,
        );
      }
      unchecked.shift();
    }
  }

  private checkFirst(header: Header, at: number): void {
    this.firstKbps = header.kbps;
    const missing = header.layer === 3 ? mainDataBegin(this.bytes, header, at) : 0;
    if (missing === 0) return;
    this.problems.warn(
      afterHeader(header, at),
      `The first frame needs ${plural(missing, 'byte')} from the bit reservoir of earlier frames, and there are none: the file was cut out of a longer one. Players skip that frame or play a click.`,
    );
  }

  private checkChange(last: Header, header: Header, channels: number, at: number): void {
    const warn = (change: string, effect: string): void => this.problems.warn(at, `${change}. ${effect}`);
    if (last.sampleRate !== header.sampleRate) {
      const change = `The sample rate changes from ${count(last.sampleRate)} Hz to ${count(header.sampleRate)} Hz`;
      warn(change, 'Some players stop here, or go on at the wrong pitch.');
    }
    if (last.layer !== header.layer)
      warn(
        `The layer changes from ${LAYER_NAMES[last.layer]} to ${LAYER_NAMES[header.layer]}`,
        'Many players stop here, or skip what follows.',
      );
    if (channels !== this.lastChannels)
      warn(
        `The audio changes from ${channels === 1 ? 'stereo to mono' : 'mono to stereo'}`,
        'Some players stop here, or go on at the wrong speed.',
      );
    if (last.kbps !== header.kbps && last.kbps > 0 && header.kbps > 0) this.varyingAt ??= at;
  }

  private checkCrc(header: Header, at: number, end: number): void {
    const computed = frameCrc(this.bytes, header, at, end);
    if (computed === undefined) return;
    const stored = this.bytes.u16(at + HEADER_LENGTH, false);
    if (computed === stored) return;
    this.problems.warn(
      at + HEADER_LENGTH,
      `The frame's CRC is ${hex(stored, 4)}, but its bytes give ${hex(computed, 4)}. A player that checks it mutes the frame.`,
    );
  }

  private closeSection(tagBytes: number): void {
    const { section } = this;
    const { info, frames, start, end } = section;
    this.allBytes += section.bytes;
    this.samples += gaplessSamples(section);
    if (!info) return;
    const countsHold = this.checkCounts(section, info, tagBytes - section.tagBytes);
    if (!countsHold || !info.lame || frames === 0) return;
    const { lame } = info;
    const isWhole = info.frame + lame.musicLength === end && end - start === section.bytes;
    if (isWhole && lame.musicCrc.value !== 0 && !lame.followsTrack) this.unchecked.push({ from: start, to: end, lame });
  }

  /** Compares the header's counts of frames and bytes with the audio. Returns whether they hold. */
  private checkCounts(
    section: Section,
    { kind, frames, bytes, frame, encoder, lame }: InfoHeader,
    tagsAfter: number,
  ): boolean {
    // Encoders differ on whether the header's own frame counts, and whether the tags do.
    if (frames?.value && frames.value !== section.frames && frames.value !== section.frames + 1) {
      const message = `The ${kind} header counts ${plural(frames.value, 'frame')}, but there are ${count(section.frames)}. Players show the wrong length.`;
      this.problems.warn(frames.offset, message);
      return false;
    }
    if (!bytes?.value || section.frames === 0) return true;
    const whole = section.end - frame;
    const audioLengths = [whole, section.bytes, section.bytes + section.infoBytes];
    const tagLengths = [0, tagsAfter, ID3V1_LENGTH].flatMap((after) => [after, after + section.tagBytes]);
    if (audioLengths.some((length) => tagLengths.includes(bytes.value - length))) return true;
    // Until 3.99 LAME also counted the tags that it wrote, and those may have been edited since.
    if (/^LAME3\.9/.test(encoder ?? '') && lame?.musicLength === whole && bytes.value > whole) return true;
    const effect = bytes.value > whole ? 'The end may be missing, and seeking' : 'Seeking';
    this.problems.warn(
      bytes.offset,
      `The ${kind} header gives the audio ${plural(bytes.value, 'byte')}, but it has ${count(whole)}. ${effect} lands in the wrong place.`,
    );
    return false;
  }
}

function newSection(tagBytes: number, info?: InfoHeader, infoBytes = 0): Section {
  return { info, start: 0, end: 0, frames: 0, bytes: 0, samples: 0, infoBytes, tagBytes };
}

function gaplessSamples({ info, frames, samples }: Section): number {
  if (!info?.lame || frames === 0) return samples;
  const { delay, padding } = info.lame;
  // A file that is cut short has lost some or all of its padding. The decoder's delay is lost at the end regardless.
  const lost = (Math.max(frames, info.frames?.value ?? 0) - frames) * (samples / frames);
  return Math.max(0, samples - delay - Math.max(DECODER_DELAY, padding - lost));
}
