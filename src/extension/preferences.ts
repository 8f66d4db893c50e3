import * as vscode from 'vscode';
import { AUTOMATIC, RUNTIMES } from '../dotnet/heap/runtimes';
import { FIRST_VIEWS, type FirstView, type ViewPreferences } from './view-protocol';

const SECTION = 'bytelens';
const EDITORS_OPENED = 'editorsOpened';
/** The first editors that a user opens, up to this many, link to the walkthrough. */
const WELCOMED_EDITORS = 3;
const BYTES_PER_ROW = [8, 16, 32];

/** The user's settings, and the choices that are remembered across files and windows. A setting can hold any JSON. */
export class Preferences {
  constructor(private readonly storage: vscode.Memento) {}

  forView(uri: vscode.Uri): ViewPreferences {
    const setting = settingsOf(uri);
    const viewNamed = (name: unknown): FirstView | undefined => FIRST_VIEWS.find((view) => view === name);
    return {
      firstView: viewNamed(setting('firstView')) ?? viewNamed(this.storage.get('lastView')) ?? 'objects',
      bytesPerRow: BYTES_PER_ROW.find((bytes) => bytes === setting('bytesPerRow')),
      runtime: RUNTIMES.find(({ name }) => name === setting('runtime'))?.name ?? AUTOMATIC,
      showsInspector: this.storage.get('showsInspector') === true,
      showsWelcome: this.storage.get(EDITORS_OPENED, 0) <= WELCOMED_EDITORS,
    };
  }

  handsOverText(uri: vscode.Uri): boolean {
    return settingsOf(uri)('openPlainTextAsText') !== false;
  }

  remember(key: 'lastView' | 'showsInspector', value: FirstView | boolean): void {
    void this.storage.update(key, value);
  }

  countEditor(): void {
    const opened = this.storage.get(EDITORS_OPENED, 0);
    if (opened <= WELCOMED_EDITORS) void this.storage.update(EDITORS_OPENED, opened + 1);
  }

  endWelcome(): void {
    void this.storage.update(EDITORS_OPENED, WELCOMED_EDITORS + 1);
  }

  onDidChange(listener: () => void): vscode.Disposable {
    return vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SECTION)) listener();
    });
  }
}

function settingsOf(uri: vscode.Uri): (name: string) => unknown {
  const settings = vscode.workspace.getConfiguration(SECTION, uri);
  return (name) => settings.get(name);
}
