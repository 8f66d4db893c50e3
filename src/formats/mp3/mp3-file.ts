import type { Bytes } from '../../bytes/bytes';
import { lastAtMost } from '../../bytes/columns';
import { decodeText, type Encoding, ENCODING_NAMES } from '../../bytes/encodings';
import { clock, count, plural } from '../../bytes/format';
import type { Task } from '../../bytes/task';
import { describe } from '../../decode/fields';
import { titleOf } from '../../decode/file-types';
import { type Children, gap, group, listOf, type Node, withEndsInView } from '../../decode/node';
import { Problems } from '../../decode/problems';
import type { Input } from '../format';
import { frameFields } from './frame';
import { FrameIndex, SegmentKind } from './frame-index';
import {
  BYTES_PER_KILOBIT,
  channelsOf,
  type Header,
  headerOf,
  kbpsOf,
  LAYER_NAMES,
  modeOf,
  MODES,
  type MpegVersion,
} from './header';
import { findInfoHeader } from './info-frame';
import { riffChunks } from './riff';
import { TAG_KINDS } from './tag-locations';
import { readTag } from './tags';

type FactTexts = Partial<
  Record<'title' | 'artist' | 'audio' | 'sampleRate' | 'bitRate' | 'duration' | 'gapless' | 'encoder', string>
>;

export interface Mp3Facts {
  sampleRate?: number;
  channels?: number;
  mpegVersion?: MpegVersion;
  layer?: number;
  sampleRates: number[];
  audioFrames: number;
  firstAudioFrameOffset?: number;
  seconds: number;
  samples: number;
  title?: string;
  artist?: string;
}

const FRAMES_IN_VIEW = 5;
/** iTunes' count of samples may be off by two frames. */
const MAX_ITUNES_ERROR = 2 * 1152;
/** LAME's name is looked for in this much of the end of the audio. */
const SIGNATURE_SEARCH_BYTES = 1 << 12;

/** The frames and tags of a file, as an index and as nodes. */
export class Mp3File {
  readonly problems = new Problems();
  readonly frames: FrameIndex;
  readonly bytes: Bytes;
  /** A tag is read whole, and its rows are asked for again and again. */
  private lastTag?: Node;

  constructor({ bytes, codePage }: Input) {
    this.bytes = bytes;
    this.frames = new FrameIndex(bytes, this.problems, codePage);
  }

  get title(): string {
    const layer = this.firstHeader()?.layer ?? 3;
    const { frames, otherFormat } = this.frames;
    return otherFormat && frames === 0 ? titleOf(otherFormat) : `MP${layer}`;
  }

  get frontier(): number {
    return this.frames.segments.end;
  }

  get container(): string | undefined {
    return this.frames.isRiff ? 'riff' : undefined;
  }

  get suggestedCodePage(): Encoding | undefined {
    return this.frames.tags.likelyCodePage;
  }

  index(): Task<void> {
    return this.frames.build();
  }

  verify(maxBytes: number): Task<void> {
    return this.frames.checks.verify(maxBytes);
  }

  root(): Children {
    const { segments, firstFrameSegment, lastFrameSegment } = this.frames;
    const all = segments.children((segment) => this.segmentNode(segment));
    return firstFrameSegment < 0
      ? all
      : withEndsInView(all, firstFrameSegment + FRAMES_IN_VIEW, segments.count - 1 - lastFrameSegment, FRAMES_IN_VIEW);
  }

  /** When the audio frame with this number starts. */
  secondsAt(frame: number): number {
    const { runs } = this.frames;
    const run = runs[lastAtMost(runs.length, (i) => runs[i].firstFrame, frame)];
    return run.startSeconds + (frame - run.firstFrame) * run.frameSeconds;
  }

  headerIn(segment: number): Header {
    const header = headerOf(this.bytes.i32(this.frames.segments.startOf(segment), false));
    if (!header) throw new Error('The file has changed since it was indexed.');
    return header;
  }

  segmentNode(segment: number): Node {
    const { bytes } = this;
    const { segments } = this.frames;
    const piece = segments.tag(segment);
    const offset = segments.startOf(segment);
    const end = segments.endOf(segment);
    if (piece <= SegmentKind.FirstTag) {
      if (this.lastTag?.offset !== offset) {
        const location = { kind: TAG_KINDS[SegmentKind.FirstTag - piece], offset, length: end - offset };
        this.lastTag = readTag(bytes, location, this.frames.tags.codePage).node;
      }
      return this.lastTag;
    }
    switch (piece) {
      case SegmentKind.Junk:
        return gap('Junk', offset, end, 'Neither a frame nor a tag; players skip it');
      case SegmentKind.Zeros:
        return gap('Zeros', offset, end, 'Neither a frame nor a tag; players skip it');
      case SegmentKind.OtherFormat:
        return gap(
          titleOf(this.frames.otherFormat ?? { name: 'Other data' }),
          offset,
          end,
          'ByteLens does not decode this format',
        );
      case SegmentKind.Riff:
        return group('RIFF chunks', describe(bytes, offset, end, riffChunks), {
          meaning: 'The WAVE file around the audio',
        });
    }
    const header = this.headerIn(segment);
    const info = piece === SegmentKind.InfoFrame ? findInfoHeader(bytes, header, offset, end) : undefined;
    const coding = `${kbpsOf(header, end - offset)} kbit/s · ${count(header.sampleRate)} Hz · ${MODES[modeOf(bytes.i32(offset, false))]}`;
    let name = 'Cut frame';
    let shown = coding;
    if (piece >= 0) {
      name = `Frame ${piece + 1}`;
      shown = `${clock(this.secondsAt(piece))} · ${coding}`;
    } else if (info) {
      name = `${info.kind} frame`;
      shown = 'no audio';
    }
    return {
      name,
      offset,
      length: end - offset,
      role: piece >= 0 ? 'payload' : 'framing',
      type: `MPEG ${header.version} layer ${LAYER_NAMES[header.layer]}`,
      shown,
      children: () => listOf(describe(bytes, offset, end, (f) => frameFields(f, header, info))),
    };
  }

