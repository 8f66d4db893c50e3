import * as vscode from 'vscode';
import type { ChosenFormats } from './chosen-formats';
import { EditorView } from './editor-view';
import { OpenFile } from './open-file';
import type { Preferences } from './preferences';
import type { TextHandOver } from './text-hand-over';
import { VIEW_TYPE } from './view-types';

export class EditorProvider implements vscode.CustomReadonlyEditorProvider<OpenFile> {
  /** In the order that they were opened. */
  readonly views: EditorView[] = [];
  private readonly viewAdded = new vscode.EventEmitter<EditorView>();

  /** Fires for each new editor, one side of a diff included. */
  readonly onDidAddView = this.viewAdded.event;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly preferences: Preferences,
    private readonly handOver: TextHandOver,
    private readonly formats: ChosenFormats,
  ) {}

  get activeView(): EditorView | undefined {
    return this.views.find((view) => view.panel.active);
  }

  openCustomDocument(uri: vscode.Uri): OpenFile {
    return new OpenFile(uri, this.formats);
  }

  resolveCustomEditor(file: OpenFile, panel: vscode.WebviewPanel): void {
    this.preferences.countEditor();
    const view = new EditorView(
      file,
      panel,
      vscode.Uri.joinPath(this.extensionUri, 'dist'),
      this.preferences,
      this.handOver,
    );
    if (panel.viewType !== VIEW_TYPE) this.handOver.keep(file.uri);
    this.views.push(view);
    panel.onDidDispose(() => this.views.splice(this.views.indexOf(view), 1));
    this.viewAdded.fire(view);
  }

  /** Opens the file in ByteLens, or brings its editor to the front. */
  async show(uri: vscode.Uri): Promise<EditorView> {
    const viewsOfFile = (): EditorView[] => this.views.filter((view) => view.file.uri.toString() === uri.toString());
    await vscode.commands.executeCommand('vscode.openWith', uri, viewsOfFile()[0]?.panel.viewType ?? VIEW_TYPE);
    for (;;) {
      const views = viewsOfFile();
      if (views.length > 0) {
        this.handOver.keep(uri);
        return views.find((view) => view.panel.active) ?? views[0];
      }
      await new Promise<void>((resolve) => {
        const listener = this.viewAdded.event(() => {
          listener.dispose();
          resolve();
        });
      });
    }
  }
}
