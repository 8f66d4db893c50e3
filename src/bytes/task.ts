export interface Progress {
  label: string;
  /** From 0 to 1. */
  fraction: number;
}

/** Long work that pauses now and then, so that its host can answer queries, show progress or drop it. */
export type Task<T> = Generator<Progress, T, void>;

/** How many bytes a pass reads between pauses. */
export const BYTES_PER_STEP = 1 << 19;

/** Whether a loop over items should pause after this one. */
export function isPause(count: number): boolean {
  return (count & 0x3fff) === 0x3fff;
}

export function progress(label: string, done: number, total: number): Progress {
  return { label, fraction: total > 0 ? Math.min(1, done / total) : 0 };
}

export function finish<T>(task: Task<T>, onProgress?: (progress: Progress) => void): T {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
    onProgress?.(step.value);
  }
}
