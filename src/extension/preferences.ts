import type * as vscode from 'vscode';
import { FIRST_VIEWS, type FirstView } from './view-protocol';

const KEY = 'lastView';

/** The view that the user chose last, in any file and any window. */
export class LastView {
  constructor(private readonly memory: vscode.Memento) {}

  get(): FirstView {
    return FIRST_VIEWS.find((view) => view === this.memory.get(KEY)) ?? 'objects';
  }

  set(view: FirstView): void {
    void this.memory.update(KEY, view);
  }
}
