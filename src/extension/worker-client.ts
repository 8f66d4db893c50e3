import { type BirpcReturn, createBirpc } from 'birpc';
import * as vscode from 'vscode';
import type { Progress } from '../bytes/task';
import type { DocumentEvents, Job } from '../document/types';
import type { WorkerCalls, WorkerEntry } from '../worker/protocol';
import { log } from './log';
import { errorReport } from './log-lines';
import { inert } from './messages';
import { platform, type Thread } from './platform';

type Result<Name extends keyof WorkerCalls> = Awaited<ReturnType<WorkerCalls[Name]>>;

const INTERRUPTED = 'The file changed or was closed before this was done. Please try again.';

const MAX_CLOSE_WAIT_MS = 1000;

let jobsStarted = 0;

/** One worker thread, and the calls that it answers. */
export class WorkerClient {
  private readonly thread: Thread;
  private readonly rpc: BirpcReturn<WorkerEntry, DocumentEvents>;
  private readonly progressListeners = new Map<Job, (progress: Progress) => void>();
  isDisposed = false;

  constructor(events: Partial<DocumentEvents> = {}) {
    this.thread = platform.startThread((cause, error) => {
      if (this.isDisposed) return;
      log().error(error ? `A worker has stopped: ${errorReport(error)}` : 'A worker has stopped.');
      const message = `The worker that reads this file has stopped: ${cause}.`;
      this.rpc.$close(new Error(message));
      events.failed?.(message);
    });
    this.rpc = createBirpc<WorkerEntry, DocumentEvents>(
      {
        changed: (summary) => events.changed?.(summary),
        failed: (...args) => events.failed?.(...args),
        progressed: (job, progress, hits) => {
          this.progressListeners.get(job)?.(progress);
          events.progressed?.(job, progress, hits);
        },
      },
      { post: this.thread.post, on: this.thread.on, timeout: -1 },
    );
  }

  async call<Name extends keyof WorkerCalls>(
    name: Name,
    ...args: Parameters<WorkerCalls[Name]>
  ): Promise<Result<Name>> {
    if (this.isDisposed) throw new Error(INTERRUPTED);
    return (await this.rpc.call(name, args)) as Result<Name>;
  }

  /** Runs a long call behind a notification that shows its progress and can cancel it. */
  withProgress<T>(title: string, start: (job: Job) => Promise<T>): Thenable<T> {
    const job = `host-${++jobsStarted}`;
    return vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      async (notification, token) => {
        let shown = 0;
        this.progressListeners.set(job, ({ label, fraction }) => {
          // A file's name may stand in a label, and a notification turns brackets into links.
          notification.report({ message: inert(label), increment: Math.max(0, fraction - shown) * 100 });
          shown = Math.max(shown, fraction);
        });
        token.onCancellationRequested(() => this.call('cancel', job).catch(() => {}));
        try {
          const result = await start(job);
          // Closing a worker cancels its jobs, which must be reported, unlike a cancellation by the user.
          if (result === undefined && this.isDisposed && !token.isCancellationRequested) throw new Error(INTERRUPTED);
          return result;
        } finally {
          this.progressListeners.delete(job);
        }
      },
    );
  }

  dispose(): void {
    this.isDisposed = true;
    // Running jobs get a moment to remove their partial files. Ending the thread closes every handle that it holds.
    const closed = this.rpc.call('close', []).catch(() => {});
    const timeout = new Promise((resolve) => setTimeout(resolve, MAX_CLOSE_WAIT_MS));
    void Promise.race([closed, timeout]).then(() => {
      this.rpc.$close(new Error(INTERRUPTED));
      this.thread.terminate();
    });
  }
}
