/** Whether JSON would take this text as a number with no exponent. */
export function isPlainNumber(digits: string): boolean {
  return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(digits);
}

/** `units` × 10^-`scale`, with all of its decimals. */
export function scaledText(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  return (units < 0n ? '-' : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}
