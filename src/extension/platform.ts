import type * as vscode from 'vscode';

export interface Thread {
  post(message: unknown): void;
  on(receive: (message: unknown) => void): void;
  terminate(): void;
}

/** What differs between an extension host on Node and one in a browser. */
export interface Platform {
  /** The system and the runtime, for the log. */
  description: string;
  /** `cause` is in words for the user, and `error` is what ended the thread, where that is known. */
  startThread(onStop: (cause: string, error?: unknown) => void): Thread;
  /** Present where workers read and write `file:` URIs themselves. */
  disk?: { isSameFile(first: string, second: string): boolean };
  /** Runs a program in a folder. Absent in a browser. */
  outputOf?(program: string, args: string[], folder: string): Promise<Uint8Array>;
  /** For a file that is read whole, where VS Code's own limit is too high. */
  wholeFileLimit?: { bytes: number; refusal: string };
}

export let platform: Platform;

export function usePlatform(chosen: Platform): void {
  platform = chosen;
}

/** Absent for a file that only VS Code can reach. */
export function diskPathOf(uri: vscode.Uri): string | undefined {
  return platform.disk && uri.scheme === 'file' ? uri.fsPath : undefined;
}
