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

/** Indentation stops growing here, or a long linked list would be mostly spaces. */
const MAX_INDENT = 40;
const INDENTS = Array.from({ length: MAX_INDENT + 1 }, (_, depth) => '  '.repeat(depth));

export function indent(depth: number): string {
  return INDENTS[Math.min(depth, MAX_INDENT)];
}
