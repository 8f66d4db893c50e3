import { compareText } from './order';

/** The year first, then as many parts as the user has typed. Objects and Table mark a local time with the last word. */
const TIME =
  /^(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?)(?:(?:t|\s+)(\d\d?)(?::(\d\d)(?::(\d\d)(\.\d{1,7})?)?)?\s*(z|[-+]\d\d:\d\d)?)?)?)?(?: local)?$/;
const ZONE = /(?:Z|([-+])(\d\d):(\d\d))$/i;
const MINUTE_LENGTH = 'YYYY-MM-DDThh:mm'.length;
const MS_PER_MINUTE = 60_000;

/**
 * Gives a function that says how a cell's time stands to the one that was typed: below 0, 0 or above 0. It compares only
 * as far as the literal goes, so that `= 2024-03` is the whole of March. Absent for text that is no time.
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
    // Nothing says where a time with no zone was taken, so its clock is all that there is.
    if (!ZONE.test(cellTime)) return byClock(cellTime);
    const seconds = cellTime.slice(MINUTE_LENGTH, typed.length);
    return utcMinutes(cellTime) - typedMinutes || compareText(seconds, typed.slice(MINUTE_LENGTH));
  };
}

/** `Date` turns 30 February into a day of March, so the parts must come back as they went in. */
function exists(start: string): boolean {
  const whole = start.slice(0, MINUTE_LENGTH) + '0001-01-01T00:00'.slice(start.length);
  return new Date(`${whole}Z`).toJSON()?.startsWith(whole) ?? false;
}

function utcMinutes(time: string): number {
  const [, sign, hours = 0, minutes = 0] = ZONE.exec(time) ?? [];
  const ahead = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1);
  return Date.parse(`${time.slice(0, MINUTE_LENGTH)}Z`) / MS_PER_MINUTE - ahead;
}
