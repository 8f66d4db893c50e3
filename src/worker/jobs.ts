import type { Progress, Task } from '../bytes/task';
import type { Job } from '../document/types';
import { type FreeMemory, watchMemory } from './memory';

/** A query waits at most about this long for a running task to pause. */
const SLICE_MS = 8;
const REPORT_MS = 100;

/** Cooperative scheduling: runs tasks in short time slices, so that queries are answered in between. */
export class Jobs {
  private readonly running = new Set<Job>();

  /** `nextTurn` resolves once waiting messages have been handled. */
  constructor(
    private readonly nextTurn: () => Promise<void>,
    readonly freeMemory: FreeMemory = () => Infinity,
  ) {}

  cancel(job: Job): void {
    this.running.delete(job);
  }

  cancelAll(): void {
    this.running.clear();
  }

  /** Gives `undefined` if the job is cancelled. It starts once `ready` has resolved. */
  async run<T>(
    job: Job,
    start: () => Task<T>,
    report: (progress: Progress) => void,
    ready?: Promise<void>,
  ): Promise<T | undefined> {
    this.running.add(job);
    let task: Task<T | undefined> | undefined;
    try {
      await ready;
      if (!this.running.has(job)) return undefined;
      task = start();
      return await this.drive(task, report, () => this.running.has(job));
    } finally {
      this.running.delete(job);
      task?.return(undefined);
    }
  }

  /** Steps a task while `shouldContinue` holds. A task that is left unfinished can be driven again. */
  async drive<T>(
    task: Task<T>,
    report: (progress: Progress) => void,
    shouldContinue: () => boolean,
  ): Promise<T | undefined> {
    const checkMemory = watchMemory(this.freeMemory);
    let reportAt = 0;
    while (shouldContinue()) {
      const pauseAt = Date.now() + SLICE_MS;
      let step = task.next();
      while (!step.done && Date.now() < pauseAt) step = task.next();
      if (step.done) return step.value;
      checkMemory();
      if (Date.now() >= reportAt) {
        reportAt = Date.now() + REPORT_MS;
        report(step.value);
      }
      await this.nextTurn();
    }
    return undefined;
  }
}
