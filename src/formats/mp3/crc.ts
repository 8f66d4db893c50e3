import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { bitsAt } from '../../decode/fields';
import { channelsOf, type Header, modeOf, sideInfoLength } from './header';

const FRAME_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x8005 : crc << 1;
  return crc;
});

/** Runs of subbands, and the bits that say how each is allocated: ISO 11172-3 tables B.2a to B.2d, ISO 13818-3 table B.1. */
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

function allocationOf({ layer, version, kbps, sampleRate }: Header, channels: number): number[] {
  if (layer === 1) return ALLOCATIONS.layer1;
  if (version !== '1') return ALLOCATIONS.lowRate;
  const perChannel = kbps === 0 ? Infinity : kbps / channels;
  if (perChannel <= 48) return sampleRate === 32000 ? ALLOCATIONS.d : ALLOCATIONS.c;
  return perChannel <= 80 || sampleRate === 48000 ? ALLOCATIONS.a : ALLOCATIONS.b;
}

/** How many bits after the CRC it protects. In layer II each allocated subband adds two that select its scale factors. */
function protectedBits(data: Uint8Array, header: Header, word: number): number {
  if (header.layer === 3) return 8 * sideInfoLength(header, word);
  const channels = channelsOf(word);
  // From this subband on, joint stereo has one allocation for both channels.
  const bound = modeOf(word) === 1 ? 4 + 4 * ((word >> 4) & 3) : 32;
  let [bits, selectors] = [0, 0];
  allocationOf(header, channels).forEach((width, subband) => {
    for (let channel = 0; channel < (subband < bound ? channels : 1); channel++, bits += width)
      if (bitsAt(data, 48 + bits, width) > 0) selectors += subband < bound ? 1 : channels;
  });
  return bits + (header.layer === 2 ? 2 * selectors : 0);
}

/** ISO 11172-3 2.4.3.1: over the header's last two bytes and the protected bits. Nothing for a frame too short to hold them. */
export function frameCrc(bytes: Bytes, header: Header, frame: number, end: number): number | undefined {
  const word = bytes.i32(frame, false);
  const data = bytes.peek(frame, Math.min(end - frame, 64));
  const last = 48 + protectedBits(data, header, word);
  if (last > 8 * data.length) return undefined;
  let crc = 0xffff;
  for (let i = 2; i < last >> 3; i++)
    if (i !== 4 && i !== 5) crc = ((crc << 8) ^ FRAME_TABLE[(crc >> 8) ^ data[i]]) & 0xffff;
  for (let bit = last & ~7; bit < last; bit++)
    crc = ((crc << 1) ^ ((crc >> 15) ^ bitsAt(data, bit, 1) ? 0x8005 : 0)) & 0xffff;
  return crc;
}

/** Four tables, so that the loop takes four bytes at a time. */
const LAME_TABLES = new Uint16Array(1024);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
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
  for (let at = from, pause = from + BYTES_PER_STEP; at < to;) {
    const chunk = bytes.chunk(at, to);
    crc = lameCrc(crc, chunk);
    if ((at += chunk.length) < pause) continue;
    pause += BYTES_PER_STEP;
    yield progress('Checking the audio', at - from, to - from);
  }
  return crc;
}
