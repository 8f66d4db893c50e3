import { basename, dirname, relative } from 'node:path';
import * as vscode from 'vscode';
import { clock, count, plural, visible } from '../bytes/format';
import { parseSampleRate } from '../decoders/mp3/sample-rate';
import type { ScanResult } from '../node/worker-protocol';
import { inert } from './messages';
import { WorkerClient } from './worker-client';

const RESULTS_VIEW = 'bytelens.lowSampleRates';

/** "Find MP3 files below a sample rate…", and the Explorer view that keeps its results. */
export class LowSampleRates implements vscode.TreeDataProvider<vscode.TreeItem> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly view = vscode.window.createTreeView(RESULTS_VIEW, { treeDataProvider: this });
  private items: vscode.TreeItem[] = [];

  getTreeItem(item: vscode.TreeItem): vscode.TreeItem {
    return item;
  }

  getChildren(parent?: vscode.TreeItem): vscode.TreeItem[] {
    return parent ? [] : this.items;
  }

  async find(argument: unknown): Promise<void> {
    const folder = argument instanceof vscode.Uri ? argument : await askForFolder();
    if (folder && folder.scheme !== 'file') throw new Error('Only folders on a disk can be searched.');
    const below = folder && (await askForRate());
    if (!folder || !below) return;
    const worker = new WorkerClient();
    try {
      const result = await worker.withProgress('Finding MP3 files', (job) =>
        worker.call('scan', job, folder.fsPath, below),
      );
      await this.show(folder.fsPath, below, result);
    } finally {
      worker.dispose();
    }
  }

  private async show(folder: string, below: number, { files, unreadable, cancelled }: ScanResult): Promise<void> {
    const item = (path: string, description: string, tooltip: string, icon: string): vscode.TreeItem => ({
      label: basename(path),
      description: [description, relative(folder, dirname(path))].filter(Boolean).join(' · '),
      tooltip: visible(`${path}: ${tooltip}`),
      iconPath: new vscode.ThemeIcon(icon),
      command: { command: 'bytelens.open', title: 'Open with ByteLens', arguments: [vscode.Uri.file(path)] },
    });
    this.items = [
      ...files.map(({ path, sampleRates, seconds, artist, title }) =>
        item(
          path,
          `${sampleRates.map(count).join(' + ')} Hz`,
          [artist, title, clock(seconds, 0)].filter(Boolean).join(', '),
          'music',
        ),
      ),
      ...unreadable.map(({ path, cause }) => item(path, cause, cause, 'warning')),
    ];
    const notes = [
      unreadable.length > 0 && `${count(unreadable.length)} could not be read.`,
      cancelled && 'The search was cancelled.',
    ];
    this.view.message = [`${plural(files.length, 'file')} below ${count(below)} Hz in ${basename(folder)}.`, ...notes]
      .filter(Boolean)
      .join(' ');
    this.changed.fire();
    void vscode.window.showInformationMessage(`${inert(this.view.message)} The list is at the foot of the Explorer.`);
    await vscode.commands.executeCommand('setContext', `${RESULTS_VIEW}.shown`, true);
    await vscode.commands.executeCommand(`${RESULTS_VIEW}.focus`);
  }
}

async function askForFolder(): Promise<vscode.Uri | undefined> {
  const known = (vscode.workspace.workspaceFolders ?? []).map(({ name, uri }) => ({
    label: name,
    description: uri.fsPath,
    uri,
  }));
  const other = { label: 'Another folder…', uri: undefined };
  const picked =
    known.length > 0 ? await vscode.window.showQuickPick([...known, other], { title: 'Search which folder?' }) : other;
  return (
    picked &&
    (picked.uri ??
      (
        await vscode.window.showOpenDialog({
          title: 'Search which folder?',
          canSelectFolders: true,
          canSelectFiles: false,
        })
      )?.[0])
  );
}

async function askForRate(): Promise<number | undefined> {
  const typed = await vscode.window.showInputBox({
    title: 'Find MP3 files below a sample rate',
    prompt: 'Such as 44100 or 44.1k. A file is listed if any of its frames is below it.',
    value: '44100',
    validateInput: (text) => ((parseSampleRate(text) ?? 0) > 1000 ? undefined : 'Type a rate such as 44100 or 44.1k.'),
  });
  return typed === undefined ? undefined : parseSampleRate(typed);
}
