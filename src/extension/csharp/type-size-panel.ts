import { createBirpc } from 'birpc';
import * as vscode from 'vscode';
import { messageOf } from '../../bytes/errors';
import { shorten } from '../../bytes/format';
import { namesInType } from '../../dotnet/csharp/mentions';
import { typeAround } from '../../dotnet/csharp/source-types';
import type { TypeDeclaration } from '../../dotnet/csharp/syntax';
import { inert } from '../messages';
import type { Preferences } from '../preferences';
import type { TypeHostCalls, TypeViewCalls } from '../view-protocol';
import { loadPage } from '../webview-page';
import type { WorkspaceSource } from './workspace-source';

const PANEL_TYPE = 'bytelens.typeSize';

export function isCSharp(uri: vscode.Uri): boolean {
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  return open ? open.languageId === 'csharp' : /\.cs$/i.test(uri.path);
}

/** Opens the Size view on the selected type name, else on the type that the cursor is in, else on the file's first. */
export async function showTypeSize(
  uri: vscode.Uri,
  workspace: WorkspaceSource,
  dist: vscode.Uri,
  preferences: Preferences,
): Promise<void> {
  const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
    (one) => one?.document.uri.toString() === uri.toString(),
  );
  const source = await workspace.read(uri);
  const offset = editor?.document.offsetAt(editor.selection.active) ?? -1;
  const selected = editor?.document.getText(editor.selection).trim();
  const isType = selected && (await workspace.typeNamed(selected).catch(() => undefined));
  const around = typeAround(source, offset) ?? source.types.find(({ kind }) => kind === 'class' || kind === 'struct');
  const first = isType ? selected : around && nameFor(around);
  if (!first) throw new Error('Put the cursor in a C# type, or select the name of one.');

  const panel = vscode.window.createWebviewPanel(PANEL_TYPE, titleFor(first), vscode.ViewColumn.Beside);
  const calls: TypeHostCalls = {
    ready: () => first,
    async lookUp(name) {
      try {
        const type = await workspace.typeNamed(name);
        const { sources } = await workspace.gather(uri, namesInType(type));
        panel.title = titleFor(name);
        return {
          question: { sources, type, at: { file: source.file, offset: isType || !around ? offset : around.range[0] } },
        };
      } catch (error) {
        return { error: messageOf(error) };
      }
    },
    copy: (text) => void vscode.env.clipboard.writeText(text),
  };
  let isOpen = true;
  const view = createBirpc<TypeViewCalls, TypeHostCalls>(calls, {
    post: (message) => void (isOpen && panel.webview.postMessage(message)),
    on: (receive) => panel.webview.onDidReceiveMessage(receive),
  });
  const following = workspace.onDidChange(() => panel.visible && void view.$callEvent('sourceChanged'));
  panel.onDidDispose(() => {
    isOpen = false;
    following.dispose();
  });
  loadPage(panel.webview, dist, 'type-size.js', preferences.forView(uri));
}

function titleFor(type: string): string {
  return `Size of ${inert(shorten(type.replace(/\s+/g, ' '), 40))}`;
}

/** With `int` for each type parameter, where the user sees it and can change it. */
function nameFor({ fullName }: TypeDeclaration): string {
  const ints = (_: string, arity: string): string =>
    `<${Array.from({ length: Number(arity) }, () => 'int').join(', ')}>`;
  return fullName
    .replace(/^.*\./, '')
    .replaceAll('+', '.')
    .replace(/`(\d+)/g, ints);
}
