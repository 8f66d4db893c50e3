import type * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import type { DecodeAs } from '../decoders/content';
import { openInWorker, originOf } from './origins';
import type { ViewCalls } from './view-protocol';
import { watchFile } from './watch-file';
import { WorkerClient } from './worker-client';

export type Notice = 'changed' | 'progressed' | 'failed' | 'reloading';

/** What an open file tells its editors. */
export interface Viewer {
  notify<Name extends Notice>(name: Name, ...args: Parameters<ViewCalls[Name]>): void;
}

/** A file with at least one editor on it. It owns the worker, and starts a new one when the file changes. */
export class OpenFile implements vscode.CustomDocument {
  readonly views = new Set<Viewer>();
  /** Why the file cannot be read, until the next attempt. */
  failure?: string;
  private decodeAs?: DecodeAs;
  private client!: WorkerClient;
  private opening!: Promise<void>;
  private readonly watcher?: vscode.Disposable;

  constructor(readonly uri: vscode.Uri) {
    this.start();
    const { file } = originOf(uri);
    this.watcher = file && watchFile(file, () => this.reload());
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
    this.watcher?.dispose();
    this.client.dispose();
  }

  private start(): void {
    const eachView = (use: (view: Viewer) => void): void => void (client === this.client && this.views.forEach(use));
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
