import * as vscode from 'vscode';
import type { Slice } from '../document/types';
import type { OpenFile } from './open-file';
import { holderOfPart, uriOfPart } from './origins';
import { readOnce } from './read-once';
import type { Selection } from './view-protocol';

/** The query is that of a part's URI: the file, and the slices that lead to the text. */
export const VALUE_SCHEME = 'bytelens-value';

/** Made before the editor opens, so that the file is not read again. */
const prepared = new Map<string, string>();

/** Opens the selected text in a read-only text editor, as XML or JSON where it starts as one. */
export async function openText(file: OpenFile, { row }: Selection): Promise<void> {
  if (row?.kind !== 'text' && !row?.isLongText) throw new Error('Select a row that holds text first.');
  const slice: Slice = { layer: row.layer, offset: row.offset, length: row.length, path: row.path };
  const worker = await file.worker();
  const content = await worker.withProgress('Reading', (job) => worker.call('textOf', job, slice));
  if (content === undefined) return;
  const ending = /^\s*<[?!\p{L}]/u.test(content) ? 'xml' : /^\s*[[{]\s*["[{]/.test(content) ? 'json' : 'txt';
  const uri = uriOfPart(file.uri, slice, `${row.name}.${ending}`).with({ scheme: VALUE_SCHEME });
  prepared.set(uri.toString(), content);
  await vscode.window.showTextDocument(uri, { preview: false });
  prepared.delete(uri.toString());
}

/** A tab that VS Code restores is read from its file again. */
export const textValues: vscode.TextDocumentContentProvider = {
  async provideTextDocumentContent(uri) {
    const ready = prepared.get(uri.toString());
    if (ready !== undefined) return ready;
    const { holder, slice } = holderOfPart(uri);
    return readOnce(holder, (worker, job) => worker.call('textOf', job, slice));
  },
};
