import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { fixture } from '../../support/files';
import { byte, row, selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow, tooltipOf } from './window';

describe('the Objects view', () => {
  const window = sharedWindow();

  it('is what a file with data opens on, with its class named and its bytes explained', async () => {
    await window().open('float.bin', 'Objects');
    const editor = await window().open('class-a.bin');
    await shows(editor.getByRole('tab', { selected: true }), 'Objects');
    await shows(row(editor, 'root'), /^root\s+Demo\.A \{/);
    await shows(await tooltipOf(editor, byte(editor, 172)), /SomeValue[^]*123/);
  });

  it('shows the pictures of a .resx, and saves one under its ending', async () => {
    const editor = await window().openNew('form.dat', fixture('known/form.resx'), 'Objects');
    await row(editor, 'logo.Image').locator('.name').click();
    const picture = editor.getByRole('region', { name: 'Picture' });
    await shows(picture, 'PNG · 96 × 96');
    assert.ok((await picture.getByRole('img').boundingBox())!.height >= 96);
    await picture.getByRole('button', { name: 'Save…' }).click();
    const name = window().page.locator('.quick-input-box input');
    await eventually(async () => (await name.inputValue()).endsWith('form.logo.Image.png'));
    const target = join(window().folder, 'saved.png');
    await window().answer('Save selected bytes', target);
    assert.deepEqual(await eventually(() => readFileSync(target)), fixture('known/logo.png'));
  });

  it('opens XML in a text editor from the raw members', async () => {
    const editor = await window().open('datatable-xml.bin', 'Objects');
    await row(editor, 'Raw members').dblclick();
    await row(editor, 'XmlDiffGram').dblclick();
    await shows(window().page.locator('.editor-instance .view-lines'), /<Name>harbor78<\/Name>/);
    await shows(window().page.locator('.tabs-container .tab.active'), /XmlDiffGram\s*\.xml/);
  });

  it('expands all, and finds a row as its name is typed', async () => {
    const editor = await window().open('game-save.dat', 'Objects');
    await editor.getByRole('button', { name: 'Collapse all' }).click();
    await row(editor, 'root').click();
    await window().page.keyboard.press('*');
    await row(editor, 'Rarity').waitFor();
    await window().page.keyboard.type('rar');
    await shows(selectedRow(editor), /^Rarity/);
  });

  it('keeps a find when hidden, and the row, the bytes and the copied offset agree', async () => {
    const workbench = window();
    let editor = await workbench.open('game-save.dat', 'Objects');
    await editor.getByRole('textbox').fill('gold');
    await workbench.page.keyboard.press('Enter');
    await shows(editor.getByRole('listbox'), 'Players[0].Stats["gold"] = 1746');
    await editor.getByRole('textbox').fill('friend');
    await workbench.page.keyboard.press('Enter');
    await shows(selectedRow(editor), /^Friend/);
    await workbench.openFile('float.bin');
    await workbench.editor('55 bytes');
    await workbench.page.getByRole('tab', { name: 'game-save.dat' }).click();
    editor = await workbench.editor('Players[11].Friend');
    assert.equal(await editor.getByRole('textbox').inputValue(), 'friend');
    await shows(editor.locator('.results-head'), '1 of 12');
    const offset = await selectedRow(editor).locator('.offset').innerText();
    await eventually(async () => (await selectedBytes(editor))[0] === Number(offset));
    await workbench.command('ByteLens: Copy offset');
    await eventually(async () => (await workbench.clipboard()) === offset);
  });

  it('exports the selected value as plain JSON', async () => {
    const editor = await window().open('game-save.dat', 'Objects');
    await row(editor, 'Version').click();
    await window().command('ByteLens: Export…');
    await window().pick('Plain JSON');
    const target = join(window().folder, 'version.json');
    await window().answer('Export as plain JSON', target);
    assert.equal(await eventually(() => readFileSync(target, 'utf8')), '3\n');
  });

  it('restores a place that version 1 saved', async () => {
    const workbench = window();
    const editor = await workbench.open('inherited.bin', 'Objects');
    await row(editor, 'tag').waitFor();
    // "Base+tag" was the fourth row, and is now the third.
    const state = {
      tab: 'objects',
      records: { scroll: 0 },
      objects: { open: ['0/0'], selected: '0/0/3', scroll: 0 },
      hexTop: 0,
      runtime: 'net-x64',
    };
    // What the webview's own `setState` sends.
    await editor
      .parentFrame()!
      .evaluate(`__vscode_post_message__('do-update-state', ${JSON.stringify(JSON.stringify(state))})`);
    await workbench.openFile('float.bin');
    await workbench.editor('55 bytes');
    await workbench.page.getByRole('tab', { name: 'inherited.bin' }).click();
    await shows(selectedRow(await workbench.editor('Shop.Derived')), /^tag\s+"dragon19"/);
  });
});
