import type { Bytes } from './bytes';
import { decodeText, type Encoding, unitSize, wholeUtf8Length } from './encodings';
import type { Span } from './span';

/** Text of any length that stays in its source until it is read. */
export interface StoredText extends Span {
  bytes: Bytes;
  encoding: Encoding;
}

export interface TextStart {
  text: string;
  complete: boolean;
}

/** A row or a tooltip shows at most this many bytes of a text. */
export const PREVIEW_BYTES = 1024;
const PIECE_BYTES = 1 << 20;
/** V8 joins up to this many characters into a flat string, which is quicker than a call to the decoder. */
const MAX_JOINED_LENGTH = 12;

function asciiAt(bytes: Bytes, offset: number, length: number): string | undefined {
  let text = '';
  for (let at = offset; at < offset + length; at++) {
    const code = bytes.u8(at);
    if (code > 0x7f) return undefined;
    text += String.fromCharCode(code);
  }
  return text;
}

/** Where to cut `data`, the start of a longer text, so that no character is split. */
function wholeLength(data: Uint8Array, encoding: Encoding): number {
  if (encoding === 'utf8' || encoding === 'javaUtf8') return wholeUtf8Length(data);
  if (unitSize(encoding) === 1) return data.length;
  const length = data.length & ~1;
  const highByteOfLastUnit = data[length - (encoding === 'utf16le' ? 1 : 2)];
  const endsInHighSurrogate = (highByteOfLastUnit & 0xfc) === 0xd8;
  return endsInHighSurrogate ? length - 2 : length;
}

export function readStoredText({ bytes, offset, length, encoding }: StoredText, maxBytes: number): TextStart {
  const complete = length <= maxBytes;
  if (complete && length <= MAX_JOINED_LENGTH && offset + length <= bytes.length && encoding === 'utf8') {
    const text = asciiAt(bytes, offset, length);
    if (text !== undefined) return { text, complete };
  }
  const data = bytes.peek(offset, Math.min(length, maxBytes));
  return { text: decodeText(complete ? data : data.subarray(0, wholeLength(data, encoding)), encoding), complete };
}

/** Hands over the text in pieces that split no character. */
export function eachStoredPiece({ bytes, offset, length, encoding }: StoredText, use: (piece: string) => void): void {
  const end = offset + length;
  while (offset < end) {
    const data = bytes.peek(offset, Math.min(end - offset, PIECE_BYTES));
    const taken = offset + data.length < end ? wholeLength(data, encoding) : data.length;
    use(decodeText(taken < data.length ? data.subarray(0, taken) : data, encoding));
    offset += taken;
  }
}
