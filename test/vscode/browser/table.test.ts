import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { eventually } from '../../support/eventually';
import { fixture } from '../../support/files';
import { NrbfWriter, smallObjects } from '../../support/nrbf-writer';
import { byte, grid, gridRow, header, selectedBytes, selectedRow, shows } from '../harness/workbench';
import { sharedWindow } from './window';

describe('the table', () => {
  const window = sharedWindow();

  it('finds the highest of 5,000 orders, and leads to its bytes and its object', async () => {
    const editor = await window().open('orders.bin', 'Table');
    await header(editor, 'Total').click();
    await shows(gridRow(editor, 1), /^3777\s+4777\s+Customer \d+\s+\w+\s+9999\.99/);
    await shows(editor.locator('.figures'), /Count 5,000[^]*Max 9999\.99/);
    const offset = fixture('data/orders.bin').indexOf('\x079999.99');
    await eventually(async () => (await selectedBytes(editor))[0] === offset);
    await window().contextMenu(grid(editor).locator('.cursor'), 'Copy path');
    await eventually(async () => (await window().clipboard()) === 'root[3777].Total');
    await grid(editor).press('Enter');
    await shows(selectedRow(editor), /^Total\s+9999\.99/);
  });

  it('filters, copies cells and exports what is shown', async () => {
    const editor = await window().open('datatable-binary.bin', 'Table');
    await editor.getByRole('textbox', { name: 'Filter' }).fill('Qtx > 5');
    await shows(editor.getByRole('alert'), 'No column is called "Qtx"');
    await editor.getByRole('textbox', { name: 'Filter' }).fill('qty > 5');
    await shows(editor.locator('.table-count'), '2 of 3');
    await header(editor, 'Qty').click();
    await shows(gridRow(editor, 1), 'kettle48z');
    for (const key of ['Shift+ArrowLeft', 'Shift+ArrowDown', 'Control+c']) await window().page.keyboard.press(key);
    await eventually(async () => /^Name\tQty\s+kettle48z\t8511\s+dragon19\t3380\s*$/.test(await window().clipboard()));
    await editor.getByRole('button', { name: 'Export CSV' }).click();
    const target = join(window().folder, 'stock.csv');
    await window().answer('Export as CSV', target);
    assert.equal(
      await eventually(() => readFileSync(target, 'utf8')),
      '\ufeffId,Name,Qty\r\n4,kettle48z,8511\r\n1,dragon19,3380\r\n',
    );
  });

  it('keeps its order and its widths when hidden, and is the view that the next file opens on', async () => {
    const workbench = window();
    const editor = await workbench.open('orders.bin', 'Table');
    const widthOf = async (frame: Frame) => (await header(frame, 'Id').boundingBox())!.width;
    await header(editor, 'Id').click();
    await shows(gridRow(editor, 1), /^4999\s/);
    const before = await widthOf(editor);
    await header(editor, 'Id').locator('.column-sash').dragTo(header(editor, 'Customer.Name'));
    const resized = await widthOf(editor);
    assert.ok(resized > before + 30);
    await workbench.openFile('song.mp3');
    await shows(grid(await workbench.editor('Sine study')), /kbps[^]*joint stereo/);
    await workbench.page.getByRole('tab', { name: 'orders.bin' }).click();
    const restored = await workbench.editor('× Order');
    await shows(gridRow(restored, 1), /^4999\s/);
    assert.equal(await widthOf(restored), resized);
  });

  it('draws only what is in view of a million rows, and finds the cell of a byte', async () => {
    const bytes = smallObjects(new NrbfWriter(), 1_000_000);
    const editor = await window().openNew('million.bin', bytes, 'Table');
    await shows(editor.locator('.table-count'), '1,000,000 × Item');
    await header(editor, 'Id').click();
    await shows(gridRow(editor, 1), /^999999\s+999999/);
    assert.ok((await grid(editor).getByRole('row').count()) < 60);
    await byte(editor, bytes.length - 3 - 15).click();
    await shows(editor.locator('.crumbs'), 'root[999998].Kind');
  });

  it('keeps a sort that is still on its way when a filter follows it', async () => {
    const editor = await window().open('orders.bin', 'Table');
    await editor.getByRole('columnheader', { name: 'Total' }).waitFor();
    // In one turn of the page, so that the worker cannot have answered in between.
    await editor.evaluate(`{
      [...document.querySelectorAll('[role=columnheader]')].find((one) => one.textContent.includes('Total')).click();
      const box = document.querySelector('[aria-label=Filter]');
      box.value = 'Total > 890';
      box.dispatchEvent(new Event('input'));
      box.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' }));
    }`);
    await shows(editor.locator('.table-count'), '60 of');
    await shows(editor.locator('.table-view').getByRole('row').nth(1), '9999.99');
  });
});
