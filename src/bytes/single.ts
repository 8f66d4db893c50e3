const LEAST_NORMAL = 2 ** -126;

/** The number with the fewest digits that reads back as the same 32-bit float. */
export function shortestSingle(value: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  // Six digits always survive a normal float, so a shorter spelling shows as those with zeros.
  for (let digits = Math.abs(value) < LEAST_NORMAL ? 1 : 6; digits < 9; digits++) {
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
