import * as vscode from 'vscode';
import { EditorView } from './editor-view';
import type { LastView } from './last-view';
import { OpenFile } from './open-file';

export const VIEW_TYPE = 'bytelens.editor';

export class EditorProvider implements vscode.CustomReadonlyEditorProvider<OpenFile> {
  /** In the order that they were opened. */
  readonly views: EditorView[] = [];
  private readonly viewAdded = new vscode.EventEmitter<EditorView>();

  /** Fires for each new editor, one side of a diff included. */
  readonly onDidAddView = this.viewAdded.event;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly lastView: LastView,
  ) {}

  get activeView(): EditorView | undefined {
    return this.views.find((view) => view.panel.active);
  }

  openCustomDocument(uri: vscode.Uri): OpenFile {
    return new OpenFile(uri);
  }

  resolveCustomEditor(file: OpenFile, panel: vscode.WebviewPanel): void {
    const view = new EditorView(file, panel, vscode.Uri.joinPath(this.extensionUri, 'dist'), this.lastView);
    this.views.push(view);
    panel.onDidDispose(() => this.views.splice(this.views.indexOf(view), 1));
    this.viewAdded.fire(view);
  }

  /** Opens the file in ByteLens, or brings its editor to the front. */
  async show(uri: vscode.Uri): Promise<EditorView> {
    await vscode.commands.executeCommand('vscode.openWith', uri, VIEW_TYPE);
    for (;;) {
      const views = this.views.filter((view) => view.file.uri.toString() === uri.toString());
      if (views.length > 0) return views.find((view) => view.panel.active) ?? views[0];
      await new Promise<void>((resolve) => {
        const listener = this.viewAdded.event(() => resolve(listener.dispose()));
      });
    }
  }
}
