import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `check` gives something and does not throw. */
export async function eventually<T>(check: () => T | Promise<T>, seconds = 30): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(25)) {
    try {
      const result = await check();
      if (result !== undefined && result !== null && result !== false) return result;
      if (Date.now() > deadline) throw new Error(`Still not true after ${seconds} s: ${check}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
