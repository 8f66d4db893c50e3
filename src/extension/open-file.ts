import type * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import { visible } from '../bytes/format';
import type { DecodeAs } from '../document/content';
import type { ChosenFormats } from './chosen-formats';
import { layouts } from './csharp/layouts';
import { log } from './log';
import { errorReport, indexedLine } from './log-lines';
import { isPart, openInWorker, originOf } from './origins';
import { fileNameOf } from './uris';
import type { ViewCalls } from './view-protocol';
import { watchFile } from './watch-file';
import { WorkerClient } from './worker-client';

export type Notice = 'changed' | 'progressed' | 'failed' | 'reloading';

/** A program usually writes its file in many steps, so a reload waits this long after a change. */
const RELOAD_DELAY_MS = 300;

/** What an open file tells its editors. */
export interface Viewer {
  notify<Name extends Notice>(name: Name, ...args: Parameters<ViewCalls[Name]>): void;
}

/** The tab of a part is named after something inside the file, which the log must not hold. */
function nameForLog(uri: vscode.Uri): string {
  const { file } = originOf(uri);
  if (!file) return 'selected text';
  const name = visible(fileNameOf(file));
  return isPart(uri) ? `a part of ${name}` : name;
}

/** A file with at least one editor on it. It owns the worker, and starts a new one when the file changes. */
export class OpenFile implements vscode.CustomDocument {
  readonly views = new Set<Viewer>();
  /** Why the file cannot be read, until the next attempt. */
  failure?: { message: string; isPassing?: boolean };
  private chosen?: DecodeAs;
  private client!: WorkerClient;
  private opening!: Promise<void>;
  private readonly watcher?: vscode.Disposable;
  private readonly layoutListener = layouts.onDidChange((affects) => {
    if (!this.chosen && affects(this.uri)) this.reload(false);
  });

  constructor(
    readonly uri: vscode.Uri,
    private readonly formats: ChosenFormats,
  ) {
    this.chosen = formats.of(uri);
    this.start();
    const { file } = originOf(uri);
    this.watcher = file && watchFile(file, () => this.reload());
  }

  async worker(): Promise<WorkerClient> {
    const { client } = this;
    await this.opening;
    return client;
  }

  /** With no choice, the file has its layout, or else the format that is detected. */
  decodeAs(chosen: DecodeAs | undefined): void {
    this.chosen = chosen;
    this.formats.choose(this.uri, chosen);
    if (chosen) void layouts.choose(this.uri, undefined);
    this.reload(false);
  }

  /** `isRewritten` is false where the bytes are the same, and are only to be decoded in another way. */
  reload(isRewritten = true): void {
    this.client.dispose();
    this.start();
    for (const view of this.views) view.notify('reloading', isRewritten);
  }

  dispose(): void {
    this.watcher?.dispose();
    this.layoutListener.dispose();
    this.client.dispose();
  }

  private start(): void {
    const eachView = (use: (view: Viewer) => void): void => {
      if (client === this.client) this.views.forEach(use);
    };
    const failed = (message: string, isPassing?: boolean): void => {
      if (client !== this.client || this.failure?.isPassing) return;
      this.failure = { message, isPassing };
      eachView((view) => view.notify('failed', message, isPassing));
      // A reload or a close ends the wait with an error.
      if (isPassing) this.reloadWhenFree(client).catch(() => {});
    };
    const client: WorkerClient = new WorkerClient({
      changed: (summary) => eachView((view) => view.notify('changed', summary)),
      progressed: (...args) => eachView((view) => view.notify('progressed', ...args)),
      failed,
    });
    this.client = client;
    this.failure = undefined;
    this.opening = openInWorker(client, this.uri, { chosen: this.chosen });
    this.opening.catch((error) => failed(messageOf(error)));
    void this.logIndexing(client, this.opening);
  }

  private async logIndexing(client: WorkerClient, opening: Promise<void>): Promise<void> {
    const name = nameForLog(this.uri);
    const startedAt = Date.now();
    log().info(`Opening ${name}`);
    try {
      await opening;
      const summary = await client.call('untilIndexed');
      if (summary) log().info(indexedLine(name, summary, Date.now() - startedAt));
    } catch (error) {
      // A reload or a close ends the wait with an error too.
      if (!client.isDisposed) log().error(`${name} could not be read: ${errorReport(error)}`);
    }
  }

  private async reloadWhenFree(client: WorkerClient): Promise<void> {
    const { file } = originOf(this.uri);
    await new Promise((resolve) => setTimeout(resolve, RELOAD_DELAY_MS));
    if (file) await client.call('untilFree', file.fsPath);
    if (client === this.client && !client.isDisposed) this.reload();
  }
}
