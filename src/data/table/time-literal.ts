import { compareText } from '../text';

/**
 * The year first, then as many parts as the user has typed. "local" may follow, since the views show it after a local
 * time.
 */
const TIME =
  /^(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?)(?:(?:t|\s+)(\d\d?)(?::(\d\d)(?::(\d\d)(\.\d{1,7})?)?)?\s*(z|[-+]\d\d:\d\d)?)?)?)?(?: local)?$/;
const ZONE = /(?:Z|([-+])(\d\d):(\d\d))$/i;
const LENGTH_TO_MINUTES = 'YYYY-MM-DDThh:mm'.length;
const MS_PER_MINUTE = 60_000;

/**
 * Gives a function that compares a cell's time, in ISO 8601, with the one that was typed: below 0, 0 or above 0. It
 * compares only as far as the literal goes, so that `= 2024-03` is the whole of March. Absent for text that is not a
 * time.
 */
export function timeComparer(lowerCaseLiteral: string): ((cellTime: string) => number) | undefined {
  const [, year, month, day, hour, minute, second, fraction = '', zone] = TIME.exec(lowerCaseLiteral) ?? [];
  if (year === undefined) return undefined;
  const part = (separator: string, digits?: string): string => (digits ? separator + digits.padStart(2, '0') : '');
  const date = year + part('-', month) + part('-', day);
  const typed = date + part('T', hour) + part(':', minute ?? (zone && '00')) + part(':', second) + fraction;
  if (!exists(typed)) return undefined;
  const byClock = (cellTime: string): number => compareText(cellTime.slice(0, typed.length), typed);
  if (!zone) return byClock;
  const typedMinutes = utcMinutes(typed + zone);
  return (cellTime) => {
    // A time with no zone cannot be converted to UTC, so it is compared as it reads.
    if (!ZONE.test(cellTime)) return byClock(cellTime);
    const seconds = cellTime.slice(LENGTH_TO_MINUTES, typed.length);
    return utcMinutes(cellTime) - typedMinutes || compareText(seconds, typed.slice(LENGTH_TO_MINUTES));
  };
}

/** `Date` turns 30 February into a day of March, so the parts must come back as they went in. */
function exists(start: string): boolean {
  const whole = start.slice(0, LENGTH_TO_MINUTES) + '0001-01-01T00:00'.slice(start.length);
  return new Date(`${whole}Z`).toJSON()?.startsWith(whole) ?? false;
}

function utcMinutes(time: string): number {
  const [, sign, hours = 0, minutes = 0] = ZONE.exec(time) ?? [];
  const ahead = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1);
  return Date.parse(`${time.slice(0, LENGTH_TO_MINUTES)}Z`) / MS_PER_MINUTE - ahead;
}
