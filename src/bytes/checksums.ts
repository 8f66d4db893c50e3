import type { Bytes } from './bytes';
import { hex, hexBytes } from './format';
import { endOf, type Span } from './span';

/** Four tables, so that the loop takes four bytes at a time. */
const CRC_TABLES = new Int32Array(1024);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  CRC_TABLES[byte] = crc;
}
for (let i = 256; i < 1024; i++) CRC_TABLES[i] = (CRC_TABLES[i - 256] >>> 8) ^ CRC_TABLES[CRC_TABLES[i - 256] & 0xff];

/** RFC 1952 8. Starts from 0. */
export function crc32(previous: number, data: Uint8Array): number {
  let crc = ~previous;
  let i = 0;
  for (; i + 4 <= data.length; i += 4) {
    crc ^= data[i] | (data[i + 1] << 8) | (data[i + 2] << 16) | (data[i + 3] << 24);
    crc =
      CRC_TABLES[768 + (crc & 0xff)] ^
      CRC_TABLES[512 + ((crc >>> 8) & 0xff)] ^
      CRC_TABLES[256 + ((crc >>> 16) & 0xff)] ^
      CRC_TABLES[crc >>> 24];
  }
  for (; i < data.length; i++) crc = (crc >>> 8) ^ CRC_TABLES[(crc ^ data[i]) & 0xff];
  return ~crc >>> 0;
}

/** RFC 1950 8.2. Starts from 1. */
export function adler32(previous: number, data: Uint8Array): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let i = 0; i < data.length; low %= 65521, high %= 65521) {
    for (const stop = Math.min(data.length, i + 2048); i < stop; i++) high += low += data[i];
  }
  return ((high << 16) | low) >>> 0;
}

export function crc32Of(bytes: Bytes, from: number, to: number, previous = 0): number {
  for (let chunk; from < to; from += chunk.length) previous = crc32(previous, (chunk = bytes.chunk(from, to)));
  return previous;
}

/** Short data in full; longer data by its length and checksum. */
export function fingerprint(bytes: Bytes, span: Span): string {
  if (span.length <= 32) return hexBytes(bytes.peek(span.offset, span.length));
  return `${span.length} bytes, CRC-32 ${hex(crc32Of(bytes, span.offset, endOf(span)), 8)}`;
}
