import * as vscode from 'vscode';
import type { ComparedFile } from '../worker/protocol';
import { layouts } from './csharp/layouts';
import { gitApi } from './git';
import { GeneratedTexts } from './generated-texts';
import { askForFile, targetFile } from './pick-file';
import { readOnce } from './read-once';
import { fileNameOf, fromQuery, toQuery } from './uris';
import { watchFile } from './watch-file';

const TEXT_SCHEME = 'bytelens-text';
const NOT_COMPARED =
  'how the data is stored, such as object ids, assembly names, spare room and the headers of wrappers';

/** Gives VS Code's diff editor each file's stable text form, and renews it when the file changes. */
export class ComparisonTexts {
  private readonly texts = new GeneratedTexts(TEXT_SCHEME, async (uri) => {
    const side = await readForComparison(fileOf(uri));
    return side && shownText(side);
  });
  private readonly watchers = new Map<string, vscode.Disposable>();
  private readonly listeners = vscode.Disposable.from(
    this.texts.register(),
    vscode.workspace.onDidOpenTextDocument(({ uri }) => this.watch(uri)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      this.watchers.get(uri.toString())?.dispose();
      this.watchers.delete(uri.toString());
    }),
  );

  dispose(): void {
    vscode.Disposable.from(this.listeners, ...this.watchers.values()).dispose();
  }

  /** Gives false if it was cancelled. */
  async compare(
    left: vscode.Uri,
    right: vscode.Uri,
    title: string,
    options?: vscode.TextDocumentShowOptions,
  ): Promise<boolean> {
    await layouts.share(left, right);
    const before = await readForComparison(left);
    const after = before && (await readForComparison(right));
    if (!before || !after) return false;
    const first = comparisonUri(left);
    const second = comparisonUri(right);
    await this.texts.show(
      [
        [first, shownText(before)],
        [second, shownText(after)],
      ],
      () => vscode.commands.executeCommand('vscode.diff', first, second, title, options),
    );
    if (before.text === after.text) void vscode.window.showInformationMessage(verdictOn(before, after));
    return true;
  }

  private watch(uri: vscode.Uri): void {
    if (uri.scheme !== TEXT_SCHEME || this.watchers.has(uri.toString())) return;
    const watcher = watchFile(fileOf(uri), () => this.texts.renew(uri));
    this.watchers.set(uri.toString(), watcher);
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
    const committed = (await gitApi()).toGitUri(file, 'HEAD');
    await vscode.workspace.fs.stat(committed).then(undefined, () => {
      throw new Error(`${fileNameOf(file)} has no committed version in an open git repository.`);
    });
    await this.compare(committed, file, `${fileNameOf(file)} (HEAD ↔ working tree)`);
  }
}

function comparisonUri(file: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({ scheme: TEXT_SCHEME, path: `/${fileNameOf(file)}.txt`, query: toQuery(file.toString()) });
}

function fileOf(text: vscode.Uri): vscode.Uri {
  return vscode.Uri.parse(fromQuery(text.query));
}

function readForComparison(file: vscode.Uri): Promise<ComparedFile | undefined> {
  return readOnce(file, (worker, job) => worker.call('comparisonText', job));
}

function shownText({ text, isPartial }: ComparedFile): string {
  return isPartial ? `# Not compared: ${NOT_COMPARED}.\n${text}` : text;
}

/** For two files with the same text form. */
function verdictOn(first: ComparedFile, second: ComparedFile): string {
  if (first.checksum === second.checksum) return 'The two files are identical.';
  const difference = first.isPartial || second.isPartial ? NOT_COMPARED : 'the encoding of their text';
  return `No value differs, but the bytes of the two files do. They differ in what is not compared: ${difference}.`;
}
