import * as vscode from 'vscode';
import { rootsIn, STARTING_LAYOUT } from '../../dotnet/csharp/layout-request';
import { shortTypeName } from '../../dotnet/type-names';
import { inert } from '../messages';
import type { OpenFile } from '../open-file';
import { fileNameOf } from '../uris';
import { type LayoutChoice, layouts } from './layouts';
import { labelOf } from './workspace-source';

const TITLE = 'Decode with a layout';

type Item = vscode.QuickPickItem & { uri?: vscode.Uri; action?: 'propose' | 'new' | 'browse' };

export async function decodeWithLayout(file: OpenFile): Promise<void> {
  const open = vscode.workspace.textDocuments
    .filter(({ languageId, uri }) => languageId === 'csharp' && uri.scheme !== 'git')
    .map(({ uri }) => uri);
  const withoutDuplicates = (uris: vscode.Uri[]): vscode.Uri[] => [
    ...new Map(uris.map((uri) => [uri.toString(), uri])).values(),
  ];
  const listing = layouts.source.list().then((all): Item[] => [
    { label: 'Propose one', description: 'for a file of repeating rows', action: 'propose' },
    { label: 'Write a new one', action: 'new' },
    { label: 'Browse…', action: 'browse' },
    { label: 'C# files', kind: vscode.QuickPickItemKind.Separator },
    ...withoutDuplicates([...open, ...all]).map((uri) => ({
      label: inert(fileNameOf(uri)),
      description: inert(labelOf(uri).replace(/\/?[^/]*$/, '')),
      uri,
    })),
  ]);
  const picked = await vscode.window.showQuickPick(listing, {
    title: TITLE,
    placeHolder: 'The C# types that the file was written from',
    matchOnDescription: true,
  });
  if (!picked) return;
  if (picked.action === 'propose') return writeClasses(file, true);
  if (picked.action === 'new') return startLayout(file, STARTING_LAYOUT);
  const uri = picked.uri ?? (await vscode.window.showOpenDialog({ title: TITLE, filters: { 'C#': ['cs'] } }))?.[0];
  if (!uri) return;
  const roots = rootsIn(await layouts.source.read(uri)).map(({ fullName }) => shortTypeName(fullName));
  const root =
    roots.length > 1 ? await vscode.window.showQuickPick(roots, { title: 'The type to start from' }) : roots.at(0);
  // The first type is the default. Its name is not stored, so that the choice survives renaming it.
  if (root || roots.length === 0)
    await useLayout(file, { source: uri.toString(), root: root === roots[0] ? undefined : root });
}

/** Opens a stream's classes as a new file. For other data it opens a proposed layout, and decodes the file with it. */
export async function writeClasses(file: OpenFile, wantsLayout = false): Promise<void> {
  const worker = await file.worker();
  if (!wantsLayout && (await worker.call('summary')).adjustableBy === 'layout') {
    void vscode.window.showInformationMessage(`${inert(fileNameOf(file.uri))} is already read with these classes.`);
    return editLayout(file);
  }
  const written = await worker.withProgress('Writing C#', (job) => worker.call('writeCSharp', job, wantsLayout));
  if (!written) return;
  if (!written.isLayout) {
    await showNewFile(written.source ?? '');
    return;
  }
  if (!written.source)
    void vscode.window.showInformationMessage(
      'No repeating rows were found, so here is an empty layout to start from.',
    );
  await startLayout(file, written.source ?? STARTING_LAYOUT);
}

export async function editLayout(file: OpenFile): Promise<void> {
  const choice = layouts.choiceFor(file.uri);
  if (choice)
    await vscode.window.showTextDocument(await layouts.source.whereIs(vscode.Uri.parse(choice.source)), {
      viewColumn: vscode.ViewColumn.Beside,
      preview: false,
    });
}

async function startLayout(file: OpenFile, content: string): Promise<void> {
  await useLayout(file, { source: (await showNewFile(content)).toString() });
}

async function showNewFile(content: string): Promise<vscode.Uri> {
  const document = await vscode.workspace.openTextDocument({ language: 'csharp', content });
  await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.Beside });
  return document.uri;
}

async function useLayout(file: OpenFile, choice: LayoutChoice): Promise<void> {
  await layouts.choose(file.uri, choice);
  file.decodeAs(undefined);
}
