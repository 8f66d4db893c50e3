/** Work that ByteLens declines, with the reason. */
export class Refusal extends Error {}

export function messageOf(error: unknown): string {
  if (error instanceof RangeError && /allocation failed|Invalid (typed )?array/i.test(error.message))
    return 'There is not enough memory for this on a file so large.';
  return error instanceof Error ? error.message : String(error);
}
