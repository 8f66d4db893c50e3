import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { eventually } from '../../support/eventually';
import { bytesOf, fixture, noise } from '../../support/files';
import { NrbfWriter, smallObjects } from '../../support/nrbf-writer';
import { byte, row, selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow, tooltipOf } from './window';

describe('the editor', () => {
  const window = sharedWindow();

  it('explains byte 172 of class-a.bin wherever it is pointed at', async () => {
    const editor = await window().open('class-a.bin', 'Records');
    for (const target of [
      byte(editor, 172),
      editor.locator('[data-text="172"]'),
      row(editor, 'SomeValue').locator('.offset'),
    ]) {
      await shows(await tooltipOf(editor, target), /SomeValue[^]*123[^]*Int32[^]*0xAC \(172\) to 0xAF, 4 bytes/);
    }
    await shows(await tooltipOf(editor, editor.locator('[data-gutter="0"]')), /SerializationHeader[^]*RecordType/);
  });

  it('links selection both ways', async () => {
    const editor = await window().open('class-a.bin', 'Records');
    await row(editor, 'SomeValue').click();
    await eventually(async () => (await selectedBytes(editor)).join() === '172,173,174,175');
    await byte(editor, 168).click();
    await shows(selectedRow(editor), /Length\s+3\s+0xA8/);
  });

  it('works from the keyboard, the tooltip included', async () => {
    const editor = await window().open('class-a.bin', 'Records');
    const press = async (...keys: string[]) => {
      for (const key of keys) await window().page.keyboard.press(key);
    };
    await row(editor, 'SomeValue').waitFor();
    await editor.getByRole('treegrid').focus();
    await press('End', 'ArrowUp', 'Space');
    await shows(editor.getByRole('tooltip'), 'SomeValue');
    await press('Escape', 'Shift+F10');
    await window().page.getByRole('menuitem', { name: 'Copy path' }).waitFor();
    await press('Escape');
    await editor.getByRole('treegrid').focus();
    await press('Tab', 'Tab', 'ArrowLeft');
    await shows(selectedRow(editor), /Text\s+"abc"/);
    await press('Shift+ArrowRight', 'Shift+ArrowRight', 'Control+c');
    await eventually(async () => (await window().clipboard()) === '63 7B 00');
    await press('Control+g');
    await window().answer('Go to offset', '0x11');
    await shows(editor.locator('.crumbs'), 'BinaryLibrary › RecordType');
  });

  it('follows a reference, and comes back', async () => {
    const editor = await window().open('two-items.bin', 'Records');
    await row(editor, 'Item2').locator('.link').click();
    await shows(selectedRow(editor), /^Demo\.Item #4/);
    await editor.getByRole('button', { name: /Go back/ }).click();
    await shows(selectedRow(editor), /^Item2/);
  });

  it('stays in the editor when Alt+Left goes back from a reference', async () => {
    await window().open('float.bin');
    await window().openFile('two-items.bin');
    const editor = await window().editor('Demo.');
    await editor.getByRole('tab', { name: 'Records' }).click();
    await row(editor, 'Item2').locator('.link').click();
    await shows(selectedRow(editor), /^Demo\.Item #4/);
    await window().page.keyboard.press('Alt+ArrowLeft');
    await shows(selectedRow(editor), /^Item2/);
    await window().page.keyboard.press('ArrowUp');
    await shows(selectedRow(editor), /^Demo\.Item|^Item1/);
    // With nowhere left to go back to, the key is VS Code's again.
    await window().page.keyboard.press('Alt+ArrowLeft');
    await window().editor('55 bytes');
  });

  it('copies and saves what is selected', async () => {
    const editor = await window().open('class-a.bin', 'Records');
    const copies = {
      'Copy value': '123',
      'Copy path': 'Demo.A #1 › SomeValue',
      'Copy offset': '0xAC',
      'Copy bytes as hex': '7B 00 00 00',
      'Copy bytes as base64': 'ewAAAA==',
    };
    for (const [item, text] of Object.entries(copies)) {
      await window().contextMenu(row(editor, 'SomeValue'), item);
      await eventually(async () => (await window().clipboard()) === text);
    }
    await byte(editor, 169).hover();
    await window().page.mouse.down();
    await byte(editor, 171).hover();
    await window().page.mouse.up();
    await window().contextMenu(byte(editor, 170), 'Save selected bytes');
    await window().answer('Save selected bytes', join(window().folder, 'part.raw'));
    assert.equal(await eventually(() => readFileSync(join(window().folder, 'part.raw'), 'utf8')), 'abc');
  });

  it('shows what a damaged file holds, and jumps to the problem', async () => {
    const editor = await window().openNew('cut.bin', fixture('nrbf/class-a.bin').subarray(0, 174), 'Records');
    await shows(row(editor, 'SomeString'), '"abc"');
    await editor.getByRole('option', { name: /Cut short.*SomeValue/ }).click();
    await shows(selectedRow(editor), /Not decoded\s+0xAC/);
  });

  it('has something to say of unknown and empty files', async () => {
    const unknown = await window().openNew('unknown.bin', Buffer.from([0, 0, 0x80, 0x3f, 0, 1, 2, 3]));
    await shows(await tooltipOf(unknown, byte(unknown, 0)), /Single\s+1 LE/);
    await shows((await window().openNew('empty.bin', Buffer.alloc(0))).locator('main'), 'This file is empty.');
    await shows((await window().openNew('random.bin', noise(4096))).locator('.banner'), 'looks encrypted');
  });

  it('shows markup as text, under a strict policy', async () => {
    const editor = await window().open('markup.bin', 'Records');
    await shows(row(editor, '[0]'), '<img src=x onerror=alert(1)>');
    await shows(await tooltipOf(editor, row(editor, '[5]').locator('.offset')), '"a\\u202eb"');
    assert.equal(await editor.locator('.app img').count(), 0);
    assert.match(
      (await editor.locator('meta[http-equiv=Content-Security-Policy]').getAttribute('content'))!,
      /^default-src 'none'; script-src 'nonce-[^;]*; (?!.*unsafe)/,
    );
  });

  it('reloads in its place, and offers a retry when the file vanishes', async () => {
    const bytes = fixture('nrbf/class-a.bin');
    const path = join(window().folder, 'changing.bin');
    const editor = await window().openNew('changing.bin', bytes, 'Records');
    await byte(editor, 168).click();
    await shows(selectedRow(editor), 'Length');
    bytes[172] = 124;
    writeFileSync(path, bytes);
    await shows(row(editor, 'SomeValue'), '124');
    await shows(selectedRow(editor), 'Length');
    rmSync(path);
    await shows(editor.getByRole('alert'), /no such file[^]*Retry/);
    writeFileSync(path, bytes);
    await editor.getByRole('alert').waitFor({ state: 'detached' });
  });

  it('keeps its place when hidden, split and restored', async () => {
    const workbench = window();
    await byte(await workbench.open('class-a.bin', 'Records'), 168).click();
    await shows(selectedRow(await workbench.editor()), 'Length');
    await workbench.openFile('float.bin');
    await workbench.editor('m_value');
    await workbench.page.getByRole('tab', { name: 'class-a.bin' }).click();
    await shows(selectedRow(await workbench.editor('Demo.A')), 'Length');
    await workbench.command('View: Split Editor Right');
    await eventually(async () => (await workbench.editors()).length === 2);
    for (const editor of await workbench.editors()) await shows(row(editor, 'SomeValue'), '123');
    await workbench.reloadWindow();
    await shows(selectedRow(await workbench.editor('Demo.A #1 › SomeString › Length')), 'Length');
  });

  it('reaches the end of a large file through its own scrollbar', async () => {
    const bytes = smallObjects(new NrbfWriter(), 1_000_000);
    const editor = await window().openNew('large.bin', bytes, 'Records');
    await shows(editor.locator('header'), 'no problems');
    const track = (await editor.locator('.scrollbar').boundingBox())!;
    await editor.locator('.thumb').hover();
    await window().page.mouse.down();
    await window().page.mouse.move(track.x + 5, track.y + track.height, { steps: 5 });
    await window().page.mouse.up();
    await byte(editor, bytes.length - 4).click();
    await shows(selectedRow(editor), /Id\s+999999/);
    assert.ok((await editor.getByRole('row').count()) < 120);
  });

  if (process.platform === 'linux') {
    it("lets go of the file when idle, and of the worker's temporary file when closed", async () => {
      const isOpen = (name: RegExp) =>
        window()
          .openFiles()
          .some((path) => name.test(path));
      const editor = await window().openNew('packed.bin', gzipSync(smallObjects(new NrbfWriter(), 1_000_000)));
      await shows(editor.locator('header'), 'no problems');
      await eventually(() => isOpen(/bytelens-.*\(deleted\)/) && !isOpen(/packed\.bin/));
      await window().closeAll();
      await eventually(() => !isOpen(/bytelens-.*\(deleted\)/));
    });
  }

  it('says when its worker dies, and recovers on a retry', async () => {
    const extensions = join(window().folder, '../data/extensions');
    const worker = join(
      extensions,
      readdirSync(extensions).find((name) => name.startsWith('bytelens'))!,
      'dist/worker.js',
    );
    const intact = readFileSync(worker);
    writeFileSync(worker, 'throw new Error("out of luck")');
    const editor = await window()
      .open('class-a.bin')
      .finally(() => writeFileSync(worker, intact));
    await shows(editor.getByRole('alert'), /worker .* has stopped: out of luck/);
    await editor.getByRole('button', { name: 'Retry' }).click();
    await shows(row(editor, 'SomeValue'), '123');
  });

  it('goes to the offset at the end of the file', async () => {
    const editor = await window().open('class-a.bin', 'Records');
    await window().command('ByteLens: Go to offset');
    await window().answer('Go to offset', '177');
    await shows(editor.locator('.crumbs'), 'Offset 177 is the end');
    assert.deepEqual(await selectedBytes(editor), [176]);
  });

  it('copies all of a long string from the inspector', async () => {
    const text = 'long words '.repeat(40).slice(0, 413);
    const editor = await window().openNew('note.bin', bytesOf([0, 0, 0x9d, 3], text, noise(900)), 'Records');
    await byte(editor, 2).click();
    if (!(await editor.locator('.inspector').count())) await editor.getByRole('button', { name: 'Inspector' }).click();
    const reading = editor.getByRole('option', { name: /^String "long/ });
    await reading.hover();
    await reading.locator('.row-action').click();
    await shows(editor.locator('.crumbs'), 'Copied the 413 characters of the String.');
    assert.equal(await window().clipboard(), text);
    await editor.getByRole('button', { name: 'Close the inspector' }).click();
  });

  it('reopens a binary file that was left in the text editor, once the extension has started', async () => {
    const workbench = window();
    await workbench.open('class-a.bin');
    await workbench.command('View: Reopen Editor with Text Editor');
    await shows(workbench.page.locator('.editor-instance'), 'binary');
    await workbench.reloadWindow();
    await workbench.editor('Demo.A');
    await eventually(async () => (await workbench.tabs().count()) === 1);
  });
});
