import * as vscode from 'vscode';
import type { DecodeAs } from '../document/content';
import { closesCustomTab, hasCustomTab } from './tabs';

/** VS Code stores this, by URI, so later releases must go on reading it. */
const CHOSEN = 'formats';

/** What "Decode as…" chose for each file. It lasts as long as the file has a tab, across a reload of the window too. */
export class ChosenFormats implements vscode.Disposable {
  private readonly listener = vscode.window.tabGroups.onDidChangeTabs((change) => {
    const kept = Object.entries(this.all).filter(([uri]) => hasCustomTab(uri));
    if (closesCustomTab(change)) void this.memory.update(CHOSEN, Object.fromEntries(kept));
  });

  constructor(private readonly memory: vscode.Memento) {}

  of(uri: vscode.Uri): DecodeAs | undefined {
    return this.all[uri.toString()];
  }

  choose(uri: vscode.Uri, format: DecodeAs | undefined): void {
    void this.memory.update(CHOSEN, { ...this.all, [uri.toString()]: format });
  }

  dispose(): void {
    this.listener.dispose();
  }

  private get all(): Record<string, DecodeAs | undefined> {
    return this.memory.get(CHOSEN, {});
  }
}
