export interface Progress {
  label: string;
  /** From 0 to 1. */
  fraction: number;
}

/** Long work that pauses now and then, so that its host can answer queries, show progress or drop it. */
export type Task<T> = Generator<Progress, T, void>;

/** How many bytes a pass reads between pauses. */
export const BYTES_PER_STEP = 1 << 19;
/** A loop over items pauses once in 16,384. */
const PAUSE_MASK = 0x3fff;

/** Whether a loop over items should pause after this one. */
export function isPause(count: number): boolean {
  return (count & PAUSE_MASK) === PAUSE_MASK;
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

/** A task that has its result at once. */
export function* completed<T>(result: T): Task<T> {
  yield* [];
  return result;
}

/** A task that runs once, stepped by whichever of its callers is running. Dropping a caller does not drop it. */
export class SharedTask<T> {
  private outcome?: { result: T } | { error: unknown };

  constructor(private readonly task: Task<T>) {}

  *result(): Task<T> {
    while (!this.outcome) {
      const pause = this.step();
      if (pause) yield pause;
    }
    if ('error' in this.outcome) throw this.outcome.error;
    return this.outcome.result;
  }

  private step(): Progress | undefined {
    try {
      const step = this.task.next();
      if (!step.done) return step.value;
      this.outcome = { result: step.value };
    } catch (error) {
      this.outcome = { error };
    }
    return undefined;
  }
}
