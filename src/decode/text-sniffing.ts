import type { Bytes } from '../bytes/bytes';
import { byteOrderMark, decodeText, type Encoding, unitSize } from '../bytes/encodings';

export interface TextForm {
  encoding: Encoding;
  /** After any byte-order mark. */
  start: number;
}

const SAMPLE = 1 << 15;

/** How the input is encoded, if its start and its end both read as plain text. */
export function sniffText(bytes: Bytes): TextForm | undefined {
  const head = bytes.slice(0, SAMPLE);
  const mark = byteOrderMark(head);
  const start = mark?.length ?? 0;
  const encoding = mark?.encoding ?? unmarkedUtf16(head) ?? 'utf8';
  const unit = unitSize(encoding);
  const tailStart = Math.max(start, Math.floor((bytes.length - SAMPLE) / unit) * unit);
  // Tools that copy text out of a buffer leave zeros after it.
  const read = (data: Uint8Array): string => withoutTrailingZeros(decodeText(data, encoding));
  const [first, last] = [read(head.subarray(start)), read(bytes.slice(tailStart, SAMPLE + unit))];
  const sample = tailStart > start ? first + last : first;
  if ((first === '' && !mark) || hasTooManyControls(sample)) return undefined;
  const invalid = sample.split('\ufffd').length - 1;
  if (invalid <= (bytes.length > SAMPLE ? 4 : 0)) return { encoding, start };
  if (encoding !== 'utf8') return invalid < sample.length / 100 ? { encoding, start } : undefined;
  // Text in another code page is all high bytes, but it comes in lines.
  const hasLines = sample.length > 64 && sample.split('\n').length > Math.max(2, sample.length / 200);
  return invalid < sample.length / 4 || hasLines ? { encoding: 'windows1252', start } : undefined;
}

/** Real text has a few separators or overstrikes, a very few other controls, and none at its start. */
function hasTooManyControls(sample: string): boolean {
  let allowance = sample.length;
  for (let i = 0; i < sample.length && allowance >= 0; i++) {
    const code = sample.charCodeAt(i);
    if ((code >= 0x20 && code !== 0x7f) || '\t\n\f\r\x1a\x1b'.includes(sample[i])) continue;
    if (code === 0 || i < 4) return true;
    allowance -= code === 0x08 || code === 0x0b || code >= 0x1c ? 200 : 1000;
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
  const units = Math.min(head.length >> 1, 512);
  const zeros = [0, 0];
  for (let i = 0; i < units * 2; i++) if (head[i] === 0) zeros[i & 1]++;
  if (units < 4) return undefined;
  return zeros[1] > units * 0.9 && zeros[0] < units * 0.1
    ? 'utf16le'
    : zeros[0] > units * 0.9 && zeros[1] < units * 0.1
      ? 'utf16be'
      : undefined;
}
