import * as vscode from 'vscode';
import { hex } from '../bytes/format';
import type { ExportForm, ExportRequest } from '../data/export';
import { hasError } from '../decode/problems';
import type { Slice } from '../decode/slices';
import type { Job, TableRequest } from '../document/types';
import type { Delivery } from '../worker/protocol';
import { asNamePart, suffixFromPath } from './file-names';
import { inert } from './messages';
import type { OpenFile } from './open-file';
import { originOf } from './origins';
import { diskPathOf, platform } from './platform';
import { fileNameOf, isSamePath } from './uris';
import type { WorkerClient } from './worker-client';

const FORMS: Record<ExportForm, { title: string; extension?: string }> = {
  json: { title: 'Export as JSON', extension: '.json' },
  plain: { title: 'Export as plain JSON', extension: '.json' },
  csv: { title: 'Export as CSV', extension: '.csv' },
  raw: { title: 'Export as raw bytes' },
};

const CHANGED_UNDER_DIALOG = 'Nothing was saved: the file changed while the dialog was open. Please try again.';

/** What some bytes are called: by their path in the data, or as an archive's entry. */
export interface ContentName {
  path?: string;
  fileName?: string;
}

/** The stored members of the whole file, or of one value. */
export async function exportJson(file: OpenFile, subject?: ExportRequest): Promise<void> {
  const before = await fileWithData(file);
  const target = await askWhere(file, FORMS.json.title, subject ? '.object.json' : '.json');
  if (target) await writeValue(file, before, target, { ...subject });
}

export async function exportValue(
  file: OpenFile,
  request: ExportRequest & { form: ExportForm },
  rawExtension: string,
): Promise<void> {
  const before = await file.worker();
  const { title, extension = rawExtension } = FORMS[request.form];
  const target = await askWhere(file, title, suffixFromPath(request.path, request.compact ? '.jsonl' : extension));
  if (target) await writeValue(file, before, target, request);
}

export async function exportTable(file: OpenFile, request: TableRequest): Promise<void> {
  // A mistake in the filter should be told before the user has picked a name.
  const before = await file.worker();
  const table = await before.withProgress('Reading', (job) => before.call('table', job, request, false));
  if (!table) return;
  const target = await askWhere(file, FORMS.csv.title, suffixFromPath(request.path, '.csv'));
  if (!target) return;
  const worker = await file.worker();
  await writeExport(worker, target, (job, path) => worker.call('exportTable', job, path, request));
}

export async function saveBytes(file: OpenFile, slice: Slice, name: ContentName): Promise<void> {
  const worker = await file.worker();
  const extension = await worker.withProgress('Reading', (job) => worker.call('extensionOf', job, slice));
  if (!extension) return;
  const target = await askWhere(file, 'Save selected bytes', suffixForContent(slice, name, extension));
  if (!target) return;
  if (worker.isDisposed) throw new Error(CHANGED_UNDER_DIALOG);
  const isSaved = await save(worker, 'Saving', target, (job, path) => worker.call('saveBytes', job, path, slice));
  if (isSaved) offerToOpen(target);
}

function suffixForContent({ offset }: Slice, { path, fileName = '' }: ContentName, extension: string): string {
  const ownName = /[^/\\]+\.\w{1,8}$/.exec(fileName)?.[0];
  if (path) return suffixFromPath(path, extension);
  return ownName ? `.${asNamePart(ownName)}` : `.${hex(offset)}${extension}`;
}

/** A path still names its value after the file was rewritten. The number of a record does not. */
async function writeValue(
  file: OpenFile,
  before: WorkerClient,
  target: vscode.Uri,
  request: ExportRequest,
): Promise<void> {
  if (before.isDisposed && request.record !== undefined) throw new Error(CHANGED_UNDER_DIALOG);
  const worker = await file.worker();
  await writeExport(worker, target, (job, path) => worker.call('exportTo', job, path, request));
}

export async function fileWithData(file: OpenFile): Promise<WorkerClient> {
  const worker = await file.worker();
  const { state, hasData, title } = await worker.call('summary');
  if (state === 'done' && !hasData) throw new Error(`This file holds no data that ByteLens decodes. It is: ${title}.`);
  return worker;
}

type Write = (job: Job, path?: string) => Delivery;

/** Gives false if it was cancelled. */
async function save(worker: WorkerClient, title: string, target: vscode.Uri, write: Write): Promise<boolean> {
  const result = await worker.withProgress(title, (job) => write(job, diskPathOf(target)));
  if (typeof result === 'object') await vscode.workspace.fs.writeFile(target, result);
  return result !== undefined;
}

async function writeExport(worker: WorkerClient, target: vscode.Uri, write: Write): Promise<void> {
  if (!(await save(worker, 'Exporting', target, write))) return;
  const isDamaged = hasError((await worker.call('summary')).problems);
  offerToOpen(target, isDamaged ? ' The source is damaged, so it holds only what could be read.' : '');
}

async function askWhere(file: OpenFile, title: string, suffix: string): Promise<vscode.Uri | undefined> {
  const source = originOf(file.uri).file;
  const isWritable = source && vscode.workspace.fs.isWritableFileSystem(source.scheme);
  const folder = isWritable ? vscode.Uri.joinPath(source, '..') : vscode.workspace.workspaceFolders?.[0].uri;
  const name = fileNameOf(source ?? file.uri).replace(/\.\w+$/, '') + suffix;
  const target = await vscode.window.showSaveDialog({ title, defaultUri: folder && vscode.Uri.joinPath(folder, name) });
  if (target && source && isSameFile(source, target))
    throw new Error('ByteLens never writes to the file that it shows. Choose another name.');
  return target;
}

function isSameFile(source: vscode.Uri, target: vscode.Uri): boolean {
  const [first, second] = [source, target].map(diskPathOf);
  if (first && second && platform.disk) return platform.disk.isSameFile(first, second);
  return source.scheme === target.scheme && source.authority === target.authority && isSamePath(source, target);
}

function offerToOpen(uri: vscode.Uri, remark = ''): void {
  void vscode.window
    .showInformationMessage(`Saved ${inert(fileNameOf(uri))}.${remark}`, 'Open')
    .then((choice) => choice && vscode.commands.executeCommand('vscode.open', uri));
}
