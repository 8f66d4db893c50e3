const MIN_NORMAL = 2 ** -126;

/** The number with the fewest digits that reads back as the same 32-bit float. */
export function shortestSingle(value: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  // Six digits always survive a normal float, so a shorter spelling shows as those with zeros.
  for (let digits = Math.abs(value) < MIN_NORMAL ? 1 : 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (readsBackAs(candidate, digits, value)) return candidate;
  }
  return Number(value.toPrecision(9));
}

function readsBackAs(candidate: number, digits: number, single: number): boolean {
  const mirrored = 2 * candidate - single;
  if (candidate === single || Math.fround(mirrored) !== mirrored) return Math.fround(candidate) === single;
  // The digits round to a double midway between two floats, and may themselves lie on either side of it.
  const [written, exact] = [digits - 1, 99].map((decimals) =>
    Math.abs(candidate)
      .toExponential(decimals)
      .replace(/\.|e.*/g, '')
      .padEnd(100, '0'),
  );
  return written === exact
    ? Math.fround(candidate) === single
    : written < exact === Math.abs(single) < Math.abs(candidate);
}

/** The same for a 16-bit float, from its bits. */
export function shortestHalf(bits: number): number {
  const magnitudeOf = (rest: number): number =>
    rest < 0x400 ? rest * 2 ** -24 : (0x400 + (rest & 0x3ff)) * 2 ** ((rest >> 10) - 25);
  const [rest, sign] = [bits & 0x7fff, bits >> 15 ? -1 : 1];
  if (rest === 0 || rest >= 0x7c00) return sign * (rest === 0 ? 0 : rest === 0x7c00 ? Infinity : NaN);
  const [below, value, above] = [rest - 1, rest, rest + 1].map(magnitudeOf);
  for (let digits = 1; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (2 * candidate > below + value && 2 * candidate < value + above) return sign * candidate;
  }
}
