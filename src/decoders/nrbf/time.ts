const TICKS_PER_SECOND = 10_000_000n;
const SECONDS_BEFORE_1970 = 62_135_596_800;
const KINDS = ['Unspecified', 'Utc', 'Local', 'Local, in the hour that daylight saving repeats'];

/** [MS-NRBF] 2.1.1.5: 62 bits of ticks below 2 bits of kind. */
export function ticksOf(dateData: bigint): bigint {
  return BigInt.asUintN(62, dateData);
}

export function dateTimeKind(dateData: bigint): string {
  return KINDS[Number(dateData >> 62n)];
}

export function dateTimeText(dateData: bigint): string {
  const ticks = ticksOf(dateData);
  const date = new Date((Number(ticks / TICKS_PER_SECOND) - SECONDS_BEFORE_1970) * 1000);
  return `${date.toISOString().slice(0, -5)}.${fraction(ticks)}${dateData >> 62n === 1n ? 'Z' : ''}`;
}

/** The local time and its offset, from the UTC time that the stream holds. */
export function dateTimeOffsetText(utcDateData: bigint, offsetMinutes: number): string {
  const local = ticksOf(utcDateData) + BigInt(offsetMinutes) * 60n * TICKS_PER_SECOND;
  const minutes = Math.abs(offsetMinutes);
  const zone = `${offsetMinutes < 0 ? '-' : '+'}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
  return dateTimeText(ticksOf(local)) + zone;
}

/** .NET's constant format: days and the fraction appear only when they are not zero. */
export function timeSpanText(signedTicks: bigint): string {
  const ticks = signedTicks < 0n ? -signedTicks : signedTicks;
  const seconds = Number(ticks / TICKS_PER_SECOND);
  const days = Math.floor(seconds / 86_400);
  const time = [Math.floor(seconds / 3600) % 24, Math.floor(seconds / 60) % 60, seconds % 60].map(twoDigits).join(':');
  const rest = ticks % TICKS_PER_SECOND === 0n ? '' : `.${fraction(ticks)}`;
  return `${signedTicks < 0n ? '-' : ''}${days > 0 ? `${days}.` : ''}${time}${rest}`;
}

function fraction(ticks: bigint): string {
  return String(ticks % TICKS_PER_SECOND).padStart(7, '0');
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
