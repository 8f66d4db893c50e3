export interface Span {
  offset: number;
  length: number;
}

/** A span in one layer: 0 is the file, and each wrapper taken off adds one. */
export interface Place extends Span {
  layer: number;
}

export function endOf(span: Span): number {
  return span.offset + span.length;
}

export function covers(span: Span, offset: number): boolean {
  return offset >= span.offset && offset < endOf(span);
}
