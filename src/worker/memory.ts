import { Refusal } from '../bytes/errors';
import { byteSize } from '../bytes/format';

/** The bytes that the thread may still take; negative beyond its limit. */
export type FreeMemory = () => number;

/** Garbage of an earlier job may use up the memory, so a job is stopped only once it has allocated this much itself. */
const MIN_OWN_GROWTH = 32e6;
const REASON_FOR_LIMIT = 'so that other extensions keep running';

/** Gives a check to call between the steps of one job. */
export function watchMemory(freeMemory: FreeMemory): () => void {
  const atStart = freeMemory();
  return () => {
    if (freeMemory() < Math.min(0, atStart - MIN_OWN_GROWTH))
      throw new Refusal(
        `This needs more memory than ByteLens takes inside VS Code, ${REASON_FOR_LIMIT}. The command line "bytelens" has no such limit.`,
      );
  };
}

export function requireMemoryForSizes(needed: number, freeMemory: FreeMemory): void {
  const left = Math.max(0, freeMemory());
  if (needed > left)
    throw new Refusal(
      `The sizes in this file need about ${byteSize(needed)} of memory, and ByteLens takes only ${byteSize(left)} more inside VS Code, ${REASON_FOR_LIMIT}. Run "bytelens size" on the file in a terminal.`,
    );
}
