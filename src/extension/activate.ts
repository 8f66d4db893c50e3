import * as vscode from 'vscode';
import { ChosenFormats } from './chosen-formats';
import { ComparisonTexts } from './compare';
import { decodeWithLayout, writeClasses } from './csharp/layout-commands';
import { Layouts, useLayouts } from './csharp/layouts';
import { isCSharp, TypeSizePanels } from './csharp/type-size-panel';
import { WorkspaceSource } from './csharp/workspace-source';
import { EditorProvider } from './editor-provider';
import { EditorView } from './editor-view';
import { useLog } from './log';
import { LowSampleRates } from './low-sample-rates';
import { showingErrors } from './messages';
import { uriOfText } from './origins';
import { pickExport } from './pick-export';
import { targetFile } from './pick-file';
import { type Platform, usePlatform } from './platform';
import { Preferences } from './preferences';
import { openSample } from './samples';
import { exportJson } from './saving';
import { SELECTION_COMMANDS } from './selection-commands';
import { reopenStrayTabs } from './stray-tabs';
import { TextHandOver } from './text-hand-over';
import { textValues } from './text-values';
import { ANY_FILE_VIEW_TYPE, VIEW_TYPE } from './view-types';
import { replaceViewerDiffs } from './viewer-diffs';

export function activateOn(
  { extension, extensionUri, subscriptions, globalState, workspaceState }: vscode.ExtensionContext,
  host: Platform,
): void {
  usePlatform(host);
  subscriptions.push(useLog(extension));
  void vscode.commands.executeCommand('setContext', 'bytelens.inBrowser', !host.disk);
  const preferences = new Preferences(globalState);
  const handOver = new TextHandOver(workspaceState);
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const source = new WorkspaceSource(dist);
  subscriptions.push(source, useLayouts(new Layouts(source, workspaceState)));
  const formats = new ChosenFormats(workspaceState);
  const editors = new EditorProvider(extensionUri, preferences, handOver, formats);
  const typeSizes = new TypeSizePanels(source, dist, preferences);
  const texts = new ComparisonTexts();
  const lowSampleRates = new LowSampleRates();
  subscriptions.push(
    ...[VIEW_TYPE, ANY_FILE_VIEW_TYPE].map((type) =>
      vscode.window.registerCustomEditorProvider(type, editors, { supportsMultipleEditorsPerDocument: true }),
    ),
    preferences.onDidChange(() => editors.views.forEach((view) => view.updatePreferences())),
    handOver,
    formats,
    textValues.register(),
    typeSizes.register(),
    texts,
    replaceViewerDiffs(editors, texts),
    lowSampleRates.view,
    reopenStrayTabs(),
  );

  function register(name: string, run: (argument: unknown, more: unknown) => unknown): void {
    const guarded = async (argument: unknown, more: unknown): Promise<void> => {
      await showingErrors(() => run(argument, more));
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
  register('analyzeSize', async (argument) => {
    const inEditor = argument instanceof vscode.Uri ? undefined : vscode.window.activeTextEditor?.document.uri;
    const uri = inEditor && isCSharp(inEditor) ? inEditor : await targetFile(argument, 'Analyze serialization size');
    const isShownAsBytes = uri?.toString() === editors.activeView?.file.uri.toString();
    if (uri && isCSharp(uri) && !isShownAsBytes) return typeSizes.show(uri);
    if (!uri) return;
    const view = await editors.show(uri);
    view.perform({ kind: 'size' });
  });
  registerOnFile('decodeWithLayout', 'Decode with a layout', (view) => decodeWithLayout(view.file));
  registerOnFile('writeClasses', 'Write C# classes', (view) => writeClasses(view.file));
  registerOnFile('exportJson', 'Export as JSON', (view) => exportJson(view.file));
  registerOnFile('export', 'Export', async (view) => pickExport(view.file, await view.selection()));
  register('compare', (argument, selected) => texts.withAnotherFile(argument, selected));
  register('compareWithGit', (argument) => texts.withGit(argument));
  register('findLowSampleRates', (argument) => lowSampleRates.find(argument));
  register('openSample', (name) => openSample(editors, extensionUri, name));
  register('refreshScan', () => lowSampleRates.refresh());
  register('copyScan', () => lowSampleRates.copy());
  register('closeScan', () => lowSampleRates.close());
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
