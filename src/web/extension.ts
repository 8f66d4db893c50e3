import type * as vscode from 'vscode';
import { activateOn } from '../extension/activate';

/** The bundle of `worker.ts`, put here by the build: a worker cannot be started from the extension's own origin. */
declare const WORKER_SOURCE: string;

export function activate(context: vscode.ExtensionContext): void {
  const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  activateOn(context, {
    description: navigator.userAgent,
    wholeFileLimit: {
      bytes: 256 << 20,
      refusal: 'In a browser, ByteLens opens files of up to 256 MiB. Use VS Code on the desktop, or the command line.',
    },
    startThread(onStop) {
      const worker = new Worker(script);
      worker.onerror = ({ message }) => onStop(message || 'it could not be started');
      return {
        post: (message) => worker.postMessage(message),
        on: (receive) => worker.addEventListener('message', ({ data }) => receive(data)),
        terminate: () => worker.terminate(),
      };
    },
  });
}
