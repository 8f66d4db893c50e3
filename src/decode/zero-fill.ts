// A file system may record a file's new length before its bytes. After a crash or a power cut, the rest reads as zeros.
import type { Bytes } from '../bytes/bytes';
import { plural } from '../bytes/format';
import { endOf, type Span } from '../bytes/span';
import { BYTES_PER_STEP, progress, type Task } from '../bytes/task';

/** Fewer zeros than this at an end are usual in any format. */
export const MIN_ZERO_TAIL = 16;
const CAUSE = 'A crash or a power cut while a file is written leaves it so, and what stood there is lost.';
export const DOTNET_SYMPTOM = `BinaryFormatter says of it: "Binary stream '0' does not contain a valid BinaryHeader".`;

/** The run of zeros around the byte at `offset`, as far as it lies in `within`. Empty where that byte is no zero. */
export function* zerosAround(bytes: Bytes, offset: number, within: Span): Task<Span> {
  if (offset < within.offset || offset >= endOf(within) || bytes.u8(offset) !== 0) return { offset, length: 0 };
  const end = yield* endOfZeros(bytes, offset, endOf(within));
  const start = yield* startOfZeros(bytes, offset, within.offset);
  return { offset: start, length: end - start };
}

function* endOfZeros(bytes: Bytes, offset: number, maxEnd: number): Task<number> {
  let end = offset;
  while (end < maxEnd) {
    const piece = bytes.slice(end, Math.min(BYTES_PER_STEP, maxEnd - end));
    const firstNonZero = isAllZeros(piece) ? -1 : piece.findIndex(Boolean);
    end += firstNonZero < 0 ? piece.length : firstNonZero;
    yield progress('Looking at zeros', end, bytes.length);
    if (firstNonZero >= 0) break;
  }
  return end;
}

function* startOfZeros(bytes: Bytes, offset: number, minStart: number): Task<number> {
  let start = offset;
  while (start > minStart) {
    const from = Math.max(minStart, start - BYTES_PER_STEP);
    const piece = bytes.slice(from, start - from);
    const lastNonZero = isAllZeros(piece) ? -1 : piece.findLastIndex(Boolean);
    start = lastNonZero < 0 ? from : from + lastNonZero + 1;
    yield progress('Looking at zeros', start, bytes.length);
    if (lastNonZero >= 0) break;
  }
  return start;
}

/** Four bytes at a time, since gigabytes may be zero-filled. `piece` starts its own buffer. */
function isAllZeros(piece: Uint8Array): boolean {
  const words = new Int32Array(piece.buffer, 0, piece.length >> 2);
  for (let i = 0; i < words.length; i++) if (words[i] !== 0) return false;
  return !piece.subarray(4 * words.length).some(Boolean);
}

export function zeroFillMessage(zeros: Span, end: number): string {
  const size = plural(zeros.length, 'byte');
  if (endOf(zeros) < end) return `Zero-filled from here on, for ${size}. ${CAUSE}`;
  return zeros.offset === 0
    ? `All of the ${size} are zeros. ${CAUSE}`
    : `Zero-filled from here to the end, ${size}. ${CAUSE}`;
}
