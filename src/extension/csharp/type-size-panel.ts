import { createBirpc } from 'birpc';
import * as vscode from 'vscode';
import { messageOf } from '../../bytes/errors';
import { shorten } from '../../bytes/format';
import { namesInType } from '../../dotnet/csharp/mentions';
import { SourceTypes, typeAround } from '../../dotnet/csharp/source-types';
import type { TypeDeclaration } from '../../dotnet/csharp/syntax';
import type { TypeQuestion } from '../../size/of-type/type-report';
import { log, logError } from '../log';
import { inert } from '../messages';
import type { Preferences } from '../preferences';
import type { TypeScope, TypeHostCalls, TypeViewCalls } from '../view-protocol';
import { loadPage } from '../webview-page';
import { openDocument, type WorkspaceSource } from './workspace-source';

const PANEL_TYPE = 'bytelens.typeSize';
const MAX_TITLE_LENGTH = 40;

export function isCSharp(uri: vscode.Uri): boolean {
  const open = openDocument(uri);
  return open ? open.languageId === 'csharp' : /\.cs$/i.test(uri.path);
}

/** The panels that show the size of a C# type. */
export class TypeSizePanels implements vscode.WebviewPanelSerializer<{ type?: string; home?: TypeScope } | undefined> {
  constructor(
    private readonly workspace: WorkspaceSource,
    private readonly dist: vscode.Uri,
    private readonly preferences: Preferences,
  ) {}

  register(): vscode.Disposable {
    return vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, this);
  }

  /** Opens one on the selected type name, else on the type that the cursor is in, else on the file's first. */
  async show(uri: vscode.Uri): Promise<void> {
    const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
      (one) => one?.document.uri.toString() === uri.toString(),
    );
    const source = await this.workspace.read(uri);
    const offset = editor?.document.offsetAt(editor.selection.active) ?? -1;
    const around = typeAround(source, offset) ?? source.types.find(({ kind }) => kind === 'class' || kind === 'struct');
    const home = { uri: uri.toString(), within: around?.fullName };
    const selected = editor?.document.getText(editor.selection).trim();
    const isType = selected && (await this.namesType(selected, home));
    const first = isType || !around ? selected : nameFor(around);
    if (!first) throw new Error('Put the cursor in a C# type, or select the name of one.');
    this.serve(vscode.window.createWebviewPanel(PANEL_TYPE, titleFor(first), vscode.ViewColumn.Beside), first, home);
  }

  deserializeWebviewPanel(panel: vscode.WebviewPanel, state?: { type?: string; home?: TypeScope }): Promise<void> {
    if (state?.home) this.serve(panel, state.type ?? '', state.home);
    else panel.dispose();
    return Promise.resolve();
  }

  private serve(panel: vscode.WebviewPanel, first: string, start: TypeScope): void {
    let home = start;
    const calls: TypeHostCalls = {
      ready: () => first,
      lookUp: async (name) => {
        try {
          home = { ...home, uri: (await this.workspace.whereIs(vscode.Uri.parse(home.uri))).toString() };
          const question = await this.questionOn(name, home);
          panel.title = titleFor(name);
          return { home, question };
        } catch (error) {
          logError('A type could not be looked up', error);
          return { home, error: messageOf(error) };
        }
      },
      logError: (report) => log().error(`The size of a type failed: ${report}`),
      copy: (text) => {
        void vscode.env.clipboard.writeText(text);
      },
    };
    let isOpen = true;
    const view = createBirpc<TypeViewCalls, TypeHostCalls>(calls, {
      post: (message) => {
        if (isOpen) void panel.webview.postMessage(message);
      },
      on: (receive) => panel.webview.onDidReceiveMessage(receive),
    });
    const sourceListener = this.workspace.onDidChange(() => {
      if (panel.visible) void view.$callEvent('sourceChanged');
    });
    panel.onDidDispose(() => {
      isOpen = false;
      sourceListener.dispose();
    });
    loadPage(panel.webview, this.dist, 'type-size.js', this.preferences.forView(vscode.Uri.parse(home.uri)));
  }

  private async questionOn(name: string, { uri, within }: TypeScope): Promise<TypeQuestion> {
    const type = await this.workspace.typeNamed(name);
    const { sources } = await this.workspace.gather(vscode.Uri.parse(uri), namesInType(type));
    return { sources, type, at: { file: sources[0].file, within } };
  }

  /** Whether the text is a declared type. A field's name also parses as a type name, so parsing is not enough. */
  private async namesType(text: string, home: TypeScope): Promise<boolean> {
    const question = await this.questionOn(text, home).catch(() => undefined);
    if (!question) return false;
    const types = new SourceTypes(question.sources);
    return types.declarationOf({ ...types.resolveNamed(question.type, question.at), suffix: '' }) !== undefined;
  }
}

function titleFor(type: string): string {
  return `Size of ${inert(shorten(type.replace(/\s+/g, ' '), MAX_TITLE_LENGTH))}`;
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
