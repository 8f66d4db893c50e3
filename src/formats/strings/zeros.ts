// Decides between two forms that differ only by zeros. `00 00 00 03 "abc"` is a string with a 32-bit length, or one
// with a one-byte length after a number whose high bytes are zero. A zero after the text is as ambiguous. Of two such
// forms, the "fuller" takes the zeros as part of the string and the "barer" does not. The fuller one scores higher, so
// these rules say when to reject it.
import { unitSize } from '../../bytes/encodings';
import type { Form } from '../../decode/string-forms';
import { notCoveredBy, type Reading, sureStrings } from './reading';

/** The share that counts as "always", since a few strings in any reading are chance. */
const NEARLY_ALL = 0.95;
/** A format has few kinds of tag. A value that varies more than this is a number. */
const MAX_TAG_KINDS = 16;
/** A longer gap is other data, and not a few numbers between two strings. */
const MAX_GAP_OF_NUMBERS = 255;

/**
 * Whether the fuller reading has taken zeros that belong to neighbouring numbers. They are the string's own if they
 * are always there, unless they are the high bytes of an Int32.
 */
export function borrowsZeros(fuller: Reading, barer: Reading): boolean {
  if (!addsZeros(fuller.forms[0], barer.forms[0])) return false;
  const ofFuller = sureStrings(fuller);
  const ofBarer = sureStrings(barer);
  const onlyFuller = notCoveredBy(ofFuller, barer.strings).length;
  // Each reads other strings than the other does: the file may have both forms.
  if (onlyFuller >= ofFuller.length / 2 && ofFuller.length > 0) return false;
  // Some strings lack the zeros.
  if (notCoveredBy(ofBarer, fuller.strings).length > ofBarer.length * (1 - NEARLY_ALL)) return true;
  return onlyFuller === 0 && barer.merit > fuller.merit / 2 && areZerosOfIntegers(barer, fuller);
}

/** Whether `form` reads a short string as `other` does, but with zeros before its length or after its text. */
function addsZeros(form: Form, other: Form): boolean {
  if (unitSize(form.encoding) !== unitSize(other.encoding)) return false;
  if (unitSize(form.encoding) === 2 && (form.encoding !== other.encoding || form.unit !== other.unit)) return false;
  if (form.prefix === other.prefix) return form.terminated && !other.terminated && form.encoding === other.encoding;
  const endsInLowByte = ({ prefix }: Form): boolean => prefix.width <= 1 || !prefix.littleEndian;
  const isWider = form.prefix.width > Math.max(1, other.prefix.width);
  return isWider && endsInLowByte(form) && endsInLowByte(other) && form.terminated === other.terminated;
}

/** Whether the zeros that only the fuller form takes belong to an Int32, as BinaryWriter leaves them. */
function areZerosOfIntegers(barer: Reading, fuller: Reading): boolean {
  const [bare] = barer.forms;
  const [full] = fuller.forms;
  if (bare.encoding === 'utf16be' || shareOfInt32Gaps(fuller) >= 0.5) return false;
  const leavesIntegers = shareOfInt32Gaps(barer) >= NEARLY_ALL;
  if (bare.prefix === full.prefix) return leavesIntegers;
  const numbers = barer.strings.map(({ int32Before }) => int32Before);
  // A 16-bit length would account for one zero before the low byte. If there are always two, they end a number.
  if (full.prefix.width === 2 && numbers.every((number) => number >>> 16 === 0)) return true;
  // With a 32-bit length, these four bytes would be a tag and three zeros, and would have few different values.
  return (
    bare.prefix.width <= 1 && leavesIntegers && new Set(numbers).size > Math.min(MAX_TAG_KINDS, numbers.length / 2)
  );
}

/** The share of gaps that whole Int32 values would fill. The file's header counts only if it is the only gap. */
function shareOfInt32Gaps({ strings }: Reading): number {
  const near = strings.slice(strings.length > 1 ? 1 : 0).filter(({ gap }) => gap <= MAX_GAP_OF_NUMBERS);
  return near.filter(({ gap }) => gap % 4 === 0).length / Math.max(1, near.length);
}
