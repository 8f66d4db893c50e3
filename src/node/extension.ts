import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';
import { activateOn } from '../extension/activate';
import { isSameFile } from './paths';

export function activate(context: vscode.ExtensionContext): void {
  activateOn(context, {
    disk: { isSameFile },
    startThread(onStop) {
      const worker = new Worker(join(__dirname, 'worker.js'));
      let cause = 'it ended unexpectedly';
      worker.on('error', (error) => (cause = error.message));
      worker.on('exit', () => onStop(cause));
      return {
        post: (message) => worker.postMessage(message),
        on: (receive) => worker.on('message', receive),
        terminate: () => void worker.terminate(),
      };
    },
  });
}
