import * as vscode from 'vscode';
import type { DecodeAs } from '../document/content';
import { closesCustomTab, hasCustomTab } from './tabs';

/** VS Code stores this, by URI, so later releases must go on reading it. */
const STORAGE_KEY = 'formats';

/** What "Decode as…" chose for each file. It lasts as long as the file has a tab, across a reload of the window too. */
export class ChosenFormats implements vscode.Disposable {
  private readonly listener = vscode.window.tabGroups.onDidChangeTabs((change) => {
    if (!closesCustomTab(change)) return;
    const kept = Object.entries(this.all).filter(([uri]) => hasCustomTab(uri));
    void this.storage.update(STORAGE_KEY, Object.fromEntries(kept));
  });

  constructor(private readonly storage: vscode.Memento) {}

  of(uri: vscode.Uri): DecodeAs | undefined {
    return this.all[uri.toString()];
  }

  choose(uri: vscode.Uri, format: DecodeAs | undefined): void {
    void this.storage.update(STORAGE_KEY, { ...this.all, [uri.toString()]: format });
  }

  dispose(): void {
    this.listener.dispose();
  }

  private get all(): Record<string, DecodeAs | undefined> {
    return this.storage.get(STORAGE_KEY, {});
  }
}
