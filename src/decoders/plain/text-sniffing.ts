import type { Bytes } from '../../bytes/bytes';
import { byteOrderMark, decodeText, type Encoding, unitSize } from '../../bytes/encodings';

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
  // eslint-disable-next-line no-control-regex
  if ((first === '' && !mark) || /[\0-\x08\x0b\x0e-\x19\x1c-\x1f\x7f]/.test(sample)) return undefined;
  const invalid = sample.split('\ufffd').length - 1;
  if (invalid <= (bytes.length > SAMPLE ? 4 : 0)) return { encoding, start };
  if (encoding !== 'utf8') return invalid < sample.length / 100 ? { encoding, start } : undefined;
  return invalid < sample.length / 4 ? { encoding: 'windows1252', start } : undefined;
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
