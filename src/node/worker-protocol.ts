import type { Job, OpenOptions, Queries, Slice } from '../document/types';

export interface ScanResult {
  files: { path: string; sampleRates: number[]; seconds: number; title?: string; artist?: string }[];
  unreadable: { path: string; cause: string }[];
  cancelled: boolean;
}

/** What only the extension asks of a worker, never the webview. */
export interface FileCalls {
  /** `file` is a path, or the bytes of something that has none. */
  open(file: string | Uint8Array, options: OpenOptions): Promise<void>;
  /** Passes on one of the webview's queries, and nothing else. */
  query(name: keyof Queries, args: unknown[]): unknown;
  /** Cancels every job, and resolves once they have cleaned up. */
  close(): Promise<void>;
  exportTo(job: Job, path: string, record?: number): Promise<true | undefined>;
  saveBytes(job: Job, path: string, slice: Slice): Promise<true | undefined>;
  objectJson(job: Job, record: number): Promise<string | undefined>;
  comparisonText(job: Job): Promise<string | undefined>;
  scan(job: Job, folder: string, below: number): Promise<ScanResult>;
}

export type WorkerCalls = Queries & FileCalls;
