import * as vscode from 'vscode';
import { inert } from './messages';
import { isPart } from './origins';
import { closesCustomTab, hasCustomTab } from './tabs';
import { fileNameOf } from './uris';

/** "Reopen Editor With…" closes the text tab at about the time that it opens ours. */
const REOPEN_MS = 500;
const STATUS_MESSAGE_MS = 8000;
/** The storage key of the files that the user has asked to see in ByteLens. */
const ASKED_FOR = 'askedFor';

type TabEvent = { uri: string; at: number };

/**
 * Gives plain text to the text editor, unless the user has asked for ByteLens. VS Code does not say how a file was
 * opened.
 */
export class TextHandOver implements vscode.Disposable {
  private lastOpened?: TabEvent & { isPreview: boolean };
  /** The last file whose text tab gave way to a preview of ours. */
  private replacedPreview?: string;
  private lastClosedText?: TabEvent;
  private readonly listener = vscode.window.tabGroups.onDidChangeTabs((change) => this.onTabs(change));

  /** `storage` keeps the request for as long as the file has a tab, across a reload of the window too. */
  constructor(private readonly storage: vscode.Memento) {}

  /** Keeps this file in ByteLens, even if it is plain text. */
  keep(uri: vscode.Uri | string): void {
    void this.storage.update(ASKED_FOR, [...new Set([...this.askedFor, uri.toString()])]);
  }

  /** Reopens a plain text file in the text editor, unless it is to be kept. */
  async offer(uri: vscode.Uri, panel: vscode.WebviewPanel, hasFocus: boolean): Promise<void> {
    // A click in the Explorer replaces a preview too, but keeps the focus, and a double click pins the tab.
    if (this.replacedPreview === uri.toString() && hasFocus && tabOf(uri, panel)?.isPreview) this.keep(uri);
    this.replacedPreview = undefined;
    if (this.askedFor.includes(uri.toString()) || isPart(uri) || !tabOf(uri, panel)?.isActive) return;
    await openAsText(uri, panel);
    vscode.window.setStatusBarMessage(
      `${inert(fileNameOf(uri))} is plain text. "Open with ByteLens" shows its bytes.`,
      STATUS_MESSAGE_MS,
    );
  }

  dispose(): void {
    this.listener.dispose();
  }

  private get askedFor(): string[] {
    return this.storage.get<string[]>(ASKED_FOR, []);
  }

  private onTabs(change: vscode.TabChangeEvent): void {
    const { opened, closed } = change;
    const now = (uri: vscode.Uri): TabEvent => ({ uri: uri.toString(), at: Date.now() });
    for (const { input, isPreview } of opened)
      if (input instanceof vscode.TabInputCustom) this.lastOpened = { ...now(input.uri), isPreview };
    for (const { input } of closed) if (input instanceof vscode.TabInputText) this.lastClosedText = now(input.uri);
    const { lastOpened: ours, lastClosedText: text } = this;
    if (ours && ours.uri === text?.uri && Math.abs(ours.at - text.at) < REOPEN_MS) {
      if (ours.isPreview) this.replacedPreview = ours.uri;
      else this.keep(ours.uri);
      this.lastOpened = undefined;
    }
    if (closesCustomTab(change)) void this.storage.update(ASKED_FOR, this.askedFor.filter(hasCustomTab));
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
