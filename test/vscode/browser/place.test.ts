import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { eventually } from '../../support/eventually';
import { fixture, richerSave } from '../../support/files';
import { NrbfWriter, orderArray, statsDictionary } from '../../support/nrbf-writer';
import { byte, grid, gridRow, header, row, selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow } from './window';

const filterBox = (editor: Frame) => editor.getByRole('textbox', { name: 'Filter' });
const cellIn = (editor: Frame, line: number, column: number) => gridRow(editor, line).getByRole('gridcell').nth(column);

describe("the user's place", () => {
  const window = sharedWindow();
  const rewrite = (name: string, bytes: Uint8Array) => writeFileSync(join(window().folder, name), bytes);
  const copies = async (command: string, text: string) => {
    await window().command(`ByteLens: ${command}`);
    await eventually(async () => (await window().clipboard()) === text);
  };
  const switchAway = async (name: string, text: string) => {
    await window().openFile('float.bin');
    await window().editor('55 bytes');
    await window().page.getByRole('tab', { name }).click();
    return window().editor(text);
  };

  it('follows its value through a rewrite, in Objects and in Records', async () => {
    const stats = { health: 'full', gold: 'plenty' };
    const editor = await window().openNew('stats.bin', statsDictionary(stats), 'Objects');
    await row(editor, '["gold"]').click();
    let bytes = statsDictionary({ armor: 'a longer text before them', ...stats });
    rewrite('stats.bin', bytes);
    await row(editor, '["armor"]').waitFor();
    await eventually(async () => (await selectedBytes(editor)).at(-1) === bytes.indexOf('plenty') + 5);
    await shows(selectedRow(editor), /gold.*\s+"plenty"/);
    await copies('Copy offset', await selectedRow(editor).locator('.offset').innerText());

    await editor.getByRole('tab', { name: 'Records' }).click();
    await byte(editor, bytes.indexOf('plenty')).click();
    await shows(selectedRow(editor), /^Text\s+"plenty"/);
    bytes = statsDictionary({ gold: 'no' });
    rewrite('stats.bin', bytes);
    await shows(selectedRow(editor), /^Text\s+"no"/);
    await copies('Copy bytes as hex', '6E 6F');

    rewrite('stats.bin', statsDictionary({ silver: 'some' }));
    await shows(editor.locator('.crumbs'), 'The file no longer holds root["gold"].');
    assert.deepEqual(await selectedBytes(editor), []);
  });

  it('outlasts a half-written file with its sort, filter and cell, and shows a filter’s error again', async () => {
    const editor = await window().openNew('shop.bin', orderArray(new NrbfWriter(), 500), 'Table');
    await header(editor, 'Id').click();
    await filterBox(editor).fill('Id >= 100');
    await shows(editor.locator('.table-count'), '400 of 500');
    await cellIn(editor, 3, 0).click();
    await shows(editor.locator('.crumbs'), 'root[497].Id');
    const bytes = orderArray(new NrbfWriter(), 510);
    for (const [length, sign] of [
      [5, 'Unknown format'],
      [1000, 'problem'],
    ] as const) {
      rewrite('shop.bin', bytes.subarray(0, length));
      await shows(editor.locator('header'), new RegExp(`${length.toLocaleString('en')} bytes|1.00 kB[^]*${sign}`));
    }
    rewrite('shop.bin', bytes);
    await shows(editor.locator('.table-count'), '410 of 510');
    await shows(gridRow(editor, 1), /^509\s/);
    await shows(grid(editor).locator('.cursor'), '497');
    await copies('Copy path', 'root[497].Id');
    await copies('Copy value', '497');

    await filterBox(editor).fill('Idd > 3');
    await shows(editor.getByRole('alert'), 'No column is called "Idd"');
    rewrite('shop.bin', orderArray(new NrbfWriter(), 520));
    await shows(editor.locator('.table-count'), '420 of 520');
    await shows(editor.getByRole('alert'), 'No column is called "Idd"');
  });

  it('comes back to the same order from Objects, and keeps the cell’s path across a tab switch', async () => {
    let editor = await window().open('orders.bin', 'Table');
    await header(editor, 'Id').click();
    await shows(gridRow(editor, 1), /^4999\s/);
    await cellIn(editor, 2, 1).dblclick();
    await shows(selectedRow(editor), /^Name/);
    await editor.getByRole('tab', { name: 'Table' }).click();
    await shows(editor.locator('.crumbs'), 'root[4998].Customer.Name');
    editor = await switchAway('orders.bin', '× Order');
    await shows(editor.locator('.crumbs'), 'root[4998].Customer.Name');
  });

  it('exports the rows of a filter that is still on its way, though the file is rewritten under the dialog', async () => {
    const editor = await window().openNew('sales.bin', orderArray(new NrbfWriter(), 50), 'Table');
    await header(editor, 'Id').waitFor();
    await editor.evaluate(`{
      const box = document.querySelector('[aria-label=Filter]');
      box.value = 'Id >= 48';
      box.dispatchEvent(new Event('input'));
      [...document.querySelectorAll('button')].find((one) => one.textContent === 'Export CSV').click();
    }`);
    await window().page.locator('.quick-input-title', { hasText: 'Export as CSV' }).waitFor();
    rewrite('sales.bin', orderArray(new NrbfWriter(), 51));
    await shows(editor.locator('.table-count'), '3 of 51');
    const target = join(window().folder, 'sales.csv');
    await window().answer('Export as CSV', target);
    assert.deepEqual((await eventually(() => readFileSync(target, 'utf8'))).match(/^\d+/gm), ['48', '49', '50']);
  });

  it('keeps a size comparison across a tab switch', async () => {
    rewrite('richer.dat', richerSave());
    let editor = await window().open('richer.dat', 'Size');
    await editor.getByRole('button', { name: 'Compare with an earlier file' }).click();
    await window().answer('Compare sizes with', join(window().folder, 'class-a.bin'));
    await shows(editor.locator('.report'), 'Stop comparing');
    editor = await switchAway('richer.dat', 'Where the bytes go');
    await shows(editor.locator('.report'), /class-a\.bin[^]*Stop comparing/);
  });

  it('gives the keyboard back to the bytes after the palette, and copies on a Russian keyboard', async () => {
    const editor = await window().openNew('keys.bin', fixture('nrbf/class-a.bin'), 'Records');
    await byte(editor, 172).click();
    await copies('Copy offset', '0xAC');
    await eventually(() =>
      editor.evaluate<boolean>('document.hasFocus() && document.activeElement.matches(".hex-grid")'),
    );
    const bytes = editor.getByRole('grid', { name: 'Bytes' });
    await bytes.dispatchEvent('keydown', { key: 'с', code: 'KeyC', ctrlKey: true });
    await eventually(async () => (await window().clipboard()) === '7B 00 00 00');
    await bytes.dispatchEvent('keydown', { key: 'ф', code: 'KeyA', ctrlKey: true });
    await eventually(async () => (await selectedBytes(editor)).length === 177);
    // What VS Code does in a webview for Edit › Copy.
    await editor.evaluate('document.execCommand("copy")');
    await eventually(async () => (await window().clipboard()).startsWith('00 01 00 00 00 FF'));
  });

  it('restores a chosen format, a comparison, a text value and the size of a type with the window', async () => {
    const workbench = window();
    rewrite('Crate.cs', Buffer.from('class Crate { long a, b; }'));
    rewrite('richer.dat', richerSave());
    const table = await workbench.open('datatable-xml.bin', 'Objects');
    await row(table, 'Raw members').dblclick();
    await row(table, 'XmlDiffGram').dblclick();
    await shows(workbench.page.locator('.editor-instance .view-lines'), 'harbor78');
    await workbench.openFile('richer.dat');
    await workbench.editor('Demo.Save');
    await workbench.command('ByteLens: Decode as');
    await workbench.pick('Bytes only');
    await workbench.editor('(your choice)');
    await workbench.command('ByteLens: Compare with another file');
    await workbench.answer('Compare richer.dat with', join(workbench.folder, 'game-save.dat'));
    await workbench.page.locator('.monaco-diff-editor').waitFor();
    await workbench.openFile('Crate.cs');
    await workbench.page.locator('.view-line', { hasText: 'Crate' }).waitFor();
    await workbench.command('Analyze serialization size');
    await workbench.editor('One Crate takes 32 bytes');

    await workbench.reloadWindow();
    await workbench.editor('One Crate takes 32 bytes');
    await workbench.tabs().filter({ hasText: '↔' }).click();
    await shows(workbench.page.locator('.monaco-diff-editor .editor.modified'), /"gold"\].=.1746/);
    await workbench.tabs().filter({ hasText: 'XmlDiffGram' }).click();
    await workbench.page.locator('.view-lines', { hasText: 'harbor78' }).waitFor();
    await workbench
      .tabs()
      .filter({ hasText: /^richer\.dat$/ })
      .click();
    await workbench.editor('(your choice)');
  });
});
