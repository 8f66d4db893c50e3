// Splits bytes into lines for the text form, so that an inserted byte changes only the lines near it in a diff.
// This is content-defined chunking by local maxima: a line ends where a hash of the next few bytes is greater than at
// every position nearby, so a cut depends on its neighbourhood alone.
import type { Bytes } from '../bytes/bytes';

const HASHED_BYTES = 3;
/** A maximum is sought this far on either side, so lines average about twice this many bytes. */
const RADIUS = 8;
const MAX_LINE = 48;
/** Knuth's multiplicative hash: 2^32 divided by the golden ratio. */
const MULTIPLIER = 0x9e3779b1;

const hashes = new Int32Array(MAX_LINE + RADIUS + 1);

/** The length of the line that starts at `start`. */
export function lineLength(bytes: Bytes, start: number): number {
  const window = bytes.peek(start, hashes.length + HASHED_BYTES);
  if (window.length <= 2 * RADIUS) return window.length;
  const count = Math.min(hashes.length, window.length - HASHED_BYTES);
  for (let i = 0; i < count; i++)
    hashes[i] = Math.imul((window[i] << 16) | (window[i + 1] << 8) | window[i + 2], MULTIPLIER);
  const last = Math.min(MAX_LINE, count - 1);
  for (let cut = RADIUS + 1; cut <= last; cut++) if (isLocalMaximum(cut, count)) return cut;
  if (window.length <= MAX_LINE) return window.length;
  // Bytes that repeat in a short period have no strict maximum. The greatest hash cuts them in the same phase each time.
  let best = MAX_LINE / 2;
  for (let cut = best + 1; cut <= last; cut++) if (hashes[cut] > hashes[best]) best = cut;
  return best;
}

function isLocalMaximum(position: number, count: number): boolean {
  for (let distance = 1; distance <= RADIUS; distance++) {
    const after = position + distance;
    if (hashes[position - distance] >= hashes[position]) return false;
    if (after < count && hashes[after] >= hashes[position]) return false;
  }
  return true;
}
