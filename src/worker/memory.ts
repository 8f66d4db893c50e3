import { Refusal } from '../bytes/errors';
import { byteSize } from '../bytes/format';

/** The bytes that the thread may still take; negative beyond its limit. */
export type FreeMemory = () => number;

/** Garbage of an earlier job may fill the room, so only a job that has taken this much itself is stopped. */
const OWN_GROWTH = 32e6;
const WHY = 'so that other extensions keep running';

/** Gives a check to call between the steps of one job. */
export function watchMemory(room: FreeMemory): () => void {
  const atStart = room();
  return () => {
    if (room() < Math.min(0, atStart - OWN_GROWTH))
      throw new Refusal(
        `This needs more memory than ByteLens takes inside VS Code, ${WHY}. The command line "bytelens" has no such limit.`,
      );
  };
}

export function requireRoomForSizes(needed: number, room: FreeMemory): void {
  const left = Math.max(0, room());
  if (needed > left)
    throw new Refusal(
      `The sizes in this file need about ${byteSize(needed)} of memory, and ByteLens takes only ${byteSize(left)} more inside VS Code, ${WHY}. Run "bytelens size" on the file in a terminal.`,
    );
}
