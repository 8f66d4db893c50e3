import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { fixture, richerSave } from '../../support/files';
import { selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow } from './window';

describe('the Size view', () => {
  const window = sharedWindow();

  it('analyzes serialization size from the palette', async () => {
    const editor = await window().open('float.bin');
    await window().command('Analyze serialization size');
    await shows(editor.locator('h2'), '55 bytes hold 4 bytes of data.');
    await shows(editor.locator('.layout'), /24 bytes[^]*Method table[^]*padding/);
    await editor.getByRole('combobox', { name: 'Runtime' }).selectOption('netfx48-x86');
    await shows(editor.locator('.answer'), 'About 12 bytes');
    await editor.getByRole('button', { name: 'Copy as Markdown' }).click();
    await eventually(async () => (await window().clipboard()).startsWith('# Size of float.bin\n\n55 bytes hold'));
  });

  it('zooms the treemap, sorts a table, and leads from a row to its bytes', async () => {
    const editor = await window().open('game-save.dat', 'Records');
    await editor.getByRole('tab', { name: 'Size' }).click();
    await editor.getByRole('button', { name: /^Players List<Player>,/ }).click({ position: { x: 20, y: 8 } });
    await shows(editor.locator('.trail'), /root[^]*Players/);
    const types = editor.getByRole('table', { name: 'Bytes by type' });
    await types.getByRole('button', { name: 'Count' }).click();
    await shows(types.getByRole('row').nth(1), /^string/);
    await types.getByRole('button', { name: 'Demo.Player', exact: true }).click();
    await editor.getByRole('listbox').getByRole('option').first().click();
    await shows(selectedRow(editor), /^Demo\.Player #/);
    await eventually(async () => (await selectedBytes(editor))[0] === 0xa03);
    await editor.getByRole('button', { name: /Go back/ }).click();
    await editor.getByRole('button', { name: 'root.Players[0].Stats', exact: true }).click();
    await shows(editor.locator('.crumbs'), 'root › Players › [0] › Stats');
  });

  it('leads with advice, splits a list by member in the file and in memory, and gives other formats', async () => {
    const editor = await window().open('orders.bin', 'Size');
    await shows(editor.getByRole('list', { name: 'The best advice' }), /Compress the file[^]*Share equal strings/);
    await editor.getByRole('button', { name: /^5,000 × Shop.Order,/ }).click({ position: { x: 20, y: 8 } });
    await editor.getByRole('button', { name: /^Own bytes/ }).hover();
    await shows(editor.locator('.tile-detail'), /^root\[\*\] itself, in framing.* takes 45\.2 kB/);
    await editor.getByRole('button', { name: 'Status Shop.Status, 65.0 kB' }).waitFor();
    await editor.getByRole('combobox', { name: 'Areas' }).selectOption('heap');
    await editor.getByRole('button', { name: 'Status Shop.Status, 20.0 kB' }).waitFor();
    await shows(editor.getByRole('list', { name: 'Colours' }), 'decimal');
    await editor.getByRole('button', { name: 'Other formats' }).click();
    await shows(editor.locator('.formats'), /System.Text.Json[^]*a guess[^]*MessagePack[^]*protobuf-net/);
  });

  it('picks Unity for a stream from Assembly-CSharp, and says why', async () => {
    const editor = await window().openNew('unity.dat', fixture('apps/unity-save.mono.bin'), 'Size');
    await shows(editor.locator('.report'), /Loaded on Unity, 64-bit.*from Assembly-CSharp/);
  });

  it('says what grew since an earlier file', async () => {
    const editor = await window().open('orders2.bin', 'Size');
    await editor.getByRole('button', { name: 'Compare with an earlier file' }).click();
    await window().answer('Compare sizes with', join(window().folder, 'orders.bin'));
    await shows(editor.getByRole('table', { name: 'Growth by type' }), /Shop.Order\s+\+1\s.*\+72/);
    await editor.getByRole('combobox', { name: 'Runtime' }).selectOption('netfx48-x86');
    await shows(editor.getByRole('table', { name: 'Growth by type' }), /Shop.Order\s+\+1\s.*\+52/);
  });

  it("keeps the treemap's zoom when the file is rewritten and the window reloads", async () => {
    let editor = await window().openNew('zoomed.dat', fixture('nrbf/game-save.dat'), 'Size');
    await editor.getByRole('button', { name: /^Players List<Player>,/ }).click({ position: { x: 20, y: 8 } });
    await shows(editor.locator('.tile-detail'), /^root\.Players/);
    writeFileSync(join(window().folder, 'zoomed.dat'), Buffer.concat([richerSave(), Buffer.alloc(1000)]));
    await shows(editor.locator('.parts').first(), /Not decoded 1,000/);
    await editor
      .locator('.tiles')
      .getByRole('button', { name: /^Players List<Player>,/ })
      .and(editor.locator('.depth-0'))
      .waitFor();
    await window().reloadWindow();
    editor = await window().editor('Retained bytes');
    await editor
      .locator('.tiles')
      .getByRole('button', { name: /^Players List<Player>,/ })
      .and(editor.locator('.depth-0'))
      .waitFor();
  });

  it("leads from an MP3's treemap to the bytes of its cover", async () => {
    const editor = await window().openNew('covered.mp3', fixture('mp3/song.mp3'), 'Size');
    await editor.getByRole('button', { name: /^Picture,/ }).click();
    await editor.getByRole('button', { name: /^Picture data byte\[\],/ }).click();
    await shows(selectedRow(editor), /^Picture data/);
  });
});
