import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import type { DocumentEvents } from '../../src/document/types';
import type { WorkerCalls, WorkerEntry } from '../../src/worker/protocol';
import { ROOT } from '../vscode/harness/cache';

/** The built worker, as the extension calls it. */
export function startWorker(events: Partial<DocumentEvents> = {}) {
  const worker = new Worker(join(ROOT, 'dist/worker.js'));
  const rpc = createBirpc<WorkerEntry, DocumentEvents>(
    { changed() {}, progressed() {}, failed() {}, ...events },
    { post: (message) => worker.postMessage(message), on: (receive) => worker.on('message', receive), timeout: -1 },
  );
  return {
    call: <Name extends keyof WorkerCalls>(name: Name, ...args: Parameters<WorkerCalls[Name]>) =>
      rpc.call(name, args) as Promise<Awaited<ReturnType<WorkerCalls[Name]>>>,
    stop: () => worker.terminate(),
  };
}
