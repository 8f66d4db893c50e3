export const TICKS_PER_SECOND = 10_000_000n;
/** Of `DateTime.MaxValue`, the end of the year 9999. */
export const MAX_TICKS = 3_155_378_975_999_999_999n;
const SECONDS_PER_DAY = 86_400;
const MEAN_DAYS_PER_YEAR = 365.2425;
/** The day on which each month starts, in a year that starts in March. */
const MONTH_STARTS = [0, 31, 61, 92, 122, 153, 184, 214, 245, 275, 306, 337];
const JANUARY = 10;
const DAYS_FROM_MARCH_TO_JANUARY = MONTH_STARTS[JANUARY];
/** A tick is 100 ns. */
const FRACTION_DIGITS = 7;
const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => twoDigits(value));
const KINDS = ['Unspecified', 'Utc', 'Local', 'Local, in the hour that daylight saving repeats'];

/** The kind Utc, in its place above the ticks. */
export const UTC = 1n << 62n;

/** [MS-NRBF] 2.1.1.5: 62 bits of ticks below 2 bits of kind. */
export function ticksOf(dateData: bigint): bigint {
  return BigInt.asUintN(62, dateData);
}

export function dateTimeKind(dateData: bigint): string {
  return KINDS[Number(dateData >> 62n)];
}

export function dateTimeText(dateData: bigint): string {
  const ticks = ticksOf(dateData);
  const seconds = Number(ticks / TICKS_PER_SECOND);
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  return `${dateText(days)}T${clockText(seconds - days * SECONDS_PER_DAY)}.${fraction(ticks)}${dateData >> 62n === 1n ? 'Z' : ''}`;
}

/** `Date` is far slower. Years are counted from March, so that a leap day comes last. */
function dateText(daysSinceYear1: number): string {
  const days = daysSinceYear1 + DAYS_FROM_MARCH_TO_JANUARY;
  // The estimate is never too low, and at most two years too high.
  let marchYear = Math.floor(days / MEAN_DAYS_PER_YEAR) + 1;
  while (daysBefore(marchYear) > days) marchYear--;
  const day = days - daysBefore(marchYear);
  const month = MONTH_STARTS.findLastIndex((start) => start <= day);
  const year = marchYear + (month >= JANUARY ? 1 : 0);
  // ISO 8601's expanded form, for ticks beyond MAX_TICKS.
  const yearText = year > 9999 ? `+0${year}` : TWO_DIGITS[Math.floor(year / 100)] + TWO_DIGITS[year % 100];
  return `${yearText}-${TWO_DIGITS[((month + 2) % 12) + 1]}-${TWO_DIGITS[day - MONTH_STARTS[month] + 1]}`;
}

/** From 1 March of the year 0 to 1 March of this year, by the Gregorian rule for leap years. */
function daysBefore(year: number): number {
  return 365 * year + (year >> 2) - Math.floor(year / 100) + Math.floor(year / 400);
}

function clockText(seconds: number): string {
  return `${TWO_DIGITS[Math.floor(seconds / 3600)]}:${TWO_DIGITS[Math.floor(seconds / 60) % 60]}:${TWO_DIGITS[seconds % 60]}`;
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
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const time = clockText(seconds % SECONDS_PER_DAY);
  const rest = ticks % TICKS_PER_SECOND === 0n ? '' : `.${fraction(ticks)}`;
  return `${signedTicks < 0n ? '-' : ''}${days > 0 ? `${days}.` : ''}${time}${rest}`;
}

function fraction(ticks: bigint): string {
  return String(Number(ticks % TICKS_PER_SECOND)).padStart(FRACTION_DIGITS, '0');
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
