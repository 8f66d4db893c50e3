import * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import { visible } from '../bytes/format';
import { ComparisonTexts, TEXT_SCHEME } from './compare';
import { EditorProvider, VIEW_TYPE } from './editor-provider';
import { EditorView } from './editor-view';
import { LowSampleRates } from './low-sample-rates';
import { uriOfText } from './origins';
import { targetFile } from './pick-file';
import { exportJson } from './saving';
import { SELECTION_COMMANDS } from './selection-commands';
import { inert } from './worker-client';

export function activate({ extensionUri, subscriptions }: vscode.ExtensionContext): void {
  const editors = new EditorProvider(extensionUri);
  const texts = new ComparisonTexts();
  const lowSampleRates = new LowSampleRates();
  subscriptions.push(
    vscode.window.registerCustomEditorProvider(VIEW_TYPE, editors, { supportsMultipleEditorsPerDocument: true }),
    vscode.workspace.registerTextDocumentContentProvider(TEXT_SCHEME, texts),
    texts,
    lowSampleRates.view,
  );

  function register(name: string, run: (argument: unknown, more: unknown) => unknown): void {
    const guarded = async (argument: unknown, more: unknown): Promise<void> => {
      try {
        await run(argument, more);
      } catch (error) {
        void vscode.window.showErrorMessage(inert(visible(messageOf(error))));
      }
    };
    subscriptions.push(vscode.commands.registerCommand(`bytelens.${name}`, guarded));
  }

  function registerOnFile(name: string, title: string, run: (view: EditorView) => unknown): void {
    register(name, async (argument) => {
      if (argument instanceof EditorView) return run(argument);
      const uri = await targetFile(argument, title);
      return uri && run(await editors.show(uri));
    });
  }

  registerOnFile('open', 'Open with ByteLens', () => {});
  registerOnFile('analyzeSize', 'Analyze serialization size', (view) => view.perform({ kind: 'size' }));
  registerOnFile('exportJson', 'Export as JSON', (view) => exportJson(view));
  register('compare', (argument, selected) => texts.withAnotherFile(argument, selected));
  register('compareWithGit', (argument) => texts.withGit(argument));
  register('findLowSampleRates', (argument) => lowSampleRates.find(argument));
  register('decodeSelectedText', () => {
    const editor = vscode.window.activeTextEditor;
    const text = editor?.document.getText(editor.selection);
    if (!text?.trim()) throw new Error('Select some base64 or hex text first.');
    return editors.show(uriOfText(text));
  });
  for (const [name, run] of Object.entries(SELECTION_COMMANDS)) {
    register(name, async (argument) => {
      const view = argument instanceof EditorView ? argument : editors.activeView;
      if (!view) throw new Error('Open a file with ByteLens first.');
      return run(view, await view.selection());
    });
  }
}
