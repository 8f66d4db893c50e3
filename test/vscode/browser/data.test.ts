import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { eventually } from '../../support/eventually';
import { fixture, richerSave } from '../../support/files';
import { CLI } from '../harness/cache';
import { row, selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow } from './window';

describe('find, export and compare', () => {
  const window = sharedWindow();
  const changedLines = (side: string) =>
    window().page.locator(`.monaco-diff-editor .editor.${side} .line-${side === 'modified' ? 'insert' : 'delete'}`);

  it('finds a value in a save, and lands on its object and its bytes', async () => {
    const editor = await window().open('game-save.dat');
    await editor.getByRole('tab', { name: 'Objects' }).click();
    await row(editor, 'Version').click();
    await window().page.keyboard.press('Control+f');
    await editor.locator('input:focus').fill('1746');
    await window().page.keyboard.press('Enter');
    await shows(editor.locator('.crumbs'), 'root › Players › [0] › Stats › ["gold"]');
    const offset = fixture('nrbf/game-save.dat').indexOf(Buffer.from([0xd2, 6, 0, 0]));
    assert.deepEqual(await selectedBytes(editor), [offset, offset + 1, offset + 2, offset + 3]);
    await editor.getByRole('textbox').fill('AMBER');
    for (const position of [1, 2]) {
      await window().page.keyboard.press('Enter');
      await shows(editor.locator('.results-head'), new RegExp(`${position} of \\d+`));
    }
    await shows(selectedRow(editor), 'amber');
  });

  it('lists what refers to an object, and shows its record', async () => {
    const editor = await window().open('one-shared-item.bin');
    await editor.getByRole('tab', { name: 'Objects' }).click();
    await shows(row(editor, 'Item2'), 'Item { Data = "0000000000" }');
    await window().contextMenu(row(editor, 'Item2'), 'Show what refers to this');
    await shows(editor.getByRole('listbox'), /Item1[^]*Item2/);
    await window().contextMenu(row(editor, 'Item2'), 'Copy value');
    await eventually(async () => JSON.parse(await window().clipboard()).Data === '0000000000');
    await editor.getByRole('tab', { name: 'Records' }).click();
    await shows(selectedRow(editor), /^Demo\.Item #3/);
  });

  it('exports a file and one object', async () => {
    const editor = await window().open('two-items.bin', 'Records');
    const exportedTo = async (name: string) => {
      await window().answer('Export as JSON', join(window().folder, name));
      return eventually(() => JSON.parse(readFileSync(join(window().folder, name), 'utf8')));
    };
    await window().command('ByteLens: Export as JSON');
    assert.equal((await exportedTo('all.json')).Item1.Data, '1111111111');
    await window().contextMenu(row(editor, 'Demo.Item #4'), 'Export this object');
    assert.deepEqual(await exportedTo('one.json'), { $type: 'Demo.Item', Data: '2222222222' });
  });

  it('compares two saves', async () => {
    await window().openNew('richer.dat', richerSave());
    await window().command('ByteLens: Compare with another file');
    await window().answer('Compare richer.dat with', join(window().folder, 'game-save.dat'));
    await shows(window().page.locator('.monaco-diff-editor .editor.modified'), /"gold"\].=.1746/);
    await eventually(async () => (await changedLines('modified').count()) === 1);
  });

  it('compares a save with its git version, and opens a git: URI', async () => {
    const workbench = window();
    const path = join(workbench.folder, 'game-save.dat');
    writeFileSync(path, richerSave());
    try {
      await workbench.open('game-save.dat');
      await workbench.command('ByteLens: Compare with git version');
      await shows(workbench.page.locator('.monaco-diff-editor .editor.modified'), /"gold"\].=.9999/);
      await workbench.closeAll();
      await workbench.page.getByRole('tab', { name: /^Source Control/ }).click();
      await workbench.contextMenu(
        workbench.page.locator('.scm-view .resource', { hasText: 'game-save.dat' }),
        'Open File (HEAD)',
      );
      const editor = await workbench.editor('Demo.Save');
      await editor.getByRole('textbox').fill('1746');
      await workbench.page.keyboard.press('Enter');
      await shows(selectedRow(editor), /\s1746\s/);
    } finally {
      writeFileSync(path, fixture('nrbf/game-save.dat'));
      await workbench.page.keyboard.press('Control+Shift+e');
    }
  });

  it('goes from a changed file in Source Control to a diff with the changes marked', async () => {
    const workbench = window();
    const path = join(workbench.folder, 'orders.bin');
    await workbench.closeAll();
    writeFileSync(path, fixture('data/orders2.bin'));
    try {
      await workbench.page.getByRole('tab', { name: /^Source Control/ }).click();
      await workbench.page.locator('.scm-view .resource', { hasText: 'orders.bin' }).click();
      await shows(workbench.page.locator('.monaco-diff-editor .editor.modified'), /Customer.0/);
      await eventually(async () => (await changedLines('modified').count()) > 0);
      await eventually(async () => (await workbench.page.locator('.tabs-container .tab').count()) === 1);
    } finally {
      writeFileSync(path, fixture('data/orders.bin'));
      await workbench.page.keyboard.press('Control+Shift+e');
    }
  });

  it('calls two files the same only if they are, and names what it does not compare', async () => {
    const workbench = window();
    const save = fixture('nrbf/game-save.dat');
    for (const [bytes, verdict] of [
      [save, 'The two files are identical.'],
      [gzipSync(save), 'No value differs, but the bytes of the two files do.'],
    ] as const) {
      await workbench.openNew('copy.dat', bytes);
      await workbench.command('ByteLens: Compare with another file');
      await workbench.answer('Compare copy.dat with', join(workbench.folder, 'game-save.dat'));
      await shows(workbench.notifications(), verdict);
      await shows(
        workbench.page.locator('.monaco-diff-editor .editor.modified'),
        /Not.compared:.how.the.data.is.stored/,
      );
    }
  });

  it('compares with the bytes in git under a layout, though a textconv is set', async () => {
    const workbench = window();
    const path = (name: string) => join(workbench.folder, name);
    const save = fixture('csharp/Save.dat');
    execFileSync('git', ['config', 'diff.bytelens.textconv', `"${process.execPath}" "${CLI}" text`], { cwd: path('') });
    writeFileSync(path('.gitattributes'), '*.dat diff=bytelens\n');
    writeFileSync(path('Save.dat'), Buffer.from(save).fill(9, 4, 5));
    try {
      await workbench.withSettings(
        { 'bytelens.layouts': [{ files: 'Save.dat', layout: 'Layouts.cs', root: 'Save' }] },
        async () => {
          await workbench.open('Save.dat');
          await workbench.editor('Layouts.cs');
          await workbench.command('ByteLens: Compare with git version');
          await shows(workbench.page.locator('.monaco-diff-editor .editor.modified'), /Version.=.9/);
          await eventually(async () => (await changedLines('modified').count()) === 1);
        },
      );
    } finally {
      writeFileSync(path('Save.dat'), save);
      rmSync(path('.gitattributes'));
    }
  });
});
