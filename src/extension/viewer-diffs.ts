import * as vscode from 'vscode';
import type { ComparisonTexts } from './compare';
import type { EditorProvider } from './editor-provider';
import type { EditorView } from './editor-view';
import { showingErrors } from './messages';
import { fileNameOf, isSamePath } from './uris';

/** VS Code tells of a new tab a moment after it has asked for the editors in it. */
const SETTLE_MS = 100;

/**
 * Source Control and "Compare Selected" show two files of a custom editor side by side, with no differences marked.
 * This replaces such a tab with a text diff. No API identifies the tab, but it is the only case of two visible editors
 * in one group, and the older file's editor is opened first.
 */
export function replaceViewerDiffs(editors: EditorProvider, texts: ComparisonTexts): vscode.Disposable {
  async function replace(right: EditorView): Promise<void> {
    const { views } = editors;
    const left = views[views.indexOf(right) - 1];
    if (!left?.panel.visible || !right.panel.visible || left.panel.viewColumn !== right.panel.viewColumn) return;
    const tab = vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn === right.panel.viewColumn)?.activeTab;
    if (!tab || tab.input instanceof vscode.TabInputCustom || left.file === right.file) return;
    const before = left.file.uri;
    const after = right.file.uri;
    const title = isSamePath(before, after) ? `${fileNameOf(after)} (changes)` : tab.label;
    const options = { viewColumn: right.panel.viewColumn, preview: tab.isPreview, preserveFocus: !right.panel.active };
    const isShown = await texts.compare(before, after, title, options);
    if (isShown && vscode.window.tabGroups.all.some(({ tabs }) => tabs.includes(tab)))
      await vscode.window.tabGroups.close(tab, true);
  }
  return editors.onDidAddView((view) => {
    setTimeout(() => {
      void showingErrors(() => replace(view));
    }, SETTLE_MS);
  });
}
