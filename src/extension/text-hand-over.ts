import * as vscode from 'vscode';
import { inert } from './messages';
import { isPart } from './origins';
import { fileNameOf } from './uris';

/** "Reopen Editor With…" closes the text tab at about the time that it opens ours. */
const REOPEN_MS = 500;

/** Gives plain text to the text editor, unless the user has asked for ByteLens. VS Code does not say how a file was opened. */
export class TextHandOver implements vscode.Disposable {
  private readonly askedFor = new WeakSet<vscode.WebviewPanel>();
  private lastOpened?: { uri: string; panel: vscode.WebviewPanel; at: number };
  private lastClosed?: { uri: string; at: number };
  private readonly listener = vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
    for (const { input } of closed) {
      if (input instanceof vscode.TabInputText) this.lastClosed = { uri: input.uri.toString(), at: Date.now() };
      this.noteReopening();
    }
  });

  opened(uri: vscode.Uri, panel: vscode.WebviewPanel): void {
    this.lastOpened = { uri: uri.toString(), panel, at: Date.now() };
    this.noteReopening();
  }

  keep(panel: vscode.WebviewPanel): void {
    this.askedFor.add(panel);
  }

  async offer(uri: vscode.Uri, panel: vscode.WebviewPanel): Promise<void> {
    if (this.askedFor.has(panel) || isPart(uri) || !tabOf(uri, panel)?.isActive) return;
    await openAsText(uri, panel);
    vscode.window.setStatusBarMessage(
      `${inert(fileNameOf(uri))} is plain text. "Open with ByteLens" shows its bytes.`,
      8000,
    );
  }

  dispose(): void {
    this.listener.dispose();
  }

  private noteReopening(): void {
    const { lastOpened: opened, lastClosed: closed } = this;
    if (opened && opened.uri === closed?.uri && Math.abs(opened.at - closed.at) < REOPEN_MS) this.keep(opened.panel);
  }
}

/** Absent for one side of a diff. */
function tabOf(uri: vscode.Uri, { viewColumn }: vscode.WebviewPanel): vscode.Tab | undefined {
  const { tabs = [] } = vscode.window.tabGroups.all.find((group) => group.viewColumn === viewColumn) ?? {};
  return tabs.find(({ input }) => input instanceof vscode.TabInputCustom && input.uri.toString() === uri.toString());
}

/** The text editor takes the place of the panel. */
export async function openAsText(uri: vscode.Uri, panel: vscode.WebviewPanel): Promise<void> {
  const options = { viewColumn: panel.viewColumn, preview: tabOf(uri, panel)?.isPreview, preserveFocus: !panel.active };
  await vscode.commands.executeCommand('vscode.openWith', uri, 'default', options);
  panel.dispose();
}
