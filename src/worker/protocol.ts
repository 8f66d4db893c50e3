import type { ExportForm, ExportRequest } from '../data/export';
import type { Slice } from '../decode/slices';
import type { WrittenCSharp } from '../document/csharp-of';
import type { CellRange, Job, OpenOptions, Queries, Summary, TableRequest } from '../document/types';
import type { SourceFile, TypeSyntax } from '../dotnet/csharp/syntax';
import type { FormatChoice } from '../formats/format';

export interface ScanResult {
  files: { path: string; sampleRates: number[]; seconds: number; title?: string; artist?: string }[];
  unreadable: { path: string; cause: string }[];
  cancelled: boolean;
}

export interface ComparedFile {
  text: string;
  /** The text leaves out how the data is stored. */
  isPartial: boolean;
  /** Of all the file's bytes. */
  checksum: string;
}

/** A file on the worker's disk is written there. For any other, the worker hands back the bytes. */
export type Delivery = Promise<true | Uint8Array | undefined>;

/** What only the extension asks of a worker, never the webview. */
export interface FileCalls {
  /** `file` is a path, or the bytes of something that has none. */
  open(file: string | Uint8Array, options: OpenOptions): Promise<void>;
  /** Resolves once the open file is indexed, or rejects with the error that stopped the indexing. */
  untilIndexed(): Promise<Summary | undefined>;
  /** The formats that the user can choose. */
  formatChoices(): { id: string; title: string; choice: FormatChoice }[];
  /** Resolves once no other program has the file locked. */
  untilFree(path: string): Promise<void>;
  /** Passes on one of the webview's queries, and nothing else. */
  query(name: keyof Queries, args: unknown[]): unknown;
  /** Cancels every job, and resolves once they have cleaned up. */
  close(): Promise<void>;
  exportTo(job: Job, path: string | undefined, request: ExportRequest): Delivery;
  /** What is shown of a table, as CSV. */
  exportTable(job: Job, path: string | undefined, request: TableRequest): Delivery;
  saveBytes(job: Job, path: string | undefined, slice: Slice): Delivery;
  /**
   * The forms in which a value can be exported, the file extension that suits its bytes, and whether it is several
   * documents.
   */
  exportForms(
    job: Job,
    request: ExportRequest,
  ): Promise<{ forms: ExportForm[]; extension: string; hasDocuments: boolean } | undefined>;
  extensionOf(job: Job, slice: Slice): Promise<string | undefined>;
  /** For the clipboard. */
  exportedText(job: Job, request: ExportRequest): Promise<string | undefined>;
  cellsText(job: Job, request: TableRequest, range: CellRange): Promise<string | undefined>;
  textOf(job: Job, slice: Slice): Promise<string | undefined>;
  comparisonText(job: Job): Promise<ComparedFile | undefined>;
  writeCSharp(job: Job, wantsLayout: boolean): Promise<WrittenCSharp | undefined>;
  /** Takes the content of GRAMMAR_FILES, and returns the built-in types. It must come before the next two calls. */
  loadGrammar(files: Uint8Array[]): Promise<SourceFile>;
  readSource(file: string, text: string): SourceFile;
  typeNamed(text: string): TypeSyntax;
  scan(job: Job, folder: string, below: number): Promise<ScanResult>;
}

export type WorkerCalls = Queries & FileCalls;

export interface WorkerEntry {
  call(name: keyof WorkerCalls, args: unknown[]): Promise<unknown>;
}
