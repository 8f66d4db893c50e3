import * as vscode from 'vscode';
import type { Slice } from '../decode/slices';
import { GeneratedTexts } from './generated-texts';
import type { OpenFile } from './open-file';
import { parentOfPart, uriOfPart } from './origins';
import { readOnce } from './read-once';
import type { Selection } from './view-protocol';

/** The query is that of a part's URI: the file, and the slices that lead to the text. */
const VALUE_SCHEME = 'bytelens-value';

export const textValues = new GeneratedTexts(VALUE_SCHEME, (uri) => {
  const { parent, slice } = parentOfPart(uri);
  return readOnce(parent, (worker, job) => worker.call('textOf', job, slice));
});

/** Opens the selected text in a read-only text editor, as XML or JSON where it starts as one. */
export async function openText(file: OpenFile, { row }: Selection): Promise<void> {
  if (row?.kind !== 'text' && !row?.isLongText) throw new Error('Select a row that holds text first.');
  const slice: Slice = { layer: row.layer, offset: row.offset, length: row.length, path: row.path };
  const worker = await file.worker();
  const content = await worker.withProgress('Reading', (job) => worker.call('textOf', job, slice));
  if (content === undefined) return;

  const uri = uriOfPart(file.uri, slice, `${row.name}.${extensionFor(content)}`).with({ scheme: VALUE_SCHEME });
  await textValues.show([[uri, content]], () => vscode.window.showTextDocument(uri, { preview: false }));
}

/** The extension decides the language of the text editor. */
function extensionFor(text: string): string {
  if (/^\s*<[?!\p{L}]/u.test(text)) return 'xml';
  if (/^\s*[[{]\s*["[{]/.test(text)) return 'json';
  return 'txt';
}

/** For a part of a file that is plain text. It has no file of its own that the text editor could open. */
export async function openWholeText(file: OpenFile): Promise<void> {
  const rows = await (await file.worker()).call('rows', { tree: 'records', key: '' });
  const row = rows.find(({ kind, isLongText }) => kind === 'text' || isLongText);
  await openText(file, { row: row && { ...row, tree: 'records' } });
}
