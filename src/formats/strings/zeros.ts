import { unitSize } from '../../bytes/encodings';
import type { Form } from '../../decode/string-forms';
import { outside, type Reading, sureStrings } from './reading';

/** Of the strings that a barer form reads, a fuller one may miss this share to chance. */
const ALWAYS = 0.95;

/**
 * Zeros before a length, or one after the text, may be the string's own or a neighbouring number's. They are its own
 * where they are always there, unless they are the high bytes of an Int32. A form that owns them wins on merit.
 */
export function borrowsZeros(fuller: Reading, barer: Reading): boolean {
  if (!addsZeros(fuller.forms[0], barer.forms[0])) return false;
  const [ofFuller, ofBarer] = [sureStrings(fuller), sureStrings(barer)];
  const onlyFuller = outside(ofFuller, barer.strings).length;
  // Each reads other strings than the other does: the file may have both forms.
  if (onlyFuller >= ofFuller.length / 2 && ofFuller.length > 0) return false;
  if (outside(ofBarer, fuller.strings).length > ofBarer.length * (1 - ALWAYS)) return true;
  return onlyFuller === 0 && barer.merit > fuller.merit / 2 && areZerosOfIntegers(barer, fuller);
}

/** Whether `form` reads a short string as `other` does, but with zeros before its length or after its text. */
function addsZeros(form: Form, other: Form): boolean {
  if (unitSize(form.encoding) !== unitSize(other.encoding)) return false;
  if (unitSize(form.encoding) === 2 && (form.encoding !== other.encoding || form.unit !== other.unit)) return false;
  if (form.prefix === other.prefix) return form.terminated && !other.terminated && form.encoding === other.encoding;
  const endsLow = ({ prefix }: Form): boolean => prefix.width <= 1 || !prefix.littleEndian;
  const isWider = form.prefix.width > Math.max(1, other.prefix.width);
  return isWider && endsLow(form) && endsLow(other) && form.terminated === other.terminated;
}

/** Whether the zeros that only the fuller form takes belong to an Int32, as BinaryWriter leaves them. */
function areZerosOfIntegers(barer: Reading, fuller: Reading): boolean {
  const [[bare], [full]] = [barer.forms, fuller.forms];
  if (bare.encoding === 'utf16be' || shareOfWholeGaps(fuller) >= 0.5) return false;
  const leavesIntegers = shareOfWholeGaps(barer) >= ALWAYS;
  if (bare.prefix === full.prefix) return leavesIntegers;
  const numbers = barer.strings.map(({ number }) => number);
  // Two zeros are one too many for a 16-bit length.
  if (full.prefix.width === 2 && numbers.every((number) => number >>> 16 === 0)) return true;
  // A tag and three zeros are no number: tags are few.
  return bare.prefix.width <= 1 && leavesIntegers && new Set(numbers).size > Math.min(16, numbers.length / 2);
}

/** Of the gaps between strings, those that Int32 values would fill. A file's header counts only where there is no other. */
function shareOfWholeGaps({ strings }: Reading): number {
  const near = strings.slice(strings.length > 1 ? 1 : 0).filter(({ gap }) => gap < 256);
  return near.filter(({ gap }) => gap % 4 === 0).length / Math.max(1, near.length);
}
