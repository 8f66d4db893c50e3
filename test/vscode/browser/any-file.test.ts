import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { eventually } from '../../support/eventually';
import { fixture } from '../../support/files';
import { byte, row, selectedBytes, shows } from '../harness/workbench';
import { sharedWindow } from './window';

const reading = (editor: Frame, label: string) => editor.getByRole('option', { name: new RegExp(`^${label} `) });
const bytesPerRow = (editor: Frame) => editor.locator('.hex-head .byte').count();

describe('any file', () => {
  const window = sharedWindow();
  const textEditor = () => window().page.locator('.editor-instance .view-lines');

  it('has a cursor of its own, whose offset is shown and copied', async () => {
    const unknown = await window().open('readings.bin');
    await byte(unknown, 37).click();
    await shows(unknown.locator('.crumbs'), 'Unknown data');
    assert.deepEqual(await selectedBytes(unknown), [37]);
    await shows(unknown.locator('footer'), 'Offset 0x25 (37)');
    await window().contextMenu(byte(unknown, 37), 'Copy offset');
    await eventually(async () => (await window().clipboard()) === '0x25');
    await unknown.getByRole('textbox').fill('3333');
    await unknown.getByRole('textbox').press('Enter');
    await shows(unknown.locator('footer'), /Offset 0xCC \(204\) · 4 bytes/);
    const known = await window().open('class-a.bin', 'Records');
    await byte(known, 174).click();
    await shows(known.locator('footer'), 'Offset 0xAE (174) · 4 bytes from 0xAC');
  });

  it('reads the bytes at the cursor in an inspector that stays open', async () => {
    const editor = await window().open('readings.bin');
    await shows(reading(editor, 'Int32'), /\s48$/);
    await byte(editor, 3).click();
    await window().page.keyboard.press('ArrowRight');
    await shows(reading(editor, 'DateTime'), '2024-05-01T09:30:00Z');
    await reading(editor, 'DateTime').click();
    await eventually(async () => (await selectedBytes(editor)).join() === '4,5,6,7,8,9,10,11');
    await window().page.keyboard.press('Control+c');
    await eventually(async () => (await window().clipboard()) === '2024-05-01T09:30:00Z');
    await byte(editor, 0).click();
    await editor.getByRole('combobox', { name: 'Byte order' }).selectOption('big');
    await shows(reading(editor, 'UInt16'), '12288');

    await (await window().open('float.bin')).getByRole('button', { name: 'Inspector' }).click();
    const next = await window().open('class-a.bin');
    await byte(next, 168).click();
    await shows(reading(next, 'String'), '"abc"');
    await window().screenshot('inspector-beside-data');
    await next.getByRole('button', { name: 'Close the inspector' }).click();
  });

  it('says that it is read-only when one types', async () => {
    const editor = await window().open('readings.bin');
    await byte(editor, 0).click();
    await shows(editor.locator('.crumbs'), 'Unknown data');
    await window().page.keyboard.press('f');
    await shows(editor.getByRole('status'), 'read-only');
    await shows(byte(editor, 0), '30');
  });

  it('gives plain text to the text editor, in one tab, unless ByteLens is asked for', async () => {
    const workbench = window();
    const isOnlyTab = () => eventually(async () => (await workbench.tabs().count()) === 1);
    await workbench.closeAll();
    writeFileSync(join(workbench.folder, 'notes.dat'), 'just some words\n');
    await workbench.openFile('notes.dat');
    await shows(textEditor(), /just.some.words/);
    await isOnlyTab();

    await workbench.command('View: Reopen Editor With...');
    await workbench.pick(/^ByteLens$/);
    const reopened = await workbench.editor('plain text');
    await byte(reopened, 2).click();
    await shows(reading(reopened, 'UTF-8'), '"st some words"');
    await reopened.getByRole('button', { name: 'Open in the text editor' }).click();
    await shows(textEditor(), /just.some.words/);
    await isOnlyTab();

    await workbench.command('Open with ByteLens');
    const asked = await workbench.editor('plain text');
    await byte(asked, 5).click();
    await shows(reading(asked, 'UTF-8'), '"some words"');
    await workbench.command('View: Split Editor Right');
    await eventually(async () => (await workbench.editors()).length === 2);
    for (const side of await workbench.editors()) await byte(side, 1).click();
  });

  it('keeps text as text when its preview is clicked again', async () => {
    const workbench = window();
    await workbench.closeAll();
    await workbench.withSettings({ 'workbench.editor.enablePreview': true }, async () => {
      writeFileSync(join(workbench.folder, 'a-note.dat'), 'just some words\n');
      await workbench.openFile('a-note.dat');
      await shows(textEditor(), /just.some.words/);
      await workbench.closeAll();
      for (let clicks = 0; clicks < 2; clicks++) {
        await workbench.page.getByRole('treeitem', { name: 'a-note.dat' }).click();
        await workbench.page.waitForTimeout(1500);
        await shows(textEditor(), /just.some.words/);
      }
      await workbench.command('View: Reopen Editor With...');
      await workbench.pick(/^ByteLens$/);
      const reopened = await workbench.editor('plain text');
      await byte(reopened, 5).click();
      await shows(reading(reopened, 'UTF-8'), '"some words"');
    });
  });

  it('reloads a file that never stops growing', async () => {
    const editor = await window().openNew('growing.bin', fixture('readings/readings.bin'));
    await shows(editor.locator('header'), '1,540 bytes');
    const writing = setInterval(() => appendFileSync(join(window().folder, 'growing.bin'), Buffer.alloc(32)), 100);
    await shows(editor.locator('header'), /(?!1,540)\b\d,\d{3} bytes/).finally(() => clearInterval(writing));
  });

  it('is offered on the page for binary files, under any ending', async () => {
    const workbench = window();
    await workbench.closeAll();
    writeFileSync(join(workbench.folder, 'slot1.sav'), fixture('nrbf/class-a.bin'));
    await workbench.openFile('slot1.sav');
    await workbench.page.getByRole('button', { name: 'Open Anyway' }).click();
    await workbench.pick('ByteLens');
    const editor = await workbench.editor('Demo.A');
    await workbench.contextMenu(row(editor, 'SomeValue'), 'Copy value');
    await eventually(async () => (await workbench.clipboard()) === '123');
    await workbench.command('ByteLens: Analyze serialization size');
    await shows(editor.locator('.size-view'), '177 bytes hold');
    assert.equal(await workbench.tabs().count(), 1);
  });

  it("fits sixteen bytes a row on a laptop's screen, and follows the settings", async () => {
    const workbench = window();
    const size = workbench.page.viewportSize()!;
    await workbench.page.setViewportSize({ width: 1366, height: 700 });
    const settings = {
      'bytelens.bytesPerRow': 32,
      'bytelens.firstView': 'table',
      'bytelens.runtime': 'netfx2-x86',
      'bytelens.openPlainTextAsText': false,
    };
    try {
      const editor = await workbench.open('orders.bin', 'Objects');
      await eventually(async () => (await bytesPerRow(editor)) === 16);
      await workbench.screenshot('laptop');
      await workbench.withSettings(settings, async () => {
        await eventually(async () => (await bytesPerRow(editor)) === 32);
        await workbench.screenshot('laptop-32');
        const next = await workbench.open('game-save.dat');
        await shows(next.getByRole('tab', { selected: true }), 'Table');
        await next.getByRole('tab', { name: 'Size' }).click();
        await shows(next.locator('.size-view'), 'Loaded on .NET Framework 2 to 3.5, 32-bit');
        const text = await workbench.openNew('words.dat', Buffer.from('some words'));
        await byte(text, 5).click();
        await shows(reading(text, 'UTF-8'), '"words"');
      });
    } finally {
      await workbench.page.setViewportSize(size);
    }
  });

  it('has a walkthrough whose pictures show and whose buttons open samples', async () => {
    const workbench = window();
    await workbench.closeAll();
    await workbench.command('Welcome: Open Walkthrough');
    await workbench.pick('Get started with ByteLens');
    await workbench.page.getByText('Sort, filter and export').click();
    const picture = workbench.page.getByRole('img', { name: 'Orders in a table' });
    await eventually(() => picture.evaluate((image: HTMLImageElement) => image.naturalWidth > 0));
    await workbench.screenshot('walkthrough');
    await workbench.page.getByRole('button', { name: 'Open 5,000 orders' }).click();
    await shows((await workbench.editor('5,000 × Order')).getByRole('tab', { selected: true }), 'Table');
  });
});
