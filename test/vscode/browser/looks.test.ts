import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import type { AxeResults } from 'axe-core';
import type { Frame } from 'playwright-core';
import { fixture } from '../../support/files';
import { byte, row, shows, Workbench } from '../harness/workbench';
import { sharedWindow, tooltipOf } from './window';

const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

describe('every view', () => {
  const window = sharedWindow();

  /** Also leaves a screenshot in test/.output, for people to judge. */
  async function audit(editor: Frame, name: string): Promise<void> {
    await window().screenshot(name.toLowerCase().replace(/\W+/g, '-'));
    await editor.evaluate(AXE);
    const { violations } = await editor.evaluate<AxeResults>('axe.run(document)');
    assert.deepEqual(
      violations.map(({ id, nodes }) => `${name}, ${id}: ${nodes[0].target} ${nodes[0].failureSummary}`),
      [],
    );
    assert.ok(
      await editor.evaluate<boolean>('document.querySelector(".app").scrollWidth <= innerWidth'),
      `${name} is wider than its pane`,
    );
  }

  async function auditAll(look: string): Promise<void> {
    const save = await window().open('game-save.dat', 'Records');
    await row(save, 'Version').click();
    await (await tooltipOf(save, byte(save, 260))).waitFor();
    await audit(save, `${look} records`);
    await save.getByRole('tab', { name: 'Objects' }).click();
    await save.getByRole('textbox').fill('willow');
    await window().page.keyboard.press('Enter');
    await shows(save.locator('.crumbs'), 'Name');
    await audit(save, `${look} objects`);
    await save.getByRole('button', { name: 'Close the list' }).click();
    await save.getByRole('tab', { name: 'Size' }).click();
    await save.locator('.tile').first().waitFor();
    await audit(save, `${look} size`);
    const orders = await window().open('orders.bin', 'Table');
    await orders.getByRole('textbox', { name: 'Filter' }).fill('Total > 890');
    await shows(orders.locator('.table-count'), ' of ');
    await orders.getByRole('columnheader', { name: 'Total' }).click();
    await shows(orders.locator('.figures'), 'Sum');
    await audit(orders, `${look} table`);
    const form = await window().openNew('form.dat', fixture('known/form.resx'), 'Objects');
    await row(form, '$this.Icon').locator('.name').click();
    await shows(form.locator('.picture'), 'ICO');
    await audit(form, `${look} picture`);
    const song = await window().openNew('cut-song.mp3', fixture('mp3/song.mp3').subarray(0, 40_000));
    await song.getByRole('slider').waitFor();
    await audit(song, `${look} mp3`);
    const strings = await window().open('bstr.dat');
    await row(strings, '[0]').waitFor();
    await audit(strings, `${look} strings`);
    const unknown = await window().open('readings.bin');
    await byte(unknown, 12).click();
    await shows(unknown.getByRole('option', { name: /^Double/ }), '18.25');
    await audit(unknown, `${look} inspector`);
  }

  for (const theme of ['Light Modern', 'Dark High Contrast', 'Light High Contrast', 'Dark Modern']) {
    it(`passes axe-core in ${theme}`, async () => {
      await window().setTheme(theme);
      await auditAll(theme);
    });
  }

  it("passes axe-core in a type's size", async () => {
    await window().closeAll();
    await window().openFile('Types.cs');
    await window().page.locator('.view-line', { hasText: 'isDirty' }).click();
    await window().command('Analyze serialization size');
    await audit(await window().editor('in memory'), 'type size');
  });

  it('stacks in a narrow pane', async () => {
    await window().withSize(780, 860, async () => {
      await auditAll('narrow');
      assert.equal(await (await window().editor()).locator('.split.stacked').count(), 1);
    });
  });

  it('leaves the names of the size tables room in half a window', async () => {
    await window().withSize(900, 860, async () => {
      const editor = await window().open('game-save.dat', 'Size');
      await editor.locator('.tile').first().waitFor();
      for (const name of await editor.locator('.table tbody tr:first-child td:first-child').all())
        assert.ok((await name.boundingBox())!.width >= 140);
    });
  });

  it('leaves the tree room beside a picture in a small window', async () => {
    for (const [width, height] of [
      [1366, 650],
      [900, 700],
    ])
      await window().withSize(width, height, async () => {
        const editor = await window().open('song.mp3', 'Records');
        await row(editor, 'APIC Picture').locator('.name').click();
        await editor.locator('.picture img').waitFor();
        await window().screenshot(`picture-${width}`);
        const [tree, picture, pane] = await Promise.all(
          ['.tree', '.picture', '.tree-pane'].map(async (part) => (await editor.locator(part).boundingBox())!),
        );
        assert.ok(tree.height >= 0.45 * pane.height, `${tree.height} of ${pane.height} pixels`);
        assert.ok(picture.y + picture.height <= pane.y + pane.height + 1);
      });
  });
});

describe('Restricted Mode', () => {
  it('opens files all the same', async () => {
    const workbench = await Workbench.start({ workspaceTrust: true });
    try {
      await shows(workbench.page.locator('.statusbar'), 'Restricted Mode');
      await shows(row(await workbench.open('class-a.bin'), 'SomeValue'), '123');
    } finally {
      await workbench.stop();
    }
  });
});
