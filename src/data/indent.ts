/** Indentation stops growing here, or a long linked list would be mostly spaces. */
const MAX_DEPTH = 40;

/** In spaces. */
export function indentAt(depth: number): number {
  return 2 * Math.min(depth, MAX_DEPTH);
}
