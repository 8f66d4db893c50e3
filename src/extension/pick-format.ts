import * as vscode from 'vscode';
import { ENCODING_NAMES } from '../bytes/encodings';
import { TAG_CODE_PAGES } from '../decode/code-pages';
import { describeForm, FORMS, isWellKnown } from '../decode/string-forms';
import type { DecodeAs } from '../document/content';
import type { FormatOption } from '../formats/format';
import type { OpenFile } from './open-file';

/** The choice of "A layout…", for which the user still has to pick a C# file. */
export const LAYOUT = Symbol('layout');

type Choice = DecodeAs | typeof LAYOUT;
type Item = vscode.QuickPickItem & { choose(): Choice | Promise<Choice | undefined> };

const OPTION_PICKERS: Record<FormatOption, () => Promise<DecodeAs | undefined>> = {
  form: pickForm,
  codePage: pickCodePage,
};

export async function pickFormat(file: OpenFile): Promise<Choice | undefined> {
  const formats = await (await file.worker()).call('formatChoices');
  const itemsOf = ({ id, title, choice: { description, withOption } }: (typeof formats)[number]): Item[] => [
    { label: title, description, choose: () => ({ format: id }) },
    ...(withOption ? [{ ...withOption, choose: () => pickOption(id, withOption.option) }] : []),
  ];
  const items: Item[] = [
    { label: 'Detect from content', choose: () => ({}) },
    ...formats.filter(({ choice }) => choice.description).flatMap(itemsOf),
    { label: 'A layout…', description: 'C# types, as BinaryReader reads them', choose: () => LAYOUT },
    // Formats that decode nothing, such as plain bytes, have no description and come last.
    ...formats.filter(({ choice }) => !choice.description).flatMap(itemsOf),
  ];
  return (await vscode.window.showQuickPick(items, { title: 'Decode as' }))?.choose();
}

export async function pickOption(format: string, option: FormatOption): Promise<DecodeAs | undefined> {
  const picked = await OPTION_PICKERS[option]();
  return picked && { format, ...picked };
}

async function pickCodePage(): Promise<DecodeAs | undefined> {
  const items = TAG_CODE_PAGES.map(([codePage, description]) => ({
    label: ENCODING_NAMES[codePage],
    description,
    codePage,
  }));
  const picked = await vscode.window.showQuickPick(items, { title: 'Code page of the tags', matchOnDescription: true });
  return picked && { codePage: picked.codePage };
}

async function pickForm(): Promise<DecodeAs | undefined> {
  const forms = [...FORMS.filter(isWellKnown), ...FORMS.filter((form) => !isWellKnown(form))];
  const items = forms.map((form) => ({ label: form.name, description: describeForm(form), form: form.name }));
  const picked = await vscode.window.showQuickPick(items, { title: 'String form', matchOnDescription: true });
  return picked && { form: picked.form };
}
