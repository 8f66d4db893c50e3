import * as vscode from 'vscode';
import { messageOf } from '../bytes/format';
import { fileNameOf, openInWorker } from './origins';
import { askForFile, targetFile } from './pick-file';
import { inert, WorkerClient } from './worker-client';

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

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const text = this.prepared.get(uri.toString());
    this.prepared.delete(uri.toString());
    return text ?? (await textOf(vscode.Uri.parse(Buffer.from(uri.query, 'base64url').toString()))) ?? '';
  }

  async compare(left: vscode.Uri, right: vscode.Uri, title: string): Promise<void> {
    const sides: vscode.Uri[] = [];
    for (const file of [left, right]) {
      const text = await textOf(file);
      if (text === undefined) return;
      const uri = vscode.Uri.from({
        scheme: TEXT_SCHEME,
        path: `/${fileNameOf(file)}.txt`,
        query: Buffer.from(file.toString()).toString('base64url'),
      });
      this.prepared.set(uri.toString(), text);
      this.changed.fire(uri);
      sides.push(uri);
    }
    await vscode.commands.executeCommand('vscode.diff', ...sides, title);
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

async function textOf(file: vscode.Uri): Promise<string | undefined> {
  const worker = new WorkerClient();
  try {
    await openInWorker(worker, file);
    return await worker.withProgress(`Reading ${inert(fileNameOf(file))}`, (job) => worker.call('comparisonText', job));
  } catch (error) {
    throw new Error(`${fileNameOf(file)}: ${messageOf(error)}`, { cause: error });
  } finally {
    worker.dispose();
  }
}
