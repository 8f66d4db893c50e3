/** The input is damaged, holds no data, or would expand to far more than its own size. */
export class ParseError extends Error {
  override readonly name = 'ParseError';
  readonly offset: number;
  readonly layer: number;
  /** What could be read, with `{ $missing: reason }` where the rest would be. */
  readonly partial: unknown;

  constructor(message: string, { offset, layer }: { offset: number; layer: number }, partial?: unknown) {
    super(message);
    this.offset = offset;
    this.layer = layer;
    // Not enumerable, or logging the error would print a whole file.
    Object.defineProperty(this, 'partial', { value: partial, enumerable: false });
  }
}
