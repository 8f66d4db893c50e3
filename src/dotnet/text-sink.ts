import type { Bytes } from '../bytes/bytes';
import { decodeText, wholeUtf8Length } from '../bytes/encodings';
import type { Span } from '../bytes/span';

const FLUSH_AT = 1 << 16;

/** Gathers small pieces of text into large writes. */
export class TextSink {
  private pending = '';

  constructor(private readonly write: (text: string) => void) {}

  add(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_AT) this.flush();
  }

  flush(): void {
    if (this.pending) this.write(this.pending);
    this.pending = '';
  }
}

/** Hands over UTF-8 text of any length in pieces that split no character. */
export function eachTextPiece(bytes: Bytes, { offset, length }: Span, use: (piece: string) => void): void {
  for (const end = offset + length; offset < end;) {
    const data = bytes.peek(offset, Math.min(end - offset, 1 << 20));
    const taken = offset + data.length < end ? wholeUtf8Length(data) : data.length;
    use(decodeText(taken < data.length ? data.subarray(0, taken) : data, 'utf8'));
    offset += taken;
  }
}

/** Indentation stops growing here, or a long linked list would be mostly spaces. */
const MAX_INDENT = 40;
const INDENTS = Array.from({ length: MAX_INDENT + 1 }, (_, depth) => '  '.repeat(depth));

export function indent(depth: number): string {
  return INDENTS[Math.min(depth, MAX_INDENT)];
}
