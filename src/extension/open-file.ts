import * as vscode from 'vscode';
import { messageOf } from '../bytes/format';
import type { DecodeAs } from '../decoders/content';
import type { EditorView } from './editor-view';
import { openInWorker, originOf } from './origins';
import { WorkerClient } from './worker-client';

/** A program writes its file in many steps; this waits for the last. */
const SETTLE_MS = 300;

/** A file with at least one editor on it. It owns the worker, and starts a new one when the file changes. */
export class OpenFile implements vscode.CustomDocument {
  readonly views = new Set<EditorView>();
  /** Why the file cannot be read, until the next attempt. */
  failure?: string;
  private decodeAs?: DecodeAs;
  private client!: WorkerClient;
  private opening!: Promise<void>;
  private readonly watcher?: vscode.FileSystemWatcher;
  private settling?: NodeJS.Timeout;

  constructor(readonly uri: vscode.Uri) {
    this.start();
    const { file } = originOf(uri);
    if (!file) return;
    // A name may hold glob characters, so the folder is watched and the name compared.
    this.watcher = vscode.workspace.createFileSystemWatcher(
      new vscode.RelativePattern(vscode.Uri.joinPath(file, '..'), '*'),
    );
    const onEvent = (changed: vscode.Uri): void => {
      if (changed.path !== file.path) return;
      clearTimeout(this.settling);
      this.settling = setTimeout(() => this.reload(), SETTLE_MS);
    };
    this.watcher.onDidChange(onEvent);
    this.watcher.onDidCreate(onEvent);
    this.watcher.onDidDelete(onEvent);
  }

  async worker(): Promise<WorkerClient> {
    const { client } = this;
    await this.opening;
    return client;
  }

  reload(decodeAs = this.decodeAs): void {
    this.decodeAs = decodeAs;
    this.client.dispose();
    this.start();
    for (const view of this.views) view.notify('reloading');
  }

  dispose(): void {
    clearTimeout(this.settling);
    this.watcher?.dispose();
    this.client.dispose();
  }

  private start(): void {
    const eachView = (use: (view: EditorView) => void): void =>
      void (client === this.client && this.views.forEach(use));
    const failed = (message: string): void => {
      if (client === this.client) this.failure = message;
      eachView((view) => view.notify('failed', message));
    };
    const client: WorkerClient = new WorkerClient({
      changed: (summary) => eachView((view) => view.notify('changed', summary)),
      progressed: (...args) => eachView((view) => view.notify('progressed', ...args)),
      failed,
    });
    this.client = client;
    this.failure = undefined;
    this.opening = openInWorker(client, this.uri, this.decodeAs);
    this.opening.catch((error) => failed(messageOf(error)));
  }
}
