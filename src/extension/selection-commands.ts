import * as vscode from 'vscode';
import { toBase64 } from '../bytes/encodings';
import { byteSize, count, hex, hexBytes, parseOffset, plural, quote, rangeText } from '../bytes/format';
import type { DecodeAs } from '../decoders/content';
import type { Place } from '../decoders/node';
import { describeForm, FORMS, isWellKnown } from '../decoders/strings/forms';
import type { RowAddress } from '../document/types';
import { VIEW_TYPE } from './editor-provider';
import type { EditorView } from './editor-view';
import { uriOfPart } from './origins';
import { exportJson, saveBytes } from './saving';
import type { Selection } from './view-protocol';
import { inert } from './worker-client';

const MAX_COPIED = 16 << 20;

type SelectionCommand = (view: EditorView, selection: Selection) => Promise<unknown> | Thenable<unknown> | void;

/** The commands that act on what is selected in one editor, by the end of their ids. */
export const SELECTION_COMMANDS: Record<string, SelectionCommand> = {
  find: (view) => view.perform({ kind: 'find' }),
  showReferrers: (view, selection) => (objectIn(selection), view.perform({ kind: 'referrers' })),
  showInOtherTree: (view) => view.perform({ kind: 'otherTree' }),
  copyValue: async (view, selection) => copy((await rowText(view, selection)).value),
  copyPath: async (view, selection) => copy((await rowText(view, selection)).path),
  copyOffset: (_, selection) => copy(hex(placeIn(selection).offset)),
  copyHex: async (view, selection) => copy(hexBytes(await selectedBytes(view, selection))),
  copyBase64: async (view, selection) => copy(toBase64(await selectedBytes(view, selection))),
  saveBytes: (view, selection) => saveBytes(view, contentIn(selection)),
  exportObject: (view, selection) => exportJson(view, objectIn(selection)),
  openBytes: (view, selection) => openPart(view, contentIn(selection), selection.row?.name),
  goToOffset,
  readString,
  decodeAs,
};

function copy(text: string): Thenable<void> {
  return vscode.env.clipboard.writeText(text);
}

function placeIn({ place }: Selection): Place {
  if (!place) throw new Error('Select a row or some bytes first.');
  return place;
}

/** Of a byte[] or a picture, the data without the record around it. */
function contentIn(selection: Selection): Place {
  return selection.row?.content ?? placeIn(selection);
}

function objectIn({ row }: Selection): number {
  if (row?.record === undefined) throw new Error('Select an object, an array or a string first.');
  return row.record;
}

async function rowText(view: EditorView, { row }: Selection): Promise<{ value: string; path: string }> {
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

function openPart(view: EditorView, place: Place, name = hex(place.offset), decodeAs?: DecodeAs): Thenable<unknown> {
  return vscode.commands.executeCommand('vscode.openWith', uriOfPart(view.file.uri, place, name, decodeAs), VIEW_TYPE, {
    preview: false,
  });
}

async function goToOffset(view: EditorView, { place }: Selection): Promise<void> {
  const { layers } = await (await view.file.worker()).call('summary');
  const layer = place?.layer ?? layers.length - 1;
  const { length: size, name } = layers[layer];
  const parse = (text: string): Place | string => {
    const [, first, sign, second] = /^(.*?)(?:(\+|-|\.\.)(.*))?$/.exec(text) ?? [];
    const [offset, other] = [parseOffset(first), sign ? parseOffset(second) : 0];
    if (offset === undefined || other === undefined)
      return 'Type an offset (172, 0xAC), a range (0xAC-0xAF) or an offset and a length (0xAC+4).';
    const length = !sign ? 1 : sign === '+' ? other : other - offset + 1;
    if (length < 1) return 'The range holds no bytes.';
    return offset + length > size
      ? `That is past the end: there are ${plural(size, 'byte')}.`
      : { layer, offset, length };
  };
  const typed = await vscode.window.showInputBox({
    title: layers.length > 1 ? `Go to offset in the ${name} layer` : 'Go to offset',
    prompt: `Decimal or 0x hex, up to ${hex(Math.max(0, size - 1))}. Add -END or +LENGTH to select a range.`,
    validateInput: (text, parsed = parse(text)) => (text && typeof parsed === 'string' ? parsed : undefined),
  });
  const target = typed ? parse(typed) : undefined;
  if (typeof target === 'object') view.perform({ kind: 'goTo', place: target });
}

async function readString(view: EditorView, selection: Selection): Promise<void> {
  const { layer } = placeIn(selection);
  const offset = selection.cursor ?? placeIn(selection).offset;
  const readings = await (await view.file.worker()).call('stringsAt', layer, offset);
  if (readings.length === 0)
    throw new Error(
      `No length-prefixed string starts at ${hex(offset)} in any form. Put the cursor on the first byte of the length.`,
    );
  const items = readings.map((reading) => ({
    label: inert(quote(reading.text, 80)),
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
    'Copy text',
  );
  if (choice === 'Copy text') await copy(picked.text);
  else if (choice) view.file.reload({ format: 'strings', form: picked.form });
}

async function decodeAs(view: EditorView, selection: Selection): Promise<void> {
  const formats: (vscode.QuickPickItem & { decodeAs?: DecodeAs })[] = [
    { label: 'Detect from content', decodeAs: {} },
    { label: 'NRBF', description: '.NET BinaryFormatter', decodeAs: { format: 'nrbf' } },
    { label: 'MP3', description: 'MPEG audio and its tags', decodeAs: { format: 'mp3' } },
    { label: 'Length-prefixed strings', description: 'detect the form', decodeAs: { format: 'strings' } },
    { label: 'Length-prefixed strings in a form…', description: 'choose the prefix, unit and encoding' },
    { label: 'Bytes only', decodeAs: { format: 'unknown' } },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Decode as' });
  const chosen = format && (format.decodeAs ?? (await pickForm()));
  if (!chosen) return;
  const range = selection.place && selection.place.length > 1 ? contentIn(selection) : undefined;
  const scopes = [
    { label: 'The whole file', range: undefined },
    { label: 'The selected bytes', description: range && rangeText(range), range },
  ];
  const scope = range
    ? await vscode.window.showQuickPick(selection.row ? scopes : scopes.reverse(), { title: 'Decode what?' })
    : scopes[0];
  if (scope?.range) await openPart(view, scope.range, selection.row?.name, chosen);
  else if (scope) view.file.reload(chosen);
}

async function pickForm(): Promise<DecodeAs | undefined> {
  const forms = [...FORMS.filter(isWellKnown), ...FORMS.filter((form) => !isWellKnown(form))];
  const items = forms.map((form) => ({ label: form.name, description: describeForm(form) }));
  const picked = await vscode.window.showQuickPick(items, { title: 'String form', matchOnDescription: true });
  return picked && { format: 'strings', form: picked.label };
}
