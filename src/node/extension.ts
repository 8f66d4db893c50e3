import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';
import { activateOn } from '../extension/activate';
import { type HeapShare, noteHeap, sharedCounter, WORKER_HEAP_MB } from './memory';
import { isSameFile } from './paths';
import { errorCode } from './system-errors';

function whyStopped(error?: Error): string {
  if (!error) return 'it ended unexpectedly';
  if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY')
    return 'it needs more memory than it may take inside VS Code. The command line has no such limit';
  return error.message;
}

export function activate(context: vscode.ExtensionContext): void {
  const heapOfAllWorkers = sharedCounter();
  activateOn(context, {
    description: `${process.platform} ${process.arch}, Node ${process.versions.node}`,
    disk: { isSameFile },
    async outputOf(program, args, cwd) {
      const { stdout } = await promisify(execFile)(program, args, { cwd, encoding: 'buffer', maxBuffer: Infinity });
      return stdout;
    },
    startThread(onStop) {
      const share: HeapShare = { all: heapOfAllWorkers, own: sharedCounter() };
      const worker = new Worker(join(__dirname, 'worker.js'), {
        workerData: share,
        resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
      });
      let failure: Error | undefined;
      worker.on('error', (error) => {
        failure = error;
      });
      worker.on('exit', () => {
        noteHeap(share, 0);
        onStop(whyStopped(failure), failure);
      });
      return {
        post: (message) => worker.postMessage(message),
        on: (receive) => worker.on('message', receive),
        terminate: () => {
          void worker.terminate();
        },
      };
    },
  });
}
