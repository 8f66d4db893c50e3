import * as vscode from 'vscode';
import { layouts } from './csharp/layouts';
import { askForFile, targetFile } from './pick-file';
import { readOnce } from './read-once';
import { fileNameOf, fromQuery, toQuery } from './uris';
import { watchFile } from './watch-file';

export const TEXT_SCHEME = 'bytelens-text';

/** The part of the built-in Git extension's API that is used here. */
interface GitExtension {
  enabled: boolean;
  getAPI(version: 1): { toGitUri(uri: vscode.Uri, ref: string): vscode.Uri };
}

/** Gives VS Code's diff editor each file's stable text form, and renews it when the file changes. */
export class ComparisonTexts implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  /** Made before the diff opens, so that a refusal is a message and not a broken tab. */
  private readonly prepared = new Map<string, string>();
  private readonly watchers = new Map<string, vscode.Disposable>();
  private readonly closing = vscode.workspace.onDidCloseTextDocument(({ uri }) => {
    this.watchers.get(uri.toString())?.dispose();
    this.watchers.delete(uri.toString());
  });

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const key = uri.toString();
    const file = vscode.Uri.parse(fromQuery(uri.query));
    if (!this.watchers.has(key))
      this.watchers.set(
        key,
        watchFile(file, () => this.changed.fire(uri)),
      );
    const text = this.prepared.get(key);
    this.prepared.delete(key);
    return text ?? (await textOf(file)) ?? '';
  }

  dispose(): void {
    vscode.Disposable.from(this.closing, ...this.watchers.values()).dispose();
  }

  /** Gives false if it was cancelled. */
  async compare(
    left: vscode.Uri,
    right: vscode.Uri,
    title: string,
    options?: vscode.TextDocumentShowOptions,
  ): Promise<boolean> {
    layouts.share(left, right);
    const before = await textOf(left);
    const after = before === undefined ? undefined : await textOf(right);
    if (before === undefined || after === undefined) return false;
    await vscode.commands.executeCommand(
      'vscode.diff',
      this.prepare(left, before),
      this.prepare(right, after),
      title,
      options,
    );
    if (before === after) void vscode.window.showInformationMessage('The two files hold the same data.');
    return true;
  }

  private prepare(file: vscode.Uri, text: string): vscode.Uri {
    const uri = vscode.Uri.from({
      scheme: TEXT_SCHEME,
      path: `/${fileNameOf(file)}.txt`,
      query: toQuery(file.toString()),
    });
    this.prepared.set(uri.toString(), text);
    this.changed.fire(uri);
    return uri;
  }

  /** `selected` holds the files that are selected in the Explorer. */
  async withAnotherFile(argument: unknown, selected: unknown): Promise<void> {
    const pair =
      Array.isArray(selected) && selected.length === 2 && selected.every((uri) => uri instanceof vscode.Uri)
        ? selected
        : undefined;
    const left = pair?.[0] ?? (await targetFile(argument, 'Compare which file?'));
    const right = left && (pair?.[1] ?? (await askForFile(`Compare ${fileNameOf(left)} with`, left)));
    if (left && right) await this.compare(left, right, `${fileNameOf(left)} ↔ ${fileNameOf(right)}`);
  }

  async withGit(argument: unknown): Promise<void> {
    const file = await targetFile(argument, 'Compare which file?');
    if (!file) return;
    const git = await vscode.extensions.getExtension<GitExtension>('vscode.git')?.activate();
    if (!git?.enabled) throw new Error("VS Code's Git support is off, as it is in Restricted Mode.");
    const committed = git.getAPI(1).toGitUri(file, 'HEAD');
    await vscode.workspace.fs.stat(committed).then(undefined, () => {
      throw new Error(`${fileNameOf(file)} has no committed version in an open git repository.`);
    });
    await this.compare(committed, file, `${fileNameOf(file)} (HEAD ↔ working tree)`);
  }
}

function textOf(file: vscode.Uri): Promise<string | undefined> {
  return readOnce(file, (worker, job) => worker.call('comparisonText', job));
}
