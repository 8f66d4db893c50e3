import type { Bytes } from '../../../bytes/bytes';
import type { Span } from '../../../bytes/span';
import { scaledText } from '../../../data/digits';
import { MAX_DECIMAL_SCALE } from '../../../dotnet/primitives';

const MAX_UNITS = 2n ** 96n - 1n;
/** Any number of this many digits fits in 96 bits. */
const MAX_SAFE_LENGTH = 28;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
/** What `Decimal.Parse` takes: spaces, one sign at either end, and commas before the point. */
const NUMBER = /^\s*([-+]?)(?=\.?\d)(\d[\d,]*)?(?:\.(\d*))?\s*([-+]?)\s*$/;

/** Whether the text is a Decimal just as .NET would write it, which nearly all are. */
export function isUsualDecimal(bytes: Bytes, { offset, length }: Span): boolean {
  if (length === 0 || length > MAX_SAFE_LENGTH) return false;
  const end = offset + length;
  const isNegative = bytes.u8(offset) === MINUS;
  const first = isNegative ? offset + 1 : offset;
  let hasPoint = false;
  let isZeroSoFar = true;
  for (let at = first; at < end; at++) {
    const byte = bytes.u8(at);
    if (byte === POINT && !hasPoint && at > first && at < end - 1) {
      hasPoint = true;
      continue;
    }
    const followsLeadingZero = at === first + 1 && isZeroSoFar;
    if (byte < ZERO || byte > ZERO + 9 || followsLeadingZero) return false;
    if (byte !== ZERO) isZeroSoFar = false;
  }
  // .NET writes zero without a sign.
  return !(isNegative && isZeroSoFar);
}

/** [MS-NRBF] 2.1.1.7: the value that .NET reads, rounded to the digits that fit. Absent where it refuses the text. */
export function decimalValue(text: string): string | undefined {
  const [matched, leadingSign, whole = '', fraction = '', trailingSign] = NUMBER.exec(text) ?? [];
  if (!matched || (leadingSign && trailingSign)) return undefined;
  const exact = BigInt(whole.replaceAll(',', '') + fraction);
  for (let scale = Math.min(fraction.length, MAX_DECIMAL_SCALE); scale >= 0; scale--) {
    const units = roundedToEven(exact, 10n ** BigInt(fraction.length - scale));
    if (units <= MAX_UNITS) return scaledText((leadingSign || trailingSign) === '-' ? -units : units, scale);
  }
  return undefined;
}

function roundedToEven(value: bigint, divisor: bigint): bigint {
  const quotient = value / divisor;
  const twiceRemainder = 2n * (value % divisor);
  const roundsUp = twiceRemainder > divisor || (twiceRemainder === divisor && quotient % 2n === 1n);
  return roundsUp ? quotient + 1n : quotient;
}
