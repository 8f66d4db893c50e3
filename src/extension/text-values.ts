import * as vscode from 'vscode';
import type { Slice } from '../decode/slices';
import { MadeTexts } from './made-texts';
import type { OpenFile } from './open-file';
import { holderOfPart, uriOfPart } from './origins';
import { readOnce } from './read-once';
import type { Selection } from './view-protocol';

/** The query is that of a part's URI: the file, and the slices that lead to the text. */
const VALUE_SCHEME = 'bytelens-value';

export const textValues = new MadeTexts(VALUE_SCHEME, (uri) => {
  const { holder, slice } = holderOfPart(uri);
  return readOnce(holder, (worker, job) => worker.call('textOf', job, slice));
});

/** Opens the selected text in a read-only text editor, as XML or JSON where it starts as one. */
export async function openText(file: OpenFile, { row }: Selection): Promise<void> {
  if (row?.kind !== 'text' && !row?.isLongText) throw new Error('Select a row that holds text first.');
  const slice: Slice = { layer: row.layer, offset: row.offset, length: row.length, path: row.path };
  const worker = await file.worker();
  const content = await worker.withProgress('Reading', (job) => worker.call('textOf', job, slice));
  if (content === undefined) return;
  const ending = /^\s*<[?!\p{L}]/u.test(content) ? 'xml' : /^\s*[[{]\s*["[{]/.test(content) ? 'json' : 'txt';
  const uri = uriOfPart(file.uri, slice, `${row.name}.${ending}`).with({ scheme: VALUE_SCHEME });
  await textValues.show([[uri, content]], () => vscode.window.showTextDocument(uri, { preview: false }));
}

/** For a part of a file that is plain text. It has no file of its own that the text editor could open. */
export async function openWholeText(file: OpenFile): Promise<void> {
  const rows = await (await file.worker()).call('rows', { tree: 'records', key: '' });
  const row = rows.find(({ kind, isLongText }) => kind === 'text' || isLongText);
  await openText(file, { row: row && { ...row, tree: 'records' } });
}
