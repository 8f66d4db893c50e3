// The four-byte header of an MPEG audio frame.
import { count } from '../../bytes/format';
import type { BitSpec } from '../../decode/fields';

export type MpegVersion = '1' | '2' | '2.5';

/** ISO 11172-3 2.4.2.3, with the low sample rates of ISO 13818-3 and of MPEG 2.5. */
export interface Header {
  version: MpegVersion;
  layer: 1 | 2 | 3;
  hasCrc: boolean;
  /** 0 for free format. */
  kbps: number;
  sampleRate: number;
  samples: number;
  /** The bytes that the padding bit adds to this frame. */
  padding: number;
  /** 0 for free format. */
  length: number;
}

export const HEADER_LENGTH = 4;
export const CRC_LENGTH = 2;
export const BYTES_PER_KILOBIT = 125;
/** Indexes of MODES. */
export const JOINT_STEREO = 1;
const MONO = 3;
/** Eleven bits, all set. */
const SYNC = 0x7ff;
const RESERVED_RATE_INDEX = 3;
const FORBIDDEN_BIT_RATE_INDEX = 15;

const VERSIONS = ['2.5', undefined, '2', '1'] as const;
const SAMPLE_RATES = [44100, 48000, 32000];
const RATE_DIVISORS = { '1': 1, '2': 2, '2.5': 4 };
/** For layers I, II and III. */
const MPEG1_KBPS = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG2_LAYER1_KBPS = [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256];
const MPEG2_KBPS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

export const MODES = ['stereo', 'joint stereo', 'dual channel', 'mono'];
export const LAYER_NAMES = ['', 'I', 'II', 'III'];

function bitRatesOf(version: MpegVersion, layer: number): number[] {
  if (version === '1') return MPEG1_KBPS[layer - 1];
  return layer === 1 ? MPEG2_LAYER1_KBPS : MPEG2_KBPS;
}

function samplesPerFrame(version: MpegVersion, layer: number): number {
  if (layer === 1) return 384;
  return layer === 3 && version !== '1' ? 576 : 1152;
}

/**
 * Every header, by twelve of its bits: version (2), layer (2), protection (1), bit rate (4), sample rate (2), padding
 * (1).
 */
const HEADERS = Array.from({ length: 1 << 12 }, (_, bits): Header | undefined => {
  const version = VERSIONS[bits >> 10];
  const layer = 4 - ((bits >> 8) & 3);
  const hasCrc = ((bits >> 7) & 1) === 0;
  const bitRateIndex = (bits >> 3) & 15;
  const rateIndex = (bits >> 1) & 3;
  if (!version || (layer !== 1 && layer !== 2 && layer !== 3)) return undefined;
  if (rateIndex === RESERVED_RATE_INDEX || bitRateIndex === FORBIDDEN_BIT_RATE_INDEX) return undefined;
  const kbps = bitRatesOf(version, layer)[bitRateIndex];
  const sampleRate = SAMPLE_RATES[rateIndex] / RATE_DIVISORS[version];
  const samples = samplesPerFrame(version, layer);
  // A frame is a whole number of slots, and padding adds one slot.
  const slotBytes = layer === 1 ? 4 : 1;
  const padding = (bits & 1) * slotBytes;
  const slots = Math.floor((samples * BYTES_PER_KILOBIT * kbps) / (sampleRate * slotBytes));
  const length = kbps === 0 ? 0 : slots * slotBytes + padding;
  return { version, layer, hasCrc, kbps, sampleRate, samples, padding, length };
});

/** `word` is four bytes, big-endian. */
export function headerOf(word: number): Header | undefined {
  return word >>> 21 === SYNC ? HEADERS[(word >>> 9) & 0xfff] : undefined;
}

/** Whether two frames can be neighbours in one stream: the same version, layer and sample rate. */
export function agree(a: Header, b: Header): boolean {
  return a.sampleRate === b.sampleRate && a.layer === b.layer && (a.kbps === 0) === (b.kbps === 0);
}

export function modeOf(word: number): number {
  return (word >>> 6) & 3;
}

export function channelsOf(word: number): 1 | 2 {
  return modeOf(word) === MONO ? 1 : 2;
}

/** Where the frame at `frame` goes on after its header and any CRC. In layer III the side information starts there. */
export function afterHeader(header: Header, frame: number): number {
  return frame + HEADER_LENGTH + (header.hasCrc ? CRC_LENGTH : 0);
}

/** Layer III only: ISO 11172-3 2.4.1.7 and ISO 13818-3 2.4.1.7. */
export function sideInfoLength(header: Header, word: number): number {
  if (header.version === '1') return channelsOf(word) === 1 ? 17 : 32;
  return channelsOf(word) === 1 ? 9 : 17;
}

export function kbpsOf(header: Header, frameLength: number): number {
  return (
    header.kbps ||
    Math.round(((frameLength - header.padding) * header.sampleRate) / (header.samples * BYTES_PER_KILOBIT))
  );
}

export function headerBits(header: Header, word: number): BitSpec[] {
  const jointStereo =
    header.layer === 3
      ? [
          'neither intensity nor mid/side stereo',
          'intensity stereo',
          'mid/side stereo',
          'intensity and mid/side stereo',
        ]
      : [4, 8, 12, 16].map((band) => `intensity stereo in bands ${band} to 31`);
  return [
    ['Sync', 11, 'all ones: a frame starts here'],
    ['Version', 2, `MPEG ${header.version}`],
    ['Layer', 2, `layer ${LAYER_NAMES[header.layer]}`],
    ['Protection', 1, ['a CRC follows', 'no CRC']],
    ['Bit rate', 4, header.kbps ? `${header.kbps} kbit/s` : 'free format'],
    ['Sample rate', 2, `${count(header.sampleRate)} Hz`],
    ['Padding', 1, ['none', header.layer === 1 ? 'four more bytes' : 'one more byte']],
    ['Private', 1, 'free for the encoder to use'],
    ['Channel mode', 2, MODES],
    ['Mode extension', 2, modeOf(word) === JOINT_STEREO ? jointStereo : 'used only in joint stereo'],
    ['Copyright', 1, ['not claimed', 'claimed']],
    ['Original', 1, ['a copy', 'an original']],
    ['Emphasis', 2, ['none', '50/15 µs', 'reserved', 'CCITT J.17']],
  ];
}

/** The calculation of the frame's length, written out for the user. */
export function lengthWorking({ layer, kbps, sampleRate, samples, padding, length }: Header): string {
  if (kbps === 0) return 'free format: the frame reaches to the next header';
  const quotient = `⌊${samples / (layer === 1 ? 32 : 8)} × ${count(kbps * 1000)} / ${count(sampleRate)}⌋`;
  return `frame length ${quotient}${layer === 1 ? ' × 4' : ''} + ${padding} = ${count(length)} bytes`;
}
