import type { ExportForm, ExportRequest } from '../document/export';
import type { CellRange, Job, OpenOptions, Queries, Slice, TableRequest } from '../document/types';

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
  exportTo(job: Job, path: string, request: ExportRequest): Promise<true | undefined>;
  /** What is shown of a table, as CSV. */
  exportTable(job: Job, path: string, request: TableRequest): Promise<true | undefined>;
  saveBytes(job: Job, path: string, slice: Slice): Promise<true | undefined>;
  /** The forms in which a value can be exported, and the ending that suits its bytes. */
  exportForms(job: Job, request: ExportRequest): Promise<{ forms: ExportForm[]; ending: string } | undefined>;
  endingOf(job: Job, slice: Slice): Promise<string | undefined>;
  /** For the clipboard. */
  exportedText(job: Job, request: ExportRequest): Promise<string | undefined>;
  cellsText(job: Job, request: TableRequest, range: CellRange): Promise<string | undefined>;
  textOf(job: Job, slice: Slice): Promise<string | undefined>;
  comparisonText(job: Job): Promise<string | undefined>;
  scan(job: Job, folder: string, below: number): Promise<ScanResult>;
}

export type WorkerCalls = Queries & FileCalls;
