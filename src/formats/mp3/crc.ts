// The two table-driven CRC-16 checks of MPEG audio: that of a frame's header, and that of the LAME tag.
import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { bitsAt } from '../../decode/fields';
import { channelsOf, CRC_LENGTH, type Header, HEADER_LENGTH, JOINT_STEREO, modeOf, sideInfoLength } from './header';

/** x¹⁶ + x¹⁵ + x² + 1. A frame's CRC takes the high bit of each byte first, and LAME's the low bit. */
const POLYNOMIAL = 0x8005;
const REFLECTED_POLYNOMIAL = 0xa001;
const FIRST_PROTECTED_BIT = 8 * (HEADER_LENGTH + CRC_LENGTH);
/** The protected bits end within this many bytes of a frame's start, in every layer. */
const MAX_PROTECTED_BYTES = 64;
const SUBBANDS = 32;

const FRAME_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
  return crc;
});

/**
 * Runs of subbands, and the bits that say how each is allocated: ISO 11172-3 tables B.2a to B.2d, ISO 13818-3 table
 * B.1.
 */
const widths = (...runs: [subbands: number, bits: number][]): number[] =>
  runs.flatMap(([subbands, bits]) => new Array<number>(subbands).fill(bits));
const ALLOCATIONS = {
  layer1: widths([32, 4]),
  a: widths([11, 4], [12, 3], [4, 2]),
  b: widths([11, 4], [12, 3], [7, 2]),
  c: widths([2, 4], [6, 3]),
  d: widths([2, 4], [10, 3]),
  lowRate: widths([4, 4], [7, 3], [19, 2]),
};

/** The conditions are those that head the tables. */
function allocationOf({ layer, version, kbps, sampleRate }: Header, channels: number): number[] {
  if (layer === 1) return ALLOCATIONS.layer1;
  if (version !== '1') return ALLOCATIONS.lowRate;
  const kbpsPerChannel = kbps === 0 ? Infinity : kbps / channels;
  if (kbpsPerChannel <= 48) return sampleRate === 32000 ? ALLOCATIONS.d : ALLOCATIONS.c;
  return kbpsPerChannel <= 80 || sampleRate === 48000 ? ALLOCATIONS.a : ALLOCATIONS.b;
}

/**
 * How many bits after the CRC it protects. In layer II each allocated subband adds two that select its scale factors.
 */
function protectedBits(data: Uint8Array, header: Header, word: number): number {
  if (header.layer === 3) return 8 * sideInfoLength(header, word);
  const channels = channelsOf(word);
  // From this subband on, joint stereo has one allocation for both channels.
  const modeExtension = (word >> 4) & 3;
  const bound = modeOf(word) === JOINT_STEREO ? 4 * (modeExtension + 1) : SUBBANDS;
  let bits = 0;
  let selectors = 0;
  allocationOf(header, channels).forEach((width, subband) => {
    const isShared = subband >= bound;
    const allocations = isShared ? 1 : channels;
    for (let i = 0; i < allocations; i++) {
      if (bitsAt(data, FIRST_PROTECTED_BIT + bits, width) > 0) selectors += isShared ? channels : 1;
      bits += width;
    }
  });
  return bits + (header.layer === 2 ? 2 * selectors : 0);
}

/**
 * ISO 11172-3 2.4.3.1: over the header's last two bytes and the protected bits. Nothing for a frame too short to hold
 * them.
 */
export function frameCrc(bytes: Bytes, header: Header, frame: number, end: number): number | undefined {
  const word = bytes.i32(frame, false);
  const data = bytes.peek(frame, Math.min(end - frame, MAX_PROTECTED_BYTES));
  const endBit = FIRST_PROTECTED_BIT + protectedBits(data, header, word);
  if (endBit > 8 * data.length) return undefined;
  let crc = 0xffff;
  for (let i = 2; i < endBit >> 3; i++) {
    const isStoredCrc = i === HEADER_LENGTH || i === HEADER_LENGTH + 1;
    if (!isStoredCrc) crc = ((crc << 8) ^ FRAME_TABLE[(crc >> 8) ^ data[i]]) & 0xffff;
  }
  // The protected bits may end inside a byte.
  for (let bit = endBit & ~7; bit < endBit; bit++) {
    const carry = (crc >> 15) ^ bitsAt(data, bit, 1);
    crc = ((crc << 1) ^ (carry ? POLYNOMIAL : 0)) & 0xffff;
  }
  return crc;
}

/** Four tables of 256 entries, so that the loop takes four bytes at a time (slicing-by-4). */
const LAME_TABLES = new Uint16Array(1024);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ REFLECTED_POLYNOMIAL : crc >> 1;
  LAME_TABLES[byte] = crc;
}
for (let i = 256; i < 1024; i++)
  LAME_TABLES[i] = (LAME_TABLES[i - 256] >> 8) ^ LAME_TABLES[LAME_TABLES[i - 256] & 0xff];

/** The CRC-16 of the LAME tag, known as ARC. Starts from 0. */
export function lameCrc(crc: number, data: Uint8Array): number {
  const tables = LAME_TABLES;
  let i = 0;
  for (; i + 4 <= data.length; i += 4) {
    crc =
      tables[768 + ((crc & 0xff) ^ data[i])] ^
      tables[512 + ((crc >> 8) ^ data[i + 1])] ^
      tables[256 + data[i + 2]] ^
      tables[data[i + 3]];
  }
  for (; i < data.length; i++) crc = (crc >> 8) ^ tables[(crc ^ data[i]) & 0xff];
  return crc;
}

export function* musicCrc(bytes: Bytes, from: number, to: number): Task<number> {
  let crc = 0;
  let at = from;
  let nextPause = from + BYTES_PER_STEP;
  while (at < to) {
    const chunk = bytes.chunk(at, to);
    crc = lameCrc(crc, chunk);
    at += chunk.length;
    if (at < nextPause) continue;
    nextPause += BYTES_PER_STEP;
    yield progress('Checking the audio', at - from, to - from);
  }
  return crc;
}
