import { statSync } from 'node:fs';
import * as vscode from 'vscode';
import { hex } from '../bytes/format';
import { hasError } from '../decoders/problems';
import type { Slice } from '../document/types';
import type { EditorView } from './editor-view';
import { fileNameOf, originOf } from './origins';
import { inert } from './worker-client';

export async function exportJson(view: EditorView, record?: number): Promise<void> {
  const worker = await view.file.worker();
  const { format, title } = await worker.call('summary');
  if (format && format !== 'nrbf') throw new Error(`Only NRBF data can be exported, and this is: ${title}.`);
  const target = await askWhere(view, 'Export as JSON', record === undefined ? '.json' : '.object.json');
  if (
    !target ||
    !(await worker.withProgress('Exporting', (job) => worker.call('exportTo', job, target.fsPath, record)))
  )
    return;
  const isDamaged = hasError((await worker.call('summary')).problems);
  offerToOpen(target, isDamaged ? ' The source is damaged: what it lacks is marked "$missing".' : '');
}

export async function saveBytes(view: EditorView, place: Slice): Promise<void> {
  const worker = await view.file.worker();
  const target = await askWhere(view, 'Save selected bytes', `.${hex(place.offset)}.bin`);
  if (target && (await worker.withProgress('Saving', (job) => worker.call('saveBytes', job, target.fsPath, place))))
    offerToOpen(target);
}

async function askWhere({ file }: EditorView, title: string, ending: string): Promise<vscode.Uri | undefined> {
  const source = originOf(file.uri).file;
  const folder =
    source?.scheme === 'file' ? vscode.Uri.joinPath(source, '..') : vscode.workspace.workspaceFolders?.[0].uri;
  const name = fileNameOf(source ?? file.uri).replace(/\.\w+$/, '') + ending;
  const target = await vscode.window.showSaveDialog({ title, defaultUri: folder && vscode.Uri.joinPath(folder, name) });
  if (!target) return undefined;
  if (target.scheme !== 'file') throw new Error('Choose a place on the machine that the workspace is on.');
  if (source?.scheme === 'file' && isSameFile(source.fsPath, target.fsPath))
    throw new Error('ByteLens never writes to the file that it shows. Choose another name.');
  return target;
}

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}

function offerToOpen(uri: vscode.Uri, remark = ''): void {
  void vscode.window
    .showInformationMessage(`Saved ${inert(fileNameOf(uri))}.${remark}`, 'Open')
    .then((choice) => choice && vscode.commands.executeCommand('vscode.open', uri));
}
