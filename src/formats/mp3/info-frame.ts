// The info frame: a silent first frame that holds a Xing, Info or VBRI header, and often a LAME tag after it. It gives
// players the length of the audio and a table to seek by.
import type { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { hex, percent, plural } from '../../bytes/format';
import { Fields } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { damageIn } from '../../decode/problems';
import { lameCrc } from './crc';
import { CRC_LENGTH, type Header, HEADER_LENGTH, sideInfoLength } from './header';

export type InfoKind = 'Xing' | 'Info' | 'VBRI';

/** What a header says, and where it says so. */
export interface Claim {
  value: number;
  offset: number;
}

export interface InfoHeader {
  kind: InfoKind;
  /** The offset of the frame, and of the header in it. */
  frame: number;
  offset: number;
  frames?: Claim;
  bytes?: Claim;
  encoder?: string;
  lame?: LameTag;
}

export interface LameTag {
  /** Encoded for an average bit rate. */
  isAbr: boolean;
  /** In samples. */
  delay: number;
  padding: number;
  /** Encoded with no gap after another track, from which its CRC of the audio runs on. */
  followsTrack: boolean;
  musicLength: number;
  musicCrc: Claim;
  tagCrc: Claim & { computed: number };
}

/** From the start of the frame, whatever its side information. */
const VBRI_OFFSET = 36;
/** The id and the four bytes after it. */
const MIN_INFO_LENGTH = 8;
const XING_FLAGS = { frames: 1, bytes: 2, seekTable: 4, quality: 8 };
const XING_SEEK_POINTS = 100;
const LAME_NAME_LENGTH = 9;
/** The peak is a fixed-point number with 23 bits after the point. */
const FULL_SCALE_PEAK = 2 ** 23;
const DECIBELS_PER_GAIN_STEP = 1.5;
const GAPLESS_WITH_PREVIOUS = 0x80;
const LAME_LENGTH = 36;
/** Before 3.90 LAME wrote only its name, in this many bytes. */
const OLD_LAME_LENGTH = 20;
/** ffmpeg's CRC covers this many bytes wherever the tag ends, as it does in an MPEG 1 stereo frame. */
const FIXED_CRC_BYTES = 190;
// prettier-ignore
const LAME_METHODS = ['unknown', 'CBR', 'ABR', 'VBR (old)', 'VBR (mtrh)', 'VBR (mt)', 'VBR', 'unknown', 'CBR, two passes', 'ABR, two passes'];
/** Indexes of LAME_METHODS. */
const ABR_METHODS = [2, 9];
const LAME_STEREO = ['mono', 'stereo', 'dual', 'joint', 'forced joint', 'auto', 'intensity', 'other'];

/** The Xing, Info or VBRI header in the frame at [frame, end), if it holds one. */
export function findInfoHeader(bytes: Bytes, header: Header, frame: number, end: number): InfoHeader | undefined {
  if (header.layer !== 3) return undefined;
  const afterSideInfo = frame + HEADER_LENGTH + sideInfoLength(header, bytes.u32(frame, false));
  const places: [InfoKind, number][] = [['VBRI', frame + VBRI_OFFSET]];
  // LAME does not move the header to make room for a CRC; other encoders do.
  for (const shift of header.hasCrc ? [0, CRC_LENGTH] : [0])
    places.push(['Xing', afterSideInfo + shift], ['Info', afterSideInfo + shift]);
  const place = places.find(([kind, offset]) => offset + MIN_INFO_LENGTH <= end && bytes.matches(offset, kind));
  if (!place) return undefined;
  const info: InfoHeader = { kind: place[0], frame, offset: place[1] };
  damageIn(() => infoHeader(new Fields(bytes, info.offset, end, true), info));
  return info;
}

/** Fills in `info` as it reads. */
export function infoHeader(f: Fields, info: InfoHeader): void {
  f.littleEndian = false;
  f.role = 'typeMetadata';
  f.group(`${info.kind} header`, () => (info.kind === 'VBRI' ? vbri(f, info) : xing(f, info)));
  if (info.kind === 'VBRI') {
    info.encoder = 'Fraunhofer';
    return;
  }
  const name = decodeText(f.bytes.peek(f.offset, Math.min(f.left, LAME_NAME_LENGTH)), 'latin1');
  if (!/^(?:LAME|Lav|GOGO|L3\.9)/.test(name)) return;
  const isBefore390 = /^LAME(?:[0-2]|3\.[0-8]\d(?!\d))/.test(name);
  const hasFields = f.left >= LAME_LENGTH && !isBefore390;
  // LAME fills spare bytes with 0x55, which reads as U.
  const trimmed = (text: string): string => text.replace(/\0[^]*|U{2,}$/, '').trim();
  const read = (): string => {
    const length = hasFields ? LAME_NAME_LENGTH : Math.min(f.left, OLD_LAME_LENGTH);
    info.encoder = trimmed(f.text('Encoder', length, 'latin1', (text) => ({ value: trimmed(text) })));
    if (hasFields) info.lame = lame(f, info.frame);
    return info.encoder;
  };
  f.group('LAME tag', read, (value) => ({ value }));
}

function claim(f: Fields, name: string, meaning: string): Claim {
  return { offset: f.offset, value: f.u32(name, meaning) };
}

function frameCount(f: Fields): Claim {
  return claim(f, 'Frames', 'The number of frames, from which players work out the duration');
}

function xing(f: Fields, info: InfoHeader): void {
  f.text('Id', 4, 'latin1', 'Xing marks a variable bit rate, Info a constant one');
  const has = ['absent', 'present'];
  const flags = f.bits('Flags', 4, [
    ['Unused', 28],
    ['Quality', 1, has],
    ['Seek table', 1, has],
    ['Bytes', 1, has],
    ['Frames', 1, has],
  ]);
  if (flags & XING_FLAGS.frames) info.frames = frameCount(f);
  if (flags & XING_FLAGS.bytes) info.bytes = claim(f, 'Bytes', 'The length of the audio, this frame included');
  const seekPoint = (index: number, value: number): Partial<Node> => {
    const place = info.bytes ? `, near ${hex(info.frame + Math.floor((value * info.bytes.value) / 256))}` : '';
    return { shown: `${value}: ${index}% of the time is ${percent(value, 256)} into the audio${place}` };
  };
  if (flags & XING_FLAGS.seekTable)
    f.table(
      'Seek table',
      XING_SEEK_POINTS,
      1,
      seekPoint,
      'For each percent of the time, the position in 256ths of the audio',
    );
  if (flags & XING_FLAGS.quality) f.u32('Quality', 'From 0 to 100');
}

/** The "Mp3 Info Tag" specification, revision 1 */
function lame(f: Fields, frame: number): LameTag {
  const method = f.bits('Revision and method', 1, [
    ['Revision', 4],
    ['Method', 4, LAME_METHODS],
  ]);
  f.u8('Low-pass', (value) => ({ shown: value ? `${value * 100} Hz` : 'unknown' }));
  f.u32('Peak', (value) => ({
    shown: value ? (value / FULL_SCALE_PEAK).toFixed(6) : 'unknown',
    meaning: 'The largest sample; 1 is full scale',
  }));
  replayGain(f, 'Track gain');
  replayGain(f, 'Album gain');
  const flags = f.bits('Encoding flags', 1, [
    ['Gapless with previous', 1],
    ['Gapless with next', 1],
    ['Safe joint', 1],
    ['nspsytune', 1],
    ['ATH type', 4],
  ]);
  f.u8('Bit rate', 'In kbit/s: the target for ABR, else the lowest; 255 stands for more');
  const delayAndPadding = f.bits('Delay and padding', 3, [
    ['Delay', 12, 'samples added at the start'],
    ['Padding', 12, 'samples added at the end'],
  ]);
  f.bits('Source', 1, [
    ['Source rate', 2, ['32 kHz or less', '44.1 kHz', '48 kHz', 'over 48 kHz']],
    ['Unwise settings', 1],
    ['Stereo mode', 3, LAME_STEREO],
    ['Noise shaping', 2],
  ]);
  f.u8('MP3Gain', (value) => ({ shown: `${((value << 24) >> 24) * DECIBELS_PER_GAIN_STEP} dB` }));
  f.bits('Preset', 2, [
    ['Unused', 2],
    ['Surround', 3],
    ['Preset', 11],
  ]);
  const musicLength = f.u32('Music length', 'Bytes from this frame to the end of the audio');
  const musicCrc = {
    offset: f.offset,
    value: f.u16('Music CRC', (value) => ({ shown: hex(value, 4), meaning: 'CRC-16 of the audio after this frame' })),
  };
  const { offset } = f;
  const computed = tagCrc(f.bytes, frame, offset);
  const value = f.u16('Tag CRC', (stored) => ({
    shown: `${hex(stored, 4)} ${tagCrcVerdict(stored, computed)}`,
    meaning: 'CRC-16 of this frame up to here',
  }));
  return {
    isAbr: ABR_METHODS.includes(method & 15),
    delay: delayAndPadding >> 12,
    padding: delayAndPadding & 0xfff,
    followsTrack: (flags & GAPLESS_WITH_PREVIOUS) !== 0,
    musicLength,
    musicCrc,
    tagCrc: { offset, value, computed },
  };
}

function tagCrcVerdict(stored: number, computed: number): string {
  if (stored === computed) return 'correct';
  return stored === 0 ? 'not set' : `wrong: computed ${hex(computed, 4)}`;
}

/** What the CRC at `offset` should be, by ffmpeg's convention if that fits, and else by LAME's. */
function tagCrc(bytes: Bytes, frame: number, offset: number): number {
  const fixed = new Uint8Array(FIXED_CRC_BYTES);
  fixed.set(bytes.peek(frame, Math.min(offset - frame, FIXED_CRC_BYTES)));
  const asFfmpeg = lameCrc(0, fixed);
  return bytes.u16(offset, false) === asFfmpeg ? asFfmpeg : lameCrc(0, bytes.peek(frame, offset - frame));
}

function replayGain(f: Fields, name: string): void {
  f.bits(
    name,
    2,
    [
      ['Kind', 3, ['not set', 'track', 'album']],
      ['Set by', 3, ['not set', 'the artist', 'the user', 'a model', 'RMS average']],
      ['Sign', 1, ['+', '−']],
      ['Gain', 9, 'tenths of a dB'],
    ],
    (value) => ({ shown: replayGainText(value) }),
  );
}

function replayGainText(value: number): string {
  const kind = value >> 13;
  if (kind === 0) return 'not set';
  const sign = value & 0x200 ? '-' : '+';
  const tenths = value & 0x1ff;
  return `${sign}${tenths / 10} dB`;
}

function vbri(f: Fields, info: InfoHeader): void {
  f.text('Id', 4, 'latin1', "Fraunhofer's header for a variable bit rate");
  f.u16('Version');
  f.u16('Delay');
  f.u16('Quality');
  info.bytes = claim(f, 'Bytes', 'The length of the audio');
  info.frames = frameCount(f);
  const entries = f.u16('Seek entries');
  const scale = f.u16('Seek scale');
  const width = f.u16('Bytes per entry');
  const frames = f.u16('Frames per entry');
  if (width < 1 || width > 4) return;
  const stretch = (index: number, value: number): Partial<Node> => ({
    shown: `${value}: the ${plural(frames, 'frame')} from frame ${index * frames + 1} on take ${plural(value * scale, 'byte')}`,
  });
  f.table(
    'Seek table',
    Math.min(entries, Math.floor(f.left / width)),
    width,
    stretch,
    'The length of each stretch of frames',
  );
}
