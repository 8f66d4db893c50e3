import * as vscode from 'vscode';
import { toBase64 } from '../bytes/encodings';
import { byteSize, count, hex, hexBytes, plural, quote, rangeText } from '../bytes/format';
import type { Place } from '../bytes/span';
import type { Slice } from '../decode/slices';
import type { StringReading } from '../decode/string-forms';
import type { DecodeAs } from '../document/content';
import { type Job, MAX_COPIED, type RowAddress } from '../document/types';
import { decodeWithLayout } from './csharp/layout-commands';
import type { EditorView } from './editor-view';
import { goToOffset } from './go-to-offset';
import { inert } from './messages';
import { uriOfPart } from './origins';
import { LAYOUT, pickFormat } from './pick-format';
import { type ContentName, exportJson, saveBytes } from './saving';
import { openText } from './text-values';
import { type Selection, subjectIn } from './view-protocol';
import { VIEW_TYPE } from './view-types';

const MAX_PREVIEW_LENGTH = 80;
const COPY_TEXT = 'Copy text';

type SelectionCommand = (view: EditorView, selection: Selection) => Promise<unknown> | Thenable<unknown> | void;

/** The commands that act on what is selected in one editor, by the end of their ids. */
export const SELECTION_COMMANDS: Record<string, SelectionCommand> = {
  find: (view) => view.perform({ kind: 'find' }),
  showReferrers: (view, selection) => {
    // Throws unless an object is selected.
    objectIn(selection);
    view.perform({ kind: 'referrers' });
  },
  showInOtherTree: (view) => view.perform({ kind: 'otherTree' }),
  copyValue,
  showAsTable: (view) => view.perform({ kind: 'table' }),
  copyPath: async (view, selection) => copy(selection.table?.path ?? (await rowText(view, selection)).path),
  copyOffset: (_, selection) => copy(hex(offsetIn(selection))),
  toggleInspector: (view) => view.perform({ kind: 'inspector' }),
  copyHex: async (view, selection) => copy(hexBytes(await selectedBytes(view, selection))),
  copyBase64: async (view, selection) => copy(toBase64(await selectedBytes(view, selection))),
  saveBytes: (view, selection) => saveBytes(view.file, contentIn(selection), nameOfContent(selection)),
  exportObject: (view, selection) => exportJson(view.file, subjectIn(selection) ?? { record: objectIn(selection) }),
  openText: (view, selection) => openText(view.file, selection),
  openBytes: (view, selection) => openPart(view, contentIn(selection), selection.row?.name),
  goToOffset,
  readString,
  decodeAs,
};

function copy(text: string): Thenable<void> {
  return vscode.env.clipboard.writeText(text);
}

/** An object is copied as JSON and raw data as hex, since their rows show only a preview. */
async function copyValue(view: EditorView, selection: Selection): Promise<void> {
  const worker = await view.file.worker();
  const { request, range } = selection.table ?? {};
  const copyResult = async (start: (job: Job) => Promise<string | undefined>): Promise<void> => {
    const result = await worker.withProgress('Copying', start);
    if (result !== undefined) await copy(result);
  };
  if (request && range) return copyResult((job) => worker.call('cellsText', job, request, range));
  const { value } = await rowText(view, selection);
  if (value !== undefined) return copy(value);
  const subject = subjectIn(selection);
  if (!subject) return copy(hexBytes(await selectedBytes(view, { place: contentIn(selection) })));
  return copyResult((job) =>
    worker.call('exportedText', job, { ...subject, form: subject.path === undefined ? 'json' : 'plain' }),
  );
}

function placeIn({ place }: Selection): Place {
  if (!place) throw new Error('Select a row or some bytes first.');
  return place;
}

/** The cursor's, or the start of a range that the user has drawn. */
function offsetIn(selection: Selection): number {
  const { cursor, row, table } = selection;
  const isRowOrCell = Boolean(row ?? table?.path);
  return isRowOrCell && cursor !== undefined ? cursor : placeIn(selection).offset;
}

