// The side information of a layer III frame: ISO 11172-3 2.4.1.7 and ISO 13818-3 2.4.1.7. It has a head, and then a
// part for each channel of each granule (half of an MPEG 1 frame, or all of an MPEG 2 frame).
import type { Bytes } from '../../bytes/bytes';
import { bitsAt, type BitSpec, type Fields } from '../../decode/fields';
import { afterHeader, channelsOf, type Header, sideInfoLength } from './header';

const BLOCK_TYPES = ['reserved', 'start', 'three short windows', 'end'];
const NO_YES = ['no', 'yes'];
/** A granule has 576 lines, and big values come in pairs. */
const MAX_BIG_VALUES = 288;
const LENGTH_BITS = 12;
const BIG_VALUES_BITS = 9;
/** The window switching flag set, and then the block type 0. */
const RESERVED_BLOCK = 0b100;
/** The global gain at which samples are not scaled. Each step is 1.5 dB. */
const UNITY_GAIN = 210;

interface SideInfoShape {
  isMpeg1: boolean;
  channels: number;
  headBits: number;
  partBits: number;
  /** The position of the window switching flag within a part. */
  switchingBit: number;
  parts: number;
}

/** The figures are sums of the widths in `specsOf` and `partSpecs`. */
function shapeOf(header: Header, word: number): SideInfoShape {
  const channels = channelsOf(word);
  if (header.version !== '1')
    return { isMpeg1: false, channels, headBits: 8 + channels, partBits: 63, switchingBit: 38, parts: channels };
  const headBits = channels === 1 ? 18 : 20;
  return { isMpeg1: true, channels, headBits, partBits: 59, switchingBit: 33, parts: 2 * channels };
}

/** How many bytes of the frame's audio data lie in earlier frames (the bit reservoir). */
export function mainDataBegin(bytes: Bytes, header: Header, frame: number): number {
  return bitsAt(bytes.peek(afterHeader(header, frame), 2), 0, header.version === '1' ? 9 : 8);
}

/** Whether a decoder could follow the side information. Of random bytes about one in fifty pass in stereo. */
export function hasSoundSideInfo(bytes: Bytes, header: Header, frame: number, length: number): boolean {
  const word = bytes.i32(frame, false);
  const { headBits, partBits, switchingBit, parts } = shapeOf(header, word);
  const start = afterHeader(header, frame);
  const sideLength = sideInfoLength(header, word);
  let spareBits = 8 * (mainDataBegin(bytes, header, frame) + frame + length - start - sideLength);
  const data = bytes.peek(start, sideLength);
  for (let at = headBits; at < headBits + parts * partBits; at += partBits) {
    spareBits -= bitsAt(data, at, LENGTH_BITS);
    const isReservedBlock = bitsAt(data, at + switchingBit, 3) === RESERVED_BLOCK;
    if (isReservedBlock || bitsAt(data, at + LENGTH_BITS, BIG_VALUES_BITS) > MAX_BIG_VALUES) return false;
  }
  return spareBits >= 0;
}

export function sideInfo(f: Fields, header: Header, word: number): void {
  const length = sideInfoLength(header, word);
  f.bitString('Side information', length, (data) => specsOf(data, shapeOf(header, word)), {
    meaning: 'Where the audio data starts, and the tables and gains that decode it, by [granule] and [channel]',
  });
}

function specsOf(
  data: Uint8Array,
  { isMpeg1, channels, headBits, partBits, switchingBit, parts }: SideInfoShape,
): BitSpec[] {
  const specs: BitSpec[] = [
    [
      'Main data begin',
      isMpeg1 ? 9 : 8,
      (back) => (back ? 'bytes of the audio data lie in earlier frames' : 'the audio data starts in this frame'),
    ],
    ['Private', isMpeg1 ? headBits - 9 - 4 * channels : channels],
  ];
  for (let channel = 0; isMpeg1 && channel < channels; channel++)
    specs.push([`Shared scale factors [${channel}]`, 4, 'the bands in which granule 1 reuses those of granule 0']);
  for (let i = 0; i < parts; i++) {
    const suffix = isMpeg1 ? `[${Math.floor(i / channels)}][${i % channels}]` : `[${i}]`;
    const own = partSpecs(isMpeg1, bitsAt(data, headBits + i * partBits + switchingBit, 1) === 1);
    specs.push(...own.map(([name, width, about]): BitSpec => [`${name} ${suffix}`, width, about]));
  }
  return specs;
}

function partSpecs(isMpeg1: boolean, switches: boolean): BitSpec[] {
  const numbered = (count: number, name: string, width: number): BitSpec[] =>
    Array.from({ length: count }, (_, i) => [`${name} ${i}`, width]);
  const windows: BitSpec[] = switches
    ? [
        ['Block type', 2, BLOCK_TYPES],
        ['Mixed block', 1, NO_YES],
        ...numbered(2, 'Huffman table', 5),
        ...numbered(3, 'Subblock gain', 3),
      ]
    : [...numbered(3, 'Huffman table', 5), ['Region 0 count', 4], ['Region 1 count', 3]];
  const preEmphasis: BitSpec[] = isMpeg1 ? [['Pre-emphasis', 1, NO_YES]] : [];
  return [
    ['Data length', LENGTH_BITS, 'bits of scale factors and Huffman codes'],
    ['Big values', BIG_VALUES_BITS, 'pairs of lines'],
    ['Global gain', 8, (gain) => `${(gain - UNITY_GAIN) * 1.5} dB`],
    ['Scale factor bits', isMpeg1 ? 4 : 9],
    ['Window switching', 1, NO_YES],
    ...windows,
    ...preEmphasis,
    ['Scale factor step', 1, ['steps of 3 dB', 'steps of 6 dB']],
    ['Small values', 1, ['table A', 'table B']],
  ];
}
