/** Whether JSON would take this text as a number with no exponent. */
export function isPlainNumber(digits: string): boolean {
  return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(digits);
}

/** `units` × 10^-`scale`, with all of its decimals. */
export function scaledText(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const sign = units < 0n ? '-' : '';
  return scale > 0 ? `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}` : sign + digits;
}

/** A number without an exponent, exactly: `units` × 10^-`scale`. */
export interface Exact {
  units: bigint;
  scale: number;
}

export function exactOf(digits: string): Exact | undefined {
  const [, whole, fraction = ''] = /^([-+]?\d+)(?:\.(\d*))?$/.exec(digits) ?? [];
  return whole === undefined ? undefined : { units: BigInt(whole + fraction), scale: fraction.length };
}

export function addExact(a: Exact, b: Exact): Exact {
  if (a.scale < b.scale) return addExact(b, a);
  return {
    units: a.units + (a.scale === b.scale ? b.units : b.units * 10n ** BigInt(a.scale - b.scale)),
    scale: a.scale,
  };
}

export function compareExact(a: Exact, b: Exact): number {
  return Math.sign(Number(addExact(a, { ...b, units: -b.units }).units));
}
