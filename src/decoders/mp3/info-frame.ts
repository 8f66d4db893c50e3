import type { Bytes } from '../../bytes/bytes';
import { hex } from '../../bytes/format';
import { Fields } from '../fields';
import { damageIn } from '../problems';
import { type Header, sideInfoLength } from './header';

export type InfoKind = 'Xing' | 'Info' | 'VBRI';

export interface InfoHeader {
  kind: InfoKind;
  offset: number;
  /** The number of frames that the header claims, and where it says so. */
  frames?: { value: number; offset: number };
}

const VBRI_OFFSET = 36;
const LAME_LENGTH = 36;
// prettier-ignore
const LAME_METHODS = ['unknown', 'CBR', 'ABR', 'VBR (old)', 'VBR (mtrh)', 'VBR (mt)', 'VBR', 'unknown', 'CBR, two passes', 'ABR, two passes'];
const LAME_STEREO = ['mono', 'stereo', 'dual', 'joint', 'forced joint', 'auto', 'intensity', 'other'];

/** The Xing, Info or VBRI header in the frame at [frame, end), if it holds one. */
export function findInfoHeader(bytes: Bytes, header: Header, frame: number, end: number): InfoHeader | undefined {
  if (header.layer !== 3) return undefined;
  const afterSideInfo = frame + 4 + sideInfoLength(header, bytes.u32(frame, false));
  const places: [InfoKind, number][] = [['VBRI', frame + VBRI_OFFSET]];
  // LAME does not move the header to make room for a CRC; other encoders do.
  for (const shift of header.hasCrc ? [0, 2] : [0])
    places.push(['Xing', afterSideInfo + shift], ['Info', afterSideInfo + shift]);
  const place = places.find(([kind, offset]) => offset + 8 <= end && bytes.matches(offset, kind));
  if (!place) return undefined;
  const info: InfoHeader = { kind: place[0], offset: place[1] };
  damageIn(() => (info.frames = infoHeader(new Fields(bytes, info.offset, end, true), info.kind)));
  return info;
}

export function infoHeader(f: Fields, kind: InfoKind): InfoHeader['frames'] {
  f.littleEndian = false;
  f.role = 'typeMetadata';
  const frames = f.group(`${kind} header`, () => (kind === 'VBRI' ? vbri(f) : xing(f)));
  if (
    kind !== 'VBRI' &&
    f.left >= LAME_LENGTH &&
    ['LAME', 'Lav', 'GOGO', 'L3.9'].some((name) => f.bytes.matches(f.offset, name))
  ) {
    f.group(
      'LAME tag',
      () => lame(f),
      (encoder) => ({ value: encoder }),
    );
  }
  return frames;
}

function frameCount(f: Fields): InfoHeader['frames'] {
  return { offset: f.offset, value: f.u32('Frames', 'The number of frames, from which players work out the duration') };
}

function xing(f: Fields): InfoHeader['frames'] {
  f.text('Id', 4, 'latin1', 'Xing marks a variable bit rate, Info a constant one');
  const has = ['absent', 'present'];
  const flags = f.bits('Flags', 4, [
    ['Unused', 28],
    ['Quality', 1, has],
    ['Seek table', 1, has],
    ['Bytes', 1, has],
    ['Frames', 1, has],
  ]);
  const frames = flags & 1 ? frameCount(f) : undefined;
  if (flags & 2) f.u32('Bytes', 'The length of the audio, this frame included');
  if (flags & 4)
    f.blob('Seek table', 100, { meaning: 'For each percent of the time, the position in 256ths of the audio' });
  if (flags & 8) f.u32('Quality', 'From 0 to 100');
  return frames;
}

function lame(f: Fields): string {
  const encoder = f.text('Encoder', 9, 'latin1');
  f.bits('Revision and method', 1, [
    ['Revision', 4],
    ['Method', 4, LAME_METHODS],
  ]);
  f.u8('Low-pass', (value) => ({ shown: value ? `${value * 100} Hz` : 'unknown' }));
  f.u32('Peak', (value) => ({
    shown: value ? (value / 2 ** 23).toFixed(6) : 'unknown',
    meaning: 'The largest sample; 1 is full scale',
  }));
  replayGain(f, 'Track gain');
  replayGain(f, 'Album gain');
  f.bits('Encoding flags', 1, [
    ['Gapless with previous', 1],
    ['Gapless with next', 1],
    ['Safe joint', 1],
    ['nspsytune', 1],
    ['ATH type', 4],
  ]);
  f.u8('Bit rate', 'In kbit/s: the target for ABR, else the lowest; 255 stands for more');
  f.bits('Delay and padding', 3, [
    ['Delay', 12, 'samples added at the start'],
    ['Padding', 12, 'samples added at the end'],
  ]);
  f.bits('Source', 1, [
    ['Source rate', 2, ['32 kHz or less', '44.1 kHz', '48 kHz', 'over 48 kHz']],
    ['Unwise settings', 1],
    ['Stereo mode', 3, LAME_STEREO],
    ['Noise shaping', 2],
  ]);
  f.u8('MP3Gain', (value) => ({ shown: `${((value << 24) >> 24) * 1.5} dB` }));
  f.bits('Preset', 2, [
    ['Unused', 2],
    ['Surround', 3],
    ['Preset', 11],
  ]);
  f.u32('Music length', 'Bytes from this frame to the end of the audio');
  f.u16('Music CRC', (value) => ({ shown: hex(value, 4), meaning: 'CRC-16 of the audio; not checked' }));
  f.u16('Tag CRC', (value) => ({ shown: hex(value, 4), meaning: 'CRC-16 of this frame up to here; not checked' }));
  return encoder.replaceAll('\0', '').trim();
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
    (value) => ({ shown: value >> 13 ? `${value & 0x200 ? '-' : '+'}${(value & 0x1ff) / 10} dB` : 'not set' }),
  );
}

function vbri(f: Fields): InfoHeader['frames'] {
  f.text('Id', 4, 'latin1', "Fraunhofer's header for a variable bit rate");
  f.u16('Version');
  f.u16('Delay');
  f.u16('Quality');
  f.u32('Bytes', 'The length of the audio');
  const frames = frameCount(f);
  const entries = f.u16('Seek entries');
  f.u16('Seek scale');
  const entrySize = f.u16('Bytes per entry');
  f.u16('Frames per entry');
  f.blob('Seek table', Math.min(entries * entrySize, f.left), { meaning: 'The length of each stretch of frames' });
  return frames;
}
