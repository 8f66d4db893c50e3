import * as vscode from 'vscode';
import { ENCODING_NAMES } from '../bytes/encodings';
import { TAG_CODE_PAGES } from '../decode/code-pages';
import { describeForm, FORMS, isWellKnown } from '../decode/string-forms';
import type { DecodeAs } from '../document/content';

export async function pickFormat(): Promise<DecodeAs | undefined> {
  const formats: (vscode.QuickPickItem & { decodeAs?: DecodeAs; ask?: typeof pickForm })[] = [
    { label: 'Detect from content', decodeAs: {} },
    { label: 'NRBF', description: '.NET BinaryFormatter', decodeAs: { format: 'nrbf' } },
    { label: 'MP3', description: 'MPEG audio and its tags', decodeAs: { format: 'mp3' } },
    { label: 'MP3 with tags in a code page…', description: 'for text that shows garbled', ask: pickCodePage },
    { label: 'Length-prefixed strings', description: 'detect the form', decodeAs: { format: 'strings' } },
    { label: 'Length-prefixed strings in a form…', description: 'choose the prefix, unit and encoding', ask: pickForm },
    { label: 'A layout…', description: 'C# types, as BinaryReader reads them', decodeAs: { format: 'layout' } },
    { label: 'Bytes only', decodeAs: { format: 'unknown' } },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Decode as' });
  return format?.decodeAs ?? format?.ask?.();
}

async function pickCodePage(): Promise<DecodeAs | undefined> {
  const items = TAG_CODE_PAGES.map(([codePage, description]) => ({
    label: ENCODING_NAMES[codePage],
    description,
    codePage,
  }));
  const picked = await vscode.window.showQuickPick(items, { title: 'Code page of the tags', matchOnDescription: true });
  return picked && { format: 'mp3', codePage: picked.codePage };
}

export async function pickForm(): Promise<DecodeAs | undefined> {
  const forms = [...FORMS.filter(isWellKnown), ...FORMS.filter((form) => !isWellKnown(form))];
  const items = forms.map((form) => ({ label: form.name, description: describeForm(form) }));
  const picked = await vscode.window.showQuickPick(items, { title: 'String form', matchOnDescription: true });
  return picked && { format: 'strings', form: picked.label };
}
