// Runs inside a real extension host: the desktop's or code-server's.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Mocha from 'mocha';
import * as vscode from 'vscode';
import { eventually } from '../../support/eventually';
import { fixture, richerSave } from '../../support/files';

declare const RESULTS: string;

const folder = mkdtempSync(join(tmpdir(), 'bytelens-test-'));
const execute = vscode.commands.executeCommand;
const activeInput = () => vscode.window.tabGroups.activeTabGroup.activeTab?.input;

function file(name: string, content: Uint8Array | string): vscode.Uri {
  writeFileSync(join(folder, name), content);
  return vscode.Uri.file(join(folder, name));
}

function activeEditor(name: string): Promise<vscode.TabInputCustom> {
  return eventually(() => {
    const input = activeInput();
    return input instanceof vscode.TabInputCustom &&
      input.viewType === 'bytelens.editor' &&
      input.uri.path.endsWith(name)
      ? input
      : undefined;
  });
}

const TESTS: Record<string, () => Promise<void>> = {
  async 'registers every command that it declares'() {
    const extension = vscode.extensions.getExtension('bytelens.bytelens')!;
    await extension.activate();
    const declared = extension.packageJSON.contributes.commands.map(({ command }: vscode.Command) => command);
    const registered = (await vscode.commands.getCommands()).filter((id) => /^bytelens\.\w+$/.test(id));
    assert.deepEqual(registered.sort(), declared.sort());
  },

  async 'is the default editor for .bin and .dat'() {
    for (const name of ['a.bin', 'b.dat']) {
      await execute('vscode.open', file(name, fixture('nrbf/class-a.bin')));
      assert.equal((await activeEditor(name)).uri.scheme, 'file');
    }
  },

  async 'logs the versions, and a line for an opened file'() {
    await execute('vscode.open', file('logged.dat', fixture('nrbf/wrapped-base64-of-gzip.dat')));
    await activeEditor('logged.dat');
    // VS Code registers a command that shows each channel.
    const show = await eventually(async () =>
      (await vscode.commands.getCommands()).find((id) => /^workbench\.action\.output\.show\..*ByteLens/.test(id)),
    );
    // A code-server whose logger could not be compiled lists the channel, and keeps no line of it.
    const logger = join(vscode.env.appRoot, 'node_modules/@vscode/spdlog');
    if (existsSync(logger) && !existsSync(join(logger, 'build/Release/spdlog.node'))) return;
    await execute(show);
    const text = await eventually(() =>
      vscode.workspace.textDocuments
        .filter(({ uri }) => uri.scheme === 'output')
        .map((document) => document.getText())
        .find((content) => content.includes('Indexed logged.dat')),
    );
    await execute('workbench.action.closePanel');
    assert.match(text, /ByteLens \d+\.\d+\.\d+ in .+ on \w+/);
    assert.match(
      text,
      /Indexed logged\.dat in \d+ ms: [\d,]+ bytes, wrappers: base64 › gzip, format: nrbf, 0 problems/,
    );
  },

  async 'opens any other file on request'() {
    const uri = file('blob.ser', fixture('nrbf/class-a.bin'));
    await execute('bytelens.open', uri);
    assert.equal((await activeEditor('blob.ser')).uri.toString(), uri.toString());
  },

  async 'analyzes a file that is not open'() {
    const uri = file('cache.tmp', fixture('nrbf/float.bin'));
    await execute('bytelens.analyzeSize', uri);
    assert.equal((await activeEditor('cache.tmp')).uri.toString(), uri.toString());
  },

  async 'opens a file whose layout is on a Windows share that cannot be reached'() {
    const settings = vscode.workspace.getConfiguration('bytelens');
    await settings.update('layouts', [{ files: 'shared.dat', layout: '\\\\localhost\\share\\Save.cs' }], true);
    try {
      const saves = [file('shared.dat', fixture('nrbf/class-a.bin')), file('other.dat', fixture('nrbf/float.bin'))];
      await execute('bytelens.compare', saves[0], saves);
      assert.ok(await eventually(() => activeInput() instanceof vscode.TabInputTextDiff));
    } finally {
      await settings.update('layouts', undefined, true);
    }
  },

  async 'decodes selected text'() {
    const editor = await vscode.window.showTextDocument(file('query.txt', 'AAEAAAD/////AQAAAAAAAAAGAQAAAAFhCw=='));
    editor.selection = new vscode.Selection(0, 0, 0, 36);
    await execute('bytelens.decodeSelectedText');
    assert.equal((await activeEditor('Selected text')).uri.scheme, 'bytelens');
  },

  async 'compares two saves through its worker, with one changed line'() {
    const saves = [file('before.dat', fixture('nrbf/game-save.dat')), file('after.dat', richerSave())];
    await execute('bytelens.compare', saves[0], saves);
    const diff = await eventually(() =>
      activeInput() instanceof vscode.TabInputTextDiff ? (activeInput() as vscode.TabInputTextDiff) : undefined,
    );
    const [before, after] = await Promise.all(
      [diff.original, diff.modified].map(async (uri) =>
        (await vscode.workspace.openTextDocument(uri)).getText().split('\n'),
      ),
    );
    assert.deepEqual(
      after.filter((line, i) => line !== before[i]).map((line) => line.trim()),
      ['["gold"] = 9999'],
    );
  },
};

export function run(): Promise<void> {
  const mocha = new Mocha({ timeout: 90_000 });
  for (const [title, test] of Object.entries(TESTS)) mocha.suite.addTest(new Mocha.Test(title, test));
  const results: { title: string; error?: string }[] = [];
  return new Promise((resolve) => {
    const runner = mocha.run(() => {
      writeFileSync(RESULTS, JSON.stringify(results));
      rmSync(folder, { recursive: true, force: true });
      resolve();
    });
    runner.on('pass', ({ title }) => results.push({ title }));
    runner.on('fail', ({ title }, error) => results.push({ title, error: String(error.stack) }));
  });
}
