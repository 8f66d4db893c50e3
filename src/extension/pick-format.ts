import * as vscode from 'vscode';
import type { DecodeAs } from '../decoders/content';
import { describeForm, FORMS, isWellKnown } from '../decoders/strings/forms';

export async function pickFormat(): Promise<DecodeAs | undefined> {
  const formats: (vscode.QuickPickItem & { decodeAs?: DecodeAs })[] = [
    { label: 'Detect from content', decodeAs: {} },
    { label: 'NRBF', description: '.NET BinaryFormatter', decodeAs: { format: 'nrbf' } },
    { label: 'MP3', description: 'MPEG audio and its tags', decodeAs: { format: 'mp3' } },
    { label: 'Length-prefixed strings', description: 'detect the form', decodeAs: { format: 'strings' } },
    { label: 'Length-prefixed strings in a form…', description: 'choose the prefix, unit and encoding' },
    { label: 'A layout…', description: 'C# types, as BinaryReader reads them', decodeAs: { format: 'layout' } },
    { label: 'Bytes only', decodeAs: { format: 'unknown' } },
  ];
  const format = await vscode.window.showQuickPick(formats, { title: 'Decode as' });
  return format && (format.decodeAs ?? pickForm());
}

export async function pickForm(): Promise<DecodeAs | undefined> {
  const forms = [...FORMS.filter(isWellKnown), ...FORMS.filter((form) => !isWellKnown(form))];
  const items = forms.map((form) => ({ label: form.name, description: describeForm(form) }));
  const picked = await vscode.window.showQuickPick(items, { title: 'String form', matchOnDescription: true });
  return picked && { format: 'strings', form: picked.label };
}
