import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { bytesOf, fixture } from '../../support/files';
import { NrbfWriter } from '../../support/nrbf-writer';
import { AUDIO, frame3, id3v2 } from '../../support/tags';
import { byte, row, selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow, tooltipOf } from './window';

describe('formats', () => {
  const window = sharedWindow();

  it("shows an MP3's tags, picture and header bits, jumps from the chart, and plays", async () => {
    const editor = await window().open('song.mp3', 'Records');
    await shows(row(editor, 'TIT2 Title'), 'Sine study');
    const preview = (await tooltipOf(editor, row(editor, 'APIC Picture').locator('.offset'))).locator('img');
    await eventually(() => preview.evaluate((image: HTMLImageElement) => image.naturalWidth === 96));
    await editor.getByRole('slider').click();
    await shows(editor.locator('.readout'), /^0:0[23]\.\d\d · 32 kbit\/s/);
    await shows(editor.locator('.clock'), /^0:0(2\.9|3\.0)$/);
    await shows(selectedRow(editor), /Frame 11\d\s+0:0[23]\./);
    const [frame] = await selectedBytes(editor);
    await shows(await tooltipOf(editor, byte(editor, frame + 2)), /11111111111[^]*Sample rate\s+00\s+44,100 Hz/);
    await editor.getByRole('button', { name: /^Play/ }).click();
    await shows(editor.locator('.clock'), /0:0[45]/);
  });

  it('lists MP3 files below a sample rate, to open, refresh, copy and close', async () => {
    const workbench = window();
    await workbench.closeAll();
    await workbench.command('ByteLens: Find MP3 files below a sample rate');
    await workbench.pick('samples');
    await workbench.answer('Find MP3 files', '16000');
    await workbench.page
      .getByRole('treeitem')
      .filter({ hasText: /mpeg25-bare\.mp3\s*8,000 Hz/ })
      .click();
    await shows((await workbench.editor()).locator('.audio'), 'MPEG 2.5 layer III');
    const panel = workbench.page.locator('.part.panel');
    writeFileSync(join(workbench.folder, 'later.mp3'), fixture('mp3/mpeg25-bare.mp3'));
    await panel.getByRole('button', { name: 'Search again' }).click();
    await shows(panel, /2 files below 16,000 Hz[^]*later\.mp3/);
    await workbench.screenshot('folder-scan');
    await panel.getByRole('button', { name: 'Copy the list' }).click();
    await eventually(async () => /^Path\tSample rate\t.*\n.*later\.mp3\t8000\t/.test(await workbench.clipboard()));
    await panel.getByRole('button', { name: 'Close the list' }).click();
    await workbench.page.getByText('2 files below').waitFor({ state: 'hidden' });
    if (await panel.isVisible()) await workbench.command('View: Toggle Panel Visibility');
  });

  it('names the form of strings, reads one at the cursor, and takes another form', async () => {
    const editor = await window().open('u16be-chars-utf16be.dat', 'Records');
    await shows(editor.locator('.banner'), 'u16be-chars-utf16be');
    await shows(row(editor, 'String 1'), '"kettle"');
    await window().contextMenu(byte(editor, 12), 'Read string here');
    await shows(
      window().page.locator('.quick-input-list .monaco-list-row').first(),
      /"kettle"[^]*half the text: "ket"/,
    );
    await window().page.keyboard.press('Escape');
    await editor.getByRole('button', { name: 'Choose a form…' }).click();
    await window().pick('u8-chars-utf16be', { typed: true });
    await shows(row(editor, 'String 1'), /"kettle"\s+0x0D/);
  });

  it('says that strings are inferred, and offers a form where the evidence is weak', async () => {
    await shows((await window().open('bstr.dat')).locator('header'), 'inferred, on strong evidence');
    const editor = await window().openNew(
      'weak.dat',
      bytesOf(new NrbfWriter().i32(7).text('Lakeside').bytes(), new Uint8Array(999)),
    );
    await shows(editor.locator('header'), /Unknown format[^]*not decoded/);
    await editor.getByRole('button', { name: 'Show those strings' }).click();
    await shows(editor.getByRole('treegrid'), '"Lakeside"');
  });

  it('saves an unsynchronised picture as the picture that it is', async () => {
    const editor = await window().openNew('unsync.mp3', fixture('mp3-faults/unsync-picture.mp3'), 'Records');
    const target = join(window().folder, 'cover.jpg');
    await window().contextMenu(row(editor, 'APIC Picture'), 'Save selected bytes');
    await window().answer('Save selected bytes', target);
    await eventually(() => existsSync(target));
    assert.equal(statSync(target).size, 1541);
  });

  it("shows the chain of wrappers, and the bytes of the selected row's layer", async () => {
    const editor = await window().open('wrapped-base64-of-gzip.dat', 'Records');
    await shows(editor.locator('h1'), /base64\s*gzip\s*NRBF/);
    for (const [name, first] of [
      ['gzip', '1F'],
      ['base64', '48'],
      ['SerializationHeader', '00'],
    ]) {
      await row(editor, name).locator('.name').click();
      await shows(byte(editor, 0), first);
    }
  });

  it('opens a byte[] as a file, and decodes a range as another format', async () => {
    const song = fixture('mp3/crc.mp3');
    const editor = await window().openNew(
      'holder.bin',
      bytesOf(new NrbfWriter().header().u8(15).i32(1, song.length).u8(2).bytes(), song, [11]),
      'Records',
    );
    await window().contextMenu(row(editor, 'Values'), 'Open bytes as a file');
    const inner = await window().editor('24,000 Hz');
    await window().contextMenu(row(inner, 'Frame 1'), 'Decode as');
    await window().pick('Bytes only');
    await window().pick('The selected bytes');
    await shows((await window().editor('Unknown data')).locator('header'), '192 bytes');
  });

  it('decodes text that is selected in a text editor', async () => {
    const workbench = window();
    await workbench.closeAll();
    writeFileSync(join(workbench.folder, 'blob.txt'), `0x${fixture('nrbf/class-a.bin').toString('hex')}`);
    await workbench.openFile('blob.txt');
    await workbench.page.locator('.editor-instance .view-lines').click();
    await workbench.page.keyboard.press('Control+a');
    await workbench.command('ByteLens: Decode selected text');
    assert.match(await row(await workbench.editor('Demo.A'), 'SomeValue').innerText(), /123/);
  });

  it('opens selected text that hides no data in the text editor', async () => {
    const workbench = window();
    writeFileSync(join(workbench.folder, 'words.txt'), 'These are only words, and no base64.');
    await workbench.openFile('words.txt');
    await workbench.page.locator('.editor-instance .view-lines').click();
    await workbench.page.keyboard.press('Control+a');
    await workbench.command('ByteLens: Decode selected text');
    await (await workbench.editor('plain text')).getByRole('button', { name: 'Open in the text editor' }).click();
    await shows(workbench.page.locator('.tab.active'), /Selected text ›/);
    await shows(workbench.page.locator('.editor-instance .view-lines'), /only.words/);
  });

  it('shows the front cover though the back comes first, and saves it', async () => {
    const front = fixture('known/logo.png');
    const picture = (kind: number, data: Buffer) => frame3('APIC', bytesOf([0], 'image/png', [0, kind, 0], data));
    const song = bytesOf(id3v2(3, 0, picture(4, bytesOf(front, 'back')), picture(3, front)), AUDIO);
    await (await window().openNew('covers.mp3', song)).getByRole('button', { name: 'Cover' }).click();
    const target = join(window().folder, 'front.png');
    await window().answer('Save selected bytes', target);
    assert.deepEqual(await eventually(() => readFileSync(target)), front);
  });

  it('reads garbled tags in their likely code page at one click, and shows chapters as a table', async () => {
    const editor = await window().openNew('russian.mp3', fixture('faults/cp1251-v2.mp3'));
    await editor.getByRole('button', { name: 'Read it as Windows-1251' }).click();
    await shows(editor.locator('.audio'), 'Осенний дождь идёт');
    const book = await window().open('chapters-v24.mp3', 'Table');
    await book.getByRole('combobox', { name: 'Table' }).selectOption('root.chapters');
    await shows(book.locator('.table-count'), '× chapter');
  });
});
