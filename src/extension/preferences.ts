import * as vscode from 'vscode';
import { AUTOMATIC, RUNTIMES } from '../dotnet/heap/runtimes';
import { FIRST_VIEWS, type FirstView, type ViewPreferences } from './view-protocol';

const SECTION = 'bytelens';
const EDITORS_OPENED = 'editorsOpened';
/** So many editors point a newcomer to the walkthrough. */
const WELCOMED_EDITORS = 3;
const BYTES_PER_ROW = [8, 16, 32];

/** The user's settings, and the choices that are remembered across files and windows. A setting may hold anything. */
export class Preferences {
  constructor(private readonly memory: vscode.Memento) {}

  forView(uri: vscode.Uri): ViewPreferences {
    const setting = settingsOf(uri);
    const viewNamed = (name: unknown): FirstView | undefined => FIRST_VIEWS.find((view) => view === name);
    return {
      firstView: viewNamed(setting('firstView')) ?? viewNamed(this.memory.get('lastView')) ?? 'objects',
      bytesPerRow: BYTES_PER_ROW.find((bytes) => bytes === setting('bytesPerRow')),
      runtime: RUNTIMES.find(({ name }) => name === setting('runtime'))?.name ?? AUTOMATIC,
      showsInspector: this.memory.get('showsInspector') === true,
      showsWelcome: this.memory.get(EDITORS_OPENED, 0) <= WELCOMED_EDITORS,
    };
  }

  handsOverText(uri: vscode.Uri): boolean {
    return settingsOf(uri)('openPlainTextAsText') !== false;
  }

  remember(key: 'lastView' | 'showsInspector', value: FirstView | boolean): void {
    void this.memory.update(key, value);
  }

  countEditor(): void {
    const opened = this.memory.get(EDITORS_OPENED, 0);
    if (opened <= WELCOMED_EDITORS) void this.memory.update(EDITORS_OPENED, opened + 1);
  }

  endWelcome(): void {
    void this.memory.update(EDITORS_OPENED, WELCOMED_EDITORS + 1);
  }

  onDidChange(listener: () => void): vscode.Disposable {
    return vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SECTION) && listener());
  }
}

function settingsOf(uri: vscode.Uri): (name: string) => unknown {
  const settings = vscode.workspace.getConfiguration(SECTION, uri);
  return (name) => settings.get(name);
}
