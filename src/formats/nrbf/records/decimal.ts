import type { Bytes } from '../../../bytes/bytes';
import type { Span } from '../../../bytes/span';
import { scaledText } from '../../../data/digits';

const MAX_SCALE = 28;
const MAX_UNITS = 2n ** 96n - 1n;
/** What `Decimal.Parse` takes: spaces, one sign at either end, and commas before the point. */
const NUMBER = /^\s*([-+]?)(?=\.?\d)(\d[\d,]*)?(?:\.(\d*))?\s*([-+]?)\s*$/;

/** Whether the text is a Decimal just as .NET would write it, which nearly all are. */
export function isUsualDecimal(bytes: Bytes, { offset, length }: Span): boolean {
  const end = offset + length;
  const first = length > 0 && bytes.u8(offset) === 0x2d ? offset + 1 : offset;
  let [points, sum] = [0, 0];
  for (let at = first; at < end && length <= MAX_SCALE; at++) {
    const digit = bytes.u8(at) - 0x30;
    if (digit === -2 && at > first && at < end - 1 && points++ === 0) continue;
    if (digit < 0 || digit > 9 || (at === first + 1 && sum === 0)) return false;
    sum += digit;
  }
  return end > first && length <= MAX_SCALE && (sum > 0 || first === offset);
}

/** [MS-NRBF] 2.1.1.7: the value that .NET reads, rounded to the digits that fit. Absent where it refuses the text. */
export function decimalValue(spelled: string): string | undefined {
  const [matched, before, whole = '', fraction = '', after] = NUMBER.exec(spelled) ?? [];
  if (!matched || (before && after)) return undefined;
  const exact = BigInt(whole.replaceAll(',', '') + fraction);
  for (let scale = Math.min(fraction.length, MAX_SCALE); scale >= 0; scale--) {
    const units = roundedToEven(exact, 10n ** BigInt(fraction.length - scale));
    if (units <= MAX_UNITS) return scaledText((before || after) === '-' ? -units : units, scale);
  }
  return undefined;
}

function roundedToEven(value: bigint, divisor: bigint): bigint {
  const [quotient, twiceTheRest] = [value / divisor, 2n * (value % divisor)];
  return twiceTheRest > divisor || (twiceTheRest === divisor && quotient % 2n === 1n) ? quotient + 1n : quotient;
}
