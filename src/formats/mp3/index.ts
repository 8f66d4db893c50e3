// MPEG audio of layers I to III, with its tags.
import { Bytes } from '../../bytes/bytes';
import { completed, type Task } from '../../bytes/task';
import { sniffText } from '../../decode/text-sniffing';
import { DataSize } from '../../size/data/data-size';
import type { SizeProvider } from '../../size/provider';
import {
  type Audio,
  Confidence,
  type DataContext,
  type DecodedData,
  type Decoding,
  type Format,
  type Input,
  isNamedAs,
  type Verdict,
} from '../format';
import { clipFrom, secondsFrom, timelineOf } from './audio';
import { mp3Data } from './data';
import { Mp3File } from './mp3-file';
import { riffAudio } from './riff';
import { mp3Parts } from './size';
import { FrameFinder } from './sync';
import { isBelievableV1, tagAt, type TagLocation, trailingTags } from './tag-locations';

export const mp3: Format = {
  id: 'mp3',
  title: 'MP3',
  choice: {
    description: 'MPEG audio and its tags',
    withOption: {
      option: 'codePage',
      label: 'MP3 with tags in a code page…',
      description: 'for text that shows garbled',
    },
  },
  extensions: ['.mp3', '.mp2', '.mp1', '.mpa', '.mpga'],
  isAudio: true,
  recognizes,
  probe,
  open: (input) => new Mp3Decoding(input),
};

/** Of a tag, of RIFF and of a frame. An archive may have millions of values to look at. */
const FIRST_BYTES = [0x49, 0x52, 0xff];

function recognizes(bytes: Bytes): boolean {
  if (bytes.length === 0 || !FIRST_BYTES.includes(bytes.u8(0))) return false;
  if (tagAt(bytes, 0, bytes.length)?.kind === 'ID3v2' || riffAudio(bytes, 0)) return true;
  // UTF-16's byte-order mark is also the start of a layer I header.
  return new FrameFinder(bytes, bytes.length).trusts(0) && !(bytes.matches(0, '\xff\xfe') && sniffText(bytes));
}

function* probe({ bytes, fileType, name }: Input, toBeat: Confidence): Task<Verdict | undefined> {
  if (fileType && !fileType.mayHold?.includes('audio')) return undefined;
  const isNamed = !fileType && isNamedAs(mp3, name);
  const confidence = fileType || isNamed ? Confidence.Strong : Confidence.Fair;
  if (confidence <= toBeat) return undefined;
  if (trailingTags(bytes, 0, bytes.length).some((tag) => isConvincing(bytes, tag))) return { confidence };
  const finder = new FrameFinder(bytes, bytes.length);
  // With the name on its side, a run of frames need only be what a player would play.
  const start = yield* isNamed ? finder.startOfFrames(0) : finder.startOfAudio(0);
  return start < bytes.length ? { confidence } : undefined;
}

class Mp3Decoding extends Mp3File implements Decoding {
  readonly format = mp3.id;
  readonly audio: Audio = {
    facts: () => this.facts(),
    captions: () => this.captions(),
    timeline: (layer) => timelineOf(this, layer),
    secondsFrom: (offset) => secondsFrom(this, offset),
    clipFrom: (offset) => clipFrom(this.bytes, this, offset),
  };

  data({ layer }: DataContext): Task<DecodedData> {
    return completed({ plain: mp3Data(this, this.bytes, layer) });
  }

  size(layer: number): SizeProvider {
    return new DataSize(mp3Data(this, this.bytes, layer), {
      payloadName: 'audio',
      parts: () => mp3Parts(this.bytes, this),
    });
  }
}

/** Three letters prove little: with no audio, an ID3v1 tag must have a year and must not be the end of a word. */
function isConvincing(bytes: Bytes, { kind, offset }: TagLocation): boolean {
  const endsWord = offset > 0 && /\w/.test(String.fromCharCode(bytes.u8(offset - 1)));
  return kind !== 'ID3v1' || (isBelievableV1(bytes, offset) && !endsWord);
}
