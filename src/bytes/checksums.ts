import type { Bytes } from './bytes';
import { hex, hexBytes } from './format';
import { endOf, type Span } from './span';

/** The CRC-32 polynomial, with its bits reversed. */
const CRC_POLYNOMIAL = 0xedb88320;
/** The largest prime below 2^16. */
const ADLER_MODULUS = 65521;
/** The two sums stay below 2^31 for this many bytes, so the modulus is taken only once for each block. */
const ADLER_BLOCK = 2048;
const MAX_FINGERPRINT_BYTES = 32;

/** Four tables of 256 entries, one after another, for the slicing-by-4 algorithm: it takes four bytes at a time. */
const CRC_TABLES = new Int32Array(4 * 256);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ CRC_POLYNOMIAL : crc >>> 1;
  CRC_TABLES[byte] = crc;
}
for (let i = 256; i < CRC_TABLES.length; i++) {
  const inPreviousTable = CRC_TABLES[i - 256];
  CRC_TABLES[i] = (inPreviousTable >>> 8) ^ CRC_TABLES[inPreviousTable & 0xff];
}

/** RFC 1952 section 8. For the first piece of data, `previous` is 0. */
export function crc32(previous: number, data: Uint8Array): number {
  let crc = ~previous;
  let i = 0;
  for (; i + 4 <= data.length; i += 4) {
    crc ^= data[i] | (data[i + 1] << 8) | (data[i + 2] << 16) | (data[i + 3] << 24);
    crc =
      CRC_TABLES[3 * 256 + (crc & 0xff)] ^
      CRC_TABLES[2 * 256 + ((crc >>> 8) & 0xff)] ^
      CRC_TABLES[256 + ((crc >>> 16) & 0xff)] ^
      CRC_TABLES[crc >>> 24];
  }
  for (; i < data.length; i++) crc = (crc >>> 8) ^ CRC_TABLES[(crc ^ data[i]) & 0xff];
  return ~crc >>> 0;
}

/** RFC 1950 section 8.2. For the first piece of data, `previous` is 1. */
export function adler32(previous: number, data: Uint8Array): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let start = 0; start < data.length; start += ADLER_BLOCK) {
    const end = Math.min(data.length, start + ADLER_BLOCK);
    for (let i = start; i < end; i++) {
      low += data[i];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return ((high << 16) | low) >>> 0;
}

export function crc32Of(bytes: Bytes, from: number, to: number, previous = 0): number {
  let crc = previous;
  let offset = from;
  while (offset < to) {
    const chunk = bytes.chunk(offset, to);
    crc = crc32(crc, chunk);
    offset += chunk.length;
  }
  return crc;
}

/** Short data in full; longer data by its length and checksum. */
export function fingerprint(bytes: Bytes, span: Span): string {
  if (span.length <= MAX_FINGERPRINT_BYTES) return hexBytes(bytes.peek(span.offset, span.length));
  return `${span.length} bytes, CRC-32 ${hex(crc32Of(bytes, span.offset, endOf(span)), 8)}`;
}
