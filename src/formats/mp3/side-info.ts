import type { Bytes } from '../../bytes/bytes';
import { bitsAt, type BitSpec, type Fields } from '../../decode/fields';
import { channelsOf, type Header, sideInfoLength } from './header';

const BLOCK_TYPES = ['reserved', 'start', 'three short windows', 'end'];
const NO_YES = ['no', 'yes'];
/** A granule has 576 lines, and big values come in pairs. */
const MAX_BIG_VALUES = 288;
const LENGTH_BITS = 12;
const BIG_VALUES_BITS = 9;

/** ISO 11172-3 2.4.1.7 and ISO 13818-3 2.4.1.7. Layer III only. */
interface Layout {
  isMpeg1: boolean;
  channels: number;
  /** In bits: what stands before the granules, one channel of one granule, and where that says how its window switches. */
  head: number;
  part: number;
  switching: number;
  parts: number;
}

function layoutOf(header: Header, word: number): Layout {
  const channels = channelsOf(word);
  return header.version === '1'
    ? { isMpeg1: true, channels, head: channels === 1 ? 18 : 20, part: 59, switching: 33, parts: 2 * channels }
    : { isMpeg1: false, channels, head: 8 + channels, part: 63, switching: 38, parts: channels };
}

function sideInfoStart(header: Header, frame: number): number {
  return frame + (header.hasCrc ? 6 : 4);
}

/** How many bytes before its own the frame's audio data starts. */
export function mainDataBegin(bytes: Bytes, header: Header, frame: number): number {
  return bitsAt(bytes.peek(sideInfoStart(header, frame), 2), 0, header.version === '1' ? 9 : 8);
}

/** Whether a decoder could follow the side information. Of random bytes about one in fifty pass in stereo. */
export function hasSoundSideInfo(bytes: Bytes, header: Header, frame: number, length: number): boolean {
  const word = bytes.i32(frame, false);
  const { head, part, switching, parts } = layoutOf(header, word);
  const [start, sideLength] = [sideInfoStart(header, frame), sideInfoLength(header, word)];
  let room = 8 * (mainDataBegin(bytes, header, frame) + frame + length - start - sideLength);
  const data = bytes.peek(start, sideLength);
  for (let at = head; at < head + parts * part; at += part) {
    room -= bitsAt(data, at, LENGTH_BITS);
    const isReservedBlock = bitsAt(data, at + switching, 3) === 0b100;
    if (isReservedBlock || bitsAt(data, at + LENGTH_BITS, BIG_VALUES_BITS) > MAX_BIG_VALUES) return false;
  }
  return room >= 0;
}

export function sideInfo(f: Fields, header: Header, word: number): void {
  const length = sideInfoLength(header, word);
  f.bitString('Side information', length, (data) => specsOf(data, layoutOf(header, word)), {
    meaning: 'Where the audio data starts, and the tables and gains that decode it, by [granule] and [channel]',
  });
}

function specsOf(data: Uint8Array, { isMpeg1, channels, head, part, switching, parts }: Layout): BitSpec[] {
  const specs: BitSpec[] = [
    [
      'Main data begin',
      isMpeg1 ? 9 : 8,
      (back) => (back ? 'bytes of the audio data lie in earlier frames' : 'the audio data starts in this frame'),
    ],
    ['Private', isMpeg1 ? head - 9 - 4 * channels : channels],
  ];
  for (let channel = 0; isMpeg1 && channel < channels; channel++)
    specs.push([`Shared scale factors [${channel}]`, 4, 'the bands in which granule 1 reuses those of granule 0']);
  for (let i = 0; i < parts; i++) {
    const owner = isMpeg1 ? `[${Math.floor(i / channels)}][${i % channels}]` : `[${i}]`;
    const own = partSpecs(isMpeg1, bitsAt(data, head + i * part + switching, 1) === 1);
    specs.push(...own.map(([name, width, about]): BitSpec => [`${name} ${owner}`, width, about]));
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
    ['Global gain', 8, (gain) => `${(gain - 210) * 1.5} dB`],
    ['Scale factor bits', isMpeg1 ? 4 : 9],
    ['Window switching', 1, NO_YES],
    ...windows,
    ...preEmphasis,
    ['Scale factor step', 1, ['steps of 3 dB', 'steps of 6 dB']],
    ['Small values', 1, ['table A', 'table B']],
  ];
}