/** Of a byte[] or a picture, the data without the record around it. */
function contentIn(selection: Selection): Slice {
  const { row, place, table } = selection;
  if (table?.content) return table.content;
  if (row?.content && row.length === place?.length) return row.content;
  return placeIn(selection);
}

function nameOfContent({ row, table }: Selection): ContentName {
  if (table?.content) return { path: table.path };
  if (!row?.content) return {};
  return { path: row.path, fileName: row.record === undefined ? row.name : undefined };
}

function objectIn({ row }: Selection): number {
  if (row?.record === undefined) throw new Error('Select an object, an array or a string first.');
  return row.record;
}

async function rowText(view: EditorView, { row }: Selection): Promise<{ value?: string; path: string }> {
  if (!row) throw new Error('Select a row first.');
  const address: RowAddress = { tree: row.tree, key: row.key };
  return (await view.file.worker()).call('rowText', address);
}

async function selectedBytes(view: EditorView, selection: Selection): Promise<Uint8Array> {
  const place = placeIn(selection);
  if (place.length > MAX_COPIED)
    throw new Error(`${byteSize(place.length)} is over the 16 MiB that can be copied. Use "Save selected bytes…".`);
  return (await view.file.worker()).call('bytes', place);
}

function openPart(view: EditorView, place: Slice, name = hex(place.offset), decodeAs?: DecodeAs): Thenable<unknown> {
  return vscode.commands.executeCommand('vscode.openWith', uriOfPart(view.file.uri, place, name, decodeAs), VIEW_TYPE, {
    preview: false,
  });
}

async function readString(view: EditorView, selection: Selection): Promise<void> {
  const { layer } = placeIn(selection);
  const offset = selection.cursor ?? placeIn(selection).offset;
  const readings = await (await view.file.worker()).call('stringsAt', layer, offset);
  if (readings.length === 0)
    throw new Error(
      `No length-prefixed string starts at ${hex(offset)} in any form. Put the cursor on the first byte of the length.`,
    );
  const isFirstOfItsKind = (reading: StringReading): boolean =>
    reading === readings.find(({ text, length }) => text === reading.text && length === reading.length);
  const items = readings.filter(isFirstOfItsKind).map((reading) => ({
    label: inert(quote(reading.text, MAX_PREVIEW_LENGTH)),
    description: `${reading.form} · ${plural(reading.length, 'byte')}`,
    detail: inert(reading.note ?? reading.description),
    reading,
  }));
  const picked = (
    await vscode.window.showQuickPick(items, {
      title: `Strings that could start at ${hex(offset)} (${count(offset)})`,
      matchOnDescription: true,
    })
  )?.reading;
  if (!picked) return;
  view.perform({ kind: 'goTo', place: { layer, offset, length: picked.length } });
  const choice = await vscode.window.showInformationMessage(
    `Read as ${picked.description}.`,
    'Use this form for the file',
    COPY_TEXT,
  );
  if (choice === COPY_TEXT) await copy(picked.text);
  else if (choice) view.file.decodeAs({ format: 'strings', form: picked.form });
}

async function decodeAs(view: EditorView, selection: Selection): Promise<void> {
  const chosen = await pickFormat(view.file);
  if (!chosen) return;
  if (chosen === LAYOUT) return decodeWithLayout(view.file);
  const range = selection.place && selection.place.length > 1 ? contentIn(selection) : undefined;
  const scopes = [
    { label: 'The whole file', range: undefined },
    { label: 'The selected bytes', description: range && rangeText(range), range },
  ];
  const scope = range
    ? await vscode.window.showQuickPick(selection.row ? scopes : scopes.reverse(), { title: 'Decode what?' })
    : scopes[0];
  if (scope?.range) await openPart(view, scope.range, selection.row?.name, chosen);
  else if (scope) view.file.decodeAs(chosen);
}
