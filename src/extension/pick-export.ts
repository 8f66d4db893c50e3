import * as vscode from 'vscode';
import { visible } from '../bytes/format';
import type { ExportForm, ExportRequest } from '../data/export';
import { ROOT } from '../data/steps';
import { inert } from './messages';
import type { OpenFile } from './open-file';
import { exportTable, exportValue, fileWithData } from './saving';
import { type Selection, subjectIn } from './view-protocol';

type Choice = vscode.QuickPickItem & { run?(): Promise<void> };

const FORMS: Record<ExportForm, vscode.QuickPickItem> = {
  plain: { label: 'Plain JSON', detail: 'The data as Objects shows it' },
  csv: { label: 'CSV', detail: 'A row for each item, and a column for each member' },
  raw: { label: 'Raw bytes', detail: 'Only the picture or the byte[] that it holds, as a file' },
  json: { label: 'JSON with types and ids', detail: 'Every object with the members that it is stored as' },
};
const JSON_LINES = { label: 'JSON Lines', detail: 'Plain JSON, with each stream on a line of its own' };
const SEPARATOR: Choice = { label: '', kind: vscode.QuickPickItemKind.Separator };

/** Offers the selection and the whole file, each in the forms that suit it. */
export async function pickExport(file: OpenFile, selection: Selection): Promise<void> {
  const worker = await fileWithData(file);

  async function choicesFor(name: string, request: ExportRequest, only?: ExportForm): Promise<Choice[]> {
    const offer = await worker.withProgress('Reading', (job) => worker.call('exportForms', job, request));
    if (!offer) return [];
    const description = inert(visible(name));
    const choice = (item: vscode.QuickPickItem, form: ExportForm, compact?: boolean): Choice => ({
      ...item,
      description,
      run: () => exportValue(file, { ...request, form, compact }, offer.extension),
    });
    const choices = offer.forms.filter((form) => !only || form === only).map((form) => choice(FORMS[form], form));
    return offer.hasDocuments && !only ? choices.toSpliced(1, 0, choice(JSON_LINES, 'plain', true)) : choices;
  }

  const whole = await choicesFor('the whole file', {});
  if (whole.length === 0) return;
  const shown = selection.table?.wanted;
  const selected = subjectIn(selection);
  const [likeliest] = (await worker.call('summary')).tables;
  const isNew = (path?: string): boolean => path !== ROOT && path !== shown?.path;
  const choices: Choice[] = [];
  if (shown)
    choices.push({ ...FORMS.csv, description: 'the table as it is shown', run: () => exportTable(file, shown) });
  if (selected && isNew(selected.path))
    choices.push(...(await choicesFor(selected.path ?? 'the selected object', selected)));
  choices.push(SEPARATOR, ...whole);
  if (likeliest && isNew(likeliest.path) && likeliest.path !== selected?.path)
    choices.push(...(await choicesFor(likeliest.path, { path: likeliest.path }, 'csv')));
  const picked = await vscode.window.showQuickPick(choices, { title: 'Export', matchOnDescription: true });
  await picked?.run?.();
}
