import * as vscode from 'vscode';
import { clock, count, plural, visible } from '../bytes/format';
import { parseSampleRate } from '../bytes/sample-rate';
import { textField } from '../data/table/csv';
import type { ScanResult } from '../worker/protocol';
import { diskPathOf, platform } from './platform';
import { VIEW_TYPE } from './view-types';
import { WorkerClient } from './worker-client';

const RESULTS_VIEW = 'bytelens.lowSampleRates';
const STATUS_MESSAGE_MS = 3000;
/** A number up to this was probably meant as kHz. */
const MIN_RATE_HZ = 1000;

/** "Find MP3 files below a sample rate…", and the view in the panel that keeps its results. */
export class LowSampleRates implements vscode.TreeDataProvider<vscode.TreeItem> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly view = vscode.window.createTreeView(RESULTS_VIEW, { treeDataProvider: this });
  private last?: ScanResult & { folder: vscode.Uri; below: number };

  getTreeItem(item: vscode.TreeItem): vscode.TreeItem {
    return item;
  }

  getChildren(parent?: vscode.TreeItem): vscode.TreeItem[] {
    if (parent || !this.last) return [];
    const { folder, files, unreadable } = this.last;
    const item = (path: string, facts: string[], icon: string): vscode.TreeItem => {
      const uri = vscode.Uri.file(path);
      const description = visible(facts.filter(Boolean).join(' · '));
      return {
        label: visible(uri.path.slice(folder.path.replace(/\/?$/, '/').length)),
        description,
        tooltip: `${visible(path)}\n${description}`,
        iconPath: new vscode.ThemeIcon(icon),
        // The list keeps the keyboard, so that the arrows go on through it.
        command: {
          command: 'vscode.openWith',
          title: 'Open with ByteLens',
          arguments: [uri, VIEW_TYPE, { preserveFocus: true }],
        },
      };
    };
    return [
      ...files.map(({ path, sampleRates, seconds, artist, title }) =>
        item(
          path,
          [`${sampleRates.map(count).join(' + ')} Hz`, clock(seconds, 0), [artist, title].filter(Boolean).join(' – ')],
          'music',
        ),
      ),
      ...unreadable.map(({ path, cause }) => item(path, [cause], 'warning')),
    ];
  }

  async find(argument: unknown): Promise<void> {
    if (!platform.disk) throw new Error('Folders cannot be searched in a browser.');
    const folder = argument instanceof vscode.Uri ? argument : await askForFolder();
    if (!folder) return;
    if (!diskPathOf(folder)) throw new Error('Only folders on a disk can be searched.');
    const below = await askForRate();
    if (below) await this.scan(folder, below);
  }

  async refresh(): Promise<void> {
    if (this.last) await this.scan(this.last.folder, this.last.below);
  }

  /** With tabs between the columns, as a spreadsheet pastes them. */
  async copy(): Promise<void> {
    const { files = [], unreadable = [] } = this.last ?? {};
    const cell = (words = ''): string => words && textField(visible(words));
    const rows = [
      ['Path', 'Sample rate', 'Seconds', 'Artist', 'Title', 'Problem'],
      ...files.map(({ path, sampleRates, seconds, artist, title }) => [
        cell(path),
        sampleRates.join(' + '),
        seconds.toFixed(1),
        cell(artist),
        cell(title),
        '',
      ]),
      ...unreadable.map(({ path, cause }) => [cell(path), '', '', '', '', cell(cause)]),
    ];
    await vscode.env.clipboard.writeText(rows.map((row) => `${row.join('\t')}\n`).join(''));
    vscode.window.setStatusBarMessage(`Copied ${plural(rows.length - 1, 'row')}.`, STATUS_MESSAGE_MS);
  }

  async close(): Promise<void> {
    this.last = undefined;
    this.changed.fire();
    await vscode.commands.executeCommand('setContext', `${RESULTS_VIEW}.shown`, false);
  }

  private async scan(folder: vscode.Uri, below: number): Promise<void> {
    const worker = new WorkerClient();
    try {
      const result = await worker.withProgress('Finding MP3 files', (job) =>
        worker.call('scan', job, folder.fsPath, below),
      );
      this.last = { ...result, folder, below };
    } finally {
      worker.dispose();
    }
    const { files, unreadable, cancelled } = this.last;
    const sentences = [
      `${plural(files.length, 'file')} below ${count(below)} Hz in ${visible(folder.fsPath)}.`,
      unreadable.length > 0 && `${count(unreadable.length)} could not be read as MPEG audio.`,
      cancelled && 'The search was cancelled.',
    ];
    this.view.message = sentences.filter(Boolean).join(' ');
    this.changed.fire();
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
  if (!picked) return undefined;
  if (picked.uri) return picked.uri;
  const browsed = await vscode.window.showOpenDialog({
    title: 'Search which folder?',
    canSelectFolders: true,
    canSelectFiles: false,
  });
  return browsed?.[0];
}

async function askForRate(): Promise<number | undefined> {
  const typed = await vscode.window.showInputBox({
    title: 'Find MP3 files below a sample rate',
    prompt: 'Such as 44100 or 44.1k. A file is listed if any of its frames is below it.',
    value: '44100',
    validateInput: (text) =>
      (parseSampleRate(text) ?? 0) > MIN_RATE_HZ ? undefined : 'Type a rate such as 44100 or 44.1k.',
  });
  return typed === undefined ? undefined : parseSampleRate(typed);
}
