// Decides whether an input is plain text, and in which encoding, by counting control and invalid characters at its
// ends.
import type { Bytes } from '../bytes/bytes';
import { byteOrderMark, decodeText, type Encoding, ENCODING_NAMES, unitSize } from '../bytes/encodings';

export interface SniffedText {
  encoding: Encoding;
  /** After any byte-order mark. */
  start: number;
}

const SAMPLE_BYTES = 1 << 15;
/** Where a sample is cut out of a longer input, the cuts may split characters. */
const MAX_INVALID_AT_CUTS = 4;
/** UTF-16 with one invalid character in this many is not text. */
const CHARACTERS_PER_INVALID_UTF16 = 100;
/** Western text in a code page has fewer accented letters than this, each of which is invalid as UTF-8. */
const MAX_ACCENTED_SHARE = 1 / 4;
/** Line breaks show that something is text only if there is enough of it, and its lines are of a usual length. */
const MAX_TOO_SHORT_FOR_LINES = 64;
const MAX_MEAN_LINE_LENGTH = 200;
/** Tab, line and page breaks, DOS's end of file, and escape. */
const USUAL_CONTROLS = '\t\n\f\r\x1a\x1b';
/** Text may have one separator or overstrike in so many characters, and one other control in so many. */
const CHARACTERS_PER_SEPARATOR = 200;
const CHARACTERS_PER_CONTROL = 1000;
/** A control among the first few characters is part of a binary signature. */
const SIGNATURE_LENGTH = 4;
/** UTF-16 without a byte-order mark is judged on this many units. */
const MIN_UTF16_UNITS = 4;
const MAX_UTF16_UNITS = 512;
/** In Latin text nearly all high bytes are zero, and hardly any low bytes. */
const MIN_ZERO_SHARE_OF_HIGH_BYTES = 0.9;
const MAX_ZERO_SHARE_OF_LOW_BYTES = 0.1;

/** How the input is encoded, if its start and its end both read as plain text. */
export function sniffText(bytes: Bytes): SniffedText | undefined {
  const head = bytes.slice(0, SAMPLE_BYTES);
  const mark = byteOrderMark(head);
  const start = mark?.length ?? 0;
  const encoding = mark?.encoding ?? unmarkedUtf16(head) ?? 'utf8';
  const unit = unitSize(encoding);
  const tailStart = Math.max(start, Math.floor((bytes.length - SAMPLE_BYTES) / unit) * unit);
  // Tools that copy text out of a buffer leave zeros after it.
  const read = (data: Uint8Array): string => withoutTrailingZeros(decodeText(data, encoding));
  const first = read(head.subarray(start));
  const last = read(bytes.slice(tailStart, SAMPLE_BYTES + unit));
  const sample = tailStart > start ? first + last : first;
  if ((first === '' && !mark) || hasTooManyControls(sample)) return undefined;
  const invalid = sample.split('\ufffd').length - 1;
  if (invalid <= (bytes.length > SAMPLE_BYTES ? MAX_INVALID_AT_CUTS : 0)) return { encoding, start };
  if (encoding !== 'utf8')
    return invalid < sample.length / CHARACTERS_PER_INVALID_UTF16 ? { encoding, start } : undefined;
  // In the code page of another script nearly every letter is invalid as UTF-8, but the text comes in lines.
  const hasLines =
    sample.length > MAX_TOO_SHORT_FOR_LINES &&
    sample.split('\n').length > Math.max(2, sample.length / MAX_MEAN_LINE_LENGTH);
  return invalid < sample.length * MAX_ACCENTED_SHARE || hasLines ? { encoding: 'windows1252', start } : undefined;
}

/** Real text has a few separators or overstrikes, a very few other controls, and none at its start. */
function hasTooManyControls(sample: string): boolean {
  let allowance = sample.length;
  for (let i = 0; i < sample.length && allowance >= 0; i++) {
    const code = sample.charCodeAt(i);
    if ((code >= 0x20 && code !== 0x7f) || USUAL_CONTROLS.includes(sample[i])) continue;
    if (code === 0 || i < SIGNATURE_LENGTH) return true;
    const isSeparatorOrOverstrike = sample[i] === '\b' || sample[i] === '\v' || code >= 0x1c;
    allowance -= isSeparatorOrOverstrike ? CHARACTERS_PER_SEPARATOR : CHARACTERS_PER_CONTROL;
  }
  return allowance < 0;
}

function withoutTrailingZeros(text: string): string {
  let length = text.length;
  while (length > 0 && text.charCodeAt(length - 1) === 0) length--;
  return text.slice(0, length);
}

/** Latin text in UTF-16 has a zero in nearly every other byte. */
function unmarkedUtf16(head: Uint8Array): Encoding | undefined {
  const units = Math.min(head.length >> 1, MAX_UTF16_UNITS);
  const zeros = [0, 0];
  for (let i = 0; i < units * 2; i++) if (head[i] === 0) zeros[i & 1]++;
  if (units < MIN_UTF16_UNITS) return undefined;
  const hasHighByteAt = (high: number): boolean =>
    zeros[high] > units * MIN_ZERO_SHARE_OF_HIGH_BYTES && zeros[1 - high] < units * MAX_ZERO_SHARE_OF_LOW_BYTES;
  if (hasHighByteAt(1)) return 'utf16le';
  return hasHighByteAt(0) ? 'utf16be' : undefined;
}

export function describeEncoding({ encoding }: SniffedText): string {
  return encoding === 'windows1252' ? 'an 8-bit code page, shown as Windows-1252' : ENCODING_NAMES[encoding];
}
