import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';
import { activateOn } from '../extension/activate';
import { isSameFile } from './paths';
import { WORKER_HEAP_MB } from './memory';
import { errorCode } from './system-errors';

export function activate(context: vscode.ExtensionContext): void {
  activateOn(context, {
    disk: { isSameFile },
    startThread(onStop) {
      const worker = new Worker(join(__dirname, 'worker.js'), {
        resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
      });
      let cause = 'it ended unexpectedly';
      worker.on(
        'error',
        (error) =>
          (cause =
            errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY'
              ? 'it needs more memory than it may take inside VS Code. The command line has no such limit'
              : error.message),
      );
      worker.on('exit', () => onStop(cause));
      return {
        post: (message) => worker.postMessage(message),
        on: (receive) => worker.on('message', receive),
        terminate: () => void worker.terminate(),
      };
    },
  });
}