  facts(): Mp3Facts {
    const { frames } = this;
    const header = this.firstHeader();
    const offset = header && frames.segments.startOf(frames.firstFrameSegment);
    return {
      sampleRate: header?.sampleRate,
      channels: offset === undefined ? undefined : channelsOf(this.bytes.i32(offset, false)),
      mpegVersion: header?.version,
      layer: header?.layer,
      sampleRates: [...frames.sampleRates],
      audioFrames: frames.frames,
      firstAudioFrameOffset: offset,
      seconds: Number(frames.seconds.toFixed(6)),
      samples: this.gaplessSamples() ?? frames.checks.samples,
      title: frames.tags.title.best,
      artist: frames.tags.artist.best,
    };
  }

  summary(): [string, string][] {
    const texts = this.texts();
    const { tags, checks } = this.frames;
    const rows: [string, string | undefined][] = [
      ['Title', texts.title],
      ['Artist', texts.artist],
      ['Audio', texts.audio],
      ['Sample rate', texts.sampleRate],
      ['Bit rate', texts.bitRate],
      ['Duration', texts.duration],
      ['Gapless', texts.gapless],
      ['Encoder', texts.encoder],
      ['Music CRC', checks.musicCrcState],
      ['Tags', [...tags.names].join(', ')],
      ['Code page', tags.codePage && `${ENCODING_NAMES[tags.codePage]}, as chosen`],
      ['Chapters', tags.chapters.length > 0 ? count(tags.chapters.length) : undefined],
    ];
    return rows.flatMap(([label, value]) => (value ? [[label, value]] : []));
  }

  /** The same facts as a few lines, of which the first names the song. */
  captions(): string[] {
    const { title, artist, audio, sampleRate, encoder, duration, bitRate, gapless } = this.texts();
    const joined = (separator: string, ...texts: (string | undefined)[]): string =>
      texts.filter(Boolean).join(separator);
    return [
      joined(' – ', title, artist) || 'No title',
      joined(' · ', audio, sampleRate, encoder),
      joined(' · ', duration, bitRate),
      ...(gapless ? [`Gapless: ${gapless}`] : []),
    ];
  }

  private texts(): FactTexts {
    const { title, artist, mpegVersion, layer, channels, sampleRates, audioFrames, seconds } = this.facts();
    if (!layer) return { title, artist, audio: 'no MPEG frames' };
    const samples = sampleRates.length === 1 ? this.gaplessSamples() : undefined;
    return {
      title,
      artist,
      audio: `MPEG ${mpegVersion} layer ${LAYER_NAMES[layer]}, ${channels === 1 ? 'mono' : '2 channels'}`,
      sampleRate: sampleRates.map((rate) => `${count(rate)} Hz`).join(', '),
      bitRate: this.bitRate(seconds),
      duration: `${clock(seconds)}, ${plural(audioFrames, 'frame')}`,
      gapless: samples === undefined ? undefined : `${clock(samples / sampleRates[0])}, ${plural(samples, 'sample')}`,
      encoder: this.encoder(),
    };
  }

  /** Absent where nothing gives the encoder's delay and padding. */
  private gaplessSamples(): number | undefined {
    const { checks } = this.frames;
    const { gapless } = this.frames.tags;
    if (checks.firstInfo?.lame) return checks.samples;
    // iTunes' figures stay in the tag when a file is cut or joined, and then no longer add up.
    const unexplained = gapless ? checks.samples - gapless.delay - gapless.samples - gapless.padding : Infinity;
    return Math.abs(unexplained) <= MAX_ITUNES_ERROR ? gapless?.samples : undefined;
  }

  private bitRate(seconds: number): string {
    const { checks, audioBytes } = this.frames;
    const average = Math.round(audioBytes / BYTES_PER_KILOBIT / seconds);
    if (checks.varyingAt === undefined) return `${this.firstHeader()?.kbps || average} kbit/s CBR`;
    return `${average} kbit/s on average, ${checks.firstInfo?.lame?.isAbr ? 'ABR' : 'VBR'}`;
  }

  /** Even with no info frame, LAME writes its name into the spare bytes of its last frames. */
  private encoder(): string | undefined {
    const { checks, segments, lastFrameSegment } = this.frames;
    const { encoder } = this.frames.tags;
    const named = checks.firstInfo?.encoder;
    if (named) return named;
    const end = segments.endOf(lastFrameSegment);
    const tail = decodeText(
      this.bytes.peek(Math.max(0, end - SIGNATURE_SEARCH_BYTES), Math.min(end, SIGNATURE_SEARCH_BYTES)),
      'latin1',
    );
    return /LAME\d\.\d+(?:\.\d)?/.exec(tail)?.[0] ?? (encoder && `${encoder}, by the tag`);
  }

  private firstHeader(): Header | undefined {
    return this.frames.frames > 0 ? this.headerIn(this.frames.firstFrameSegment) : undefined;
  }
}
