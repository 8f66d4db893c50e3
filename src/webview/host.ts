import { createBirpc } from 'birpc';
import { messageOf } from '../bytes/errors';
import type { Progress } from '../bytes/task';
import type { Hit } from '../data/hit';
import type { Job, Queries } from '../document/types';
import { errorReport, isUnexpected } from '../extension/log-lines';
import type { HostCalls, ViewCalls } from '../extension/view-protocol';

export const vscode = acquireVsCodeApi<unknown>();

/** Filled in at start-up. */
export const handlers = {} as ViewCalls;

export const host = createBirpc<HostCalls, ViewCalls>(handlers, {
  post: (message) => vscode.postMessage(message),
  on: (receive) => window.addEventListener('message', (event) => receive(event.data)),
  timeout: -1,
});

/** Gives the message to show for an error, and logs the error if it is unexpected. */
export function reportError(error: unknown): string {
  if (isUnexpected(error)) void host.logError(errorReport(error));
  return messageOf(error);
}

type Result<Name extends keyof Queries> = Awaited<ReturnType<Queries[Name]>>;

export async function ask<Name extends keyof Queries>(
  name: Name,
  ...args: Parameters<Queries[Name]>
): Promise<Result<Name>> {
  const answer = await host.query(name, args);
  if ('error' in answer) throw new Error(answer.error);
  return answer.value as Result<Name>;
}

export type OnProgress = (progress: Progress, hits: Hit[]) => void;

/** Split editors share a worker, so their jobs' names must differ. */
const JOB_PREFIX = Math.random().toString(36).slice(2);
const listeners = new Map<Job, OnProgress>();
let jobsStarted = 0;

handlers.progressed = (job, progress, hits) => listeners.get(job)?.(progress, hits);

/** Runs one long call at a time: starting another cancels the last. */
export class JobSlot {
  private current?: Job;

  /** Returns `undefined` if the call was cancelled, or replaced by a later one. */
  async run<T>(start: (job: Job) => Promise<T | undefined>, onProgress?: OnProgress): Promise<T | undefined> {
    this.cancel();
    const job = `${JOB_PREFIX}-${++jobsStarted}`;
    this.current = job;
    if (onProgress) listeners.set(job, onProgress);
    try {
      const result = await start(job);
      return this.current === job ? result : undefined;
    } catch (error) {
      if (this.current === job) throw error;
      return undefined;
    } finally {
      listeners.delete(job);
      if (this.current === job) this.current = undefined;
    }
  }

  cancel(): void {
    if (!this.current) return;
    listeners.delete(this.current);
    ask('cancel', this.current).catch(() => {});
    this.current = undefined;
  }
}
