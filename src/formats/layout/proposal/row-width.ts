// Finds the width of rows that have no strings, by minimum description length: cut the bytes into columns at each
// width, and take the width at which an adaptive model of each column encodes them in the fewest bits.
import type { Bytes } from '../../../bytes/bytes';

const MAX_WIDTH = 512;
const SAMPLE_BYTES = 1 << 15;
const MIN_ROWS = 4;
/** The bytes must cost less than this share of what they cost without columns. */
const MAX_COST_RATIO = 0.95;
/** A column's model starts from the byte frequencies of the whole sample, which weigh as much as this many rows. */
const PRIOR_ROWS = 24;
/** Bytes that cost more bits than this each are as good as random. */
const RANDOM_BITS_PER_BYTE = 7;
/** In random bytes, chance does not save this many bits. */
const MIN_BITS_SAVED = 128;

/** Absent where no width makes the bytes clearly more predictable. */
export function rowWidthIn(bytes: Bytes): number | undefined {
  const sample = bytes.slice(0, SAMPLE_BYTES);
  const seen = new Int32Array(256);
  const frequencies = new Float64Array(256);
  for (const byte of sample) frequencies[byte] += 1 / sample.length;
  const bitsOfByte = frequencies.map((frequency) => -Math.log2(frequency));

  function cost(width: number): number {
    let bits = 0;
    for (let column = 0; column < width; column++) {
      let adaptiveBits = 0;
      let staticBits = 0;
      seen.fill(0);
      for (let row = 0; column + row * width < sample.length; row++) {
        const byte = sample[column + row * width];
        adaptiveBits += Math.log2((row + PRIOR_ROWS) / (seen[byte] + PRIOR_ROWS * frequencies[byte]));
        staticBits += bitsOfByte[byte];
        seen[byte]++;
      }
      // One bit says which of the two models the column uses.
      bits += 1 + Math.min(adaptiveBits, staticBits);
    }
    return bits;
  }

  const maxWidth = Math.min(MAX_WIDTH, Math.floor(sample.length / MIN_ROWS));
  const costs = Array.from({ length: maxWidth }, (_, i) => cost(i + 1));
  const [withoutColumns] = costs;
  const minCost = Math.min(...costs);
  // Among bytes that are otherwise random, as those of Guids are, one steady column is no chance.
  const hasSteadyColumn =
    withoutColumns > RANDOM_BITS_PER_BYTE * sample.length && minCost < withoutColumns - MIN_BITS_SAVED;
  return minCost < MAX_COST_RATIO * withoutColumns || hasSteadyColumn ? costs.indexOf(minCost) + 1 : undefined;
}
