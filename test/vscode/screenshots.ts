// npm run screenshots: takes the pictures of the walkthrough and the README.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'playwright-core';
import { ROOT } from './harness/cache';
import { byte, row, shows, Workbench } from './harness/workbench';

const SCENES: Record<string, [file: string, view: string | undefined, arrange: (editor: Frame) => Promise<unknown>]> = {
  save: [
    'game-save.dat',
    'Objects',
    async (editor) => {
      await editor.getByRole('textbox').fill('gold');
      await editor.getByRole('textbox').press('Enter');
      await shows(editor.locator('.crumbs'), 'gold');
      await editor.getByRole('button', { name: 'Close the list' }).click();
      await editor.locator('[data-offset][aria-selected=true]').last().hover();
      await editor.getByRole('tooltip').waitFor();
    },
  ],
  table: [
    'orders.bin',
    'Table',
    async (editor) => {
      await editor.getByRole('columnheader', { name: 'Total' }).click();
      await shows(editor.locator('.figures'), 'Sum');
    },
  ],
  size: ['orders.bin', 'Size', (editor) => editor.locator('.tile').first().waitFor()],
  song: [
    'song.mp3',
    'Objects',
    async (editor) => {
      await row(editor, 'Title').waitFor();
      await editor.getByRole('slider').hover();
    },
  ],
  unknown: [
    'readings.bin',
    undefined,
    async (editor) => {
      await byte(editor, 4).click();
      await editor.getByRole('option', { name: /^DateTime/ }).click();
    },
  ],
};

async function main() {
  for (const theme of ['dark', 'light']) {
    const settings = {
      'workbench.colorTheme': theme === 'dark' ? 'Dark Modern' : 'Light Modern',
      'breadcrumbs.enabled': false,
    };
    const workbench = await Workbench.start({ settings });
    const { page } = workbench;
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    async function take(scene: string, target: string, width: number, height: number) {
      const [file, view, arrange] = SCENES[scene];
      await page.setViewportSize({ width, height });
      await arrange(await workbench.open(file, view));
      await sleep(700);
      const clip = (await page.locator('.editor-group-container').boundingBox())!;
      await page.screenshot({ path: join(ROOT, `media/${target}.png`), clip });
    }
    // The walkthrough shows a picture at about 500 pixels, so a larger one could not be read.
    for (const scene of Object.keys(SCENES)) await take(scene, `walkthrough/${scene}-${theme}`, 880, 620);
    await (theme === 'dark'
      ? take('save', 'screenshot-editor', 1300, 720)
      : take('size', 'screenshot-size', 1300, 900));
    await workbench.stop();
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
