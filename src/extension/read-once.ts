import type * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import type { Job } from '../document/types';
import { inert } from './messages';
import { openInWorker } from './origins';
import { fileNameOf } from './uris';
import { WorkerClient } from './worker-client';

/** Asks one thing of a file that has no editor, in a worker of its own. */
export async function readOnce<T>(file: vscode.Uri, ask: (worker: WorkerClient, job: Job) => Promise<T>): Promise<T> {
  const worker = new WorkerClient();
  try {
    await openInWorker(worker, file, { isCompared: true });
    return await worker.withProgress(`Reading ${inert(fileNameOf(file))}`, (job) => ask(worker, job));
  } catch (error) {
    throw new Error(`${fileNameOf(file)}: ${messageOf(error)}`, { cause: error });
  } finally {
    worker.dispose();
  }
}
