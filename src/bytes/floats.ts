// Finds the shortest decimal that round-trips, by trying one precision after another. The formats are those of IEEE
// 754.
const MIN_NORMAL_SINGLE = 2 ** -126;
/** Any decimal of this many digits survives a round trip through a normal 32-bit float. */
const SAFE_SINGLE_DIGITS = 6;
/** This many digits tell any two 32-bit floats apart. */
const MAX_SINGLE_DIGITS = 9;
/** Enough digits to show on which side of a double a short decimal lies. */
const EXACT_DIGITS = 100;

const HALF_FRACTION_BITS = 10;
const HALF_EXPONENT_BIAS = 15;
const HALF_IMPLICIT_BIT = 1 << HALF_FRACTION_BITS;
/** All bits of the exponent are set. Anything above this is NaN. */
const HALF_INFINITY = 0x7c00;

/** The number with the fewest digits that reads back as the same 32-bit float. */
export function shortestSingle(value: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  // A normal float that needs fewer than the safe digits comes out with trailing zeros, which `Number` drops.
  const minDigits = Math.abs(value) < MIN_NORMAL_SINGLE ? 1 : SAFE_SINGLE_DIGITS;
  for (let digits = minDigits; digits < MAX_SINGLE_DIGITS; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (readsBackAs(candidate, digits, value)) return candidate;
  }
  return Number(value.toPrecision(MAX_SINGLE_DIGITS));
}

function readsBackAs(candidate: number, digits: number, single: number): boolean {
  const mirrored = 2 * candidate - single;
  const isMidway = candidate !== single && Math.fround(mirrored) === mirrored;
  if (!isMidway) return Math.fround(candidate) === single;
  // Double rounding: the decimal became a double midway between two floats, but may itself lie on either side of that.
  const decimal = significantDigits(candidate, digits);
  const midpoint = significantDigits(candidate, EXACT_DIGITS);
  if (decimal === midpoint) return Math.fround(candidate) === single;
  const isDecimalBelow = decimal < midpoint;
  const isSingleBelow = Math.abs(single) < Math.abs(candidate);
  return isDecimalBelow === isSingleBelow;
}

/** Padded with zeros to one length, so that two results compare as text. */
function significantDigits(value: number, digits: number): string {
  return Math.abs(value)
    .toExponential(digits - 1)
    .replace(/\.|e.*/g, '')
    .padEnd(EXACT_DIGITS, '0');
}

/** The number with the fewest digits that reads back as the 16-bit float with these bits. */
export function shortestHalf(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const unsignedBits = bits & 0x7fff;
  if (unsignedBits === 0) return sign * 0;
  if (unsignedBits === HALF_INFINITY) return sign * Infinity;
  if (unsignedBits > HALF_INFINITY) return NaN;
  const value = halfMagnitude(unsignedBits);
  const lowerMidpoint = (halfMagnitude(unsignedBits - 1) + value) / 2;
  const upperMidpoint = (value + halfMagnitude(unsignedBits + 1)) / 2;
  for (let digits = 1; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (candidate > lowerMidpoint && candidate < upperMidpoint) return sign * candidate;
  }
}

function halfMagnitude(unsignedBits: number): number {
  const exponent = unsignedBits >> HALF_FRACTION_BITS;
  const fraction = unsignedBits & (HALF_IMPLICIT_BIT - 1);
  const isSubnormal = exponent === 0;
  const significand = isSubnormal ? fraction : HALF_IMPLICIT_BIT + fraction;
  return significand * 2 ** (Math.max(1, exponent) - HALF_EXPONENT_BIAS - HALF_FRACTION_BITS);
}
