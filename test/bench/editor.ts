import { linkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { byte, Workbench } from '../vscode/harness/workbench';
import { objectsFile } from './inputs';
import { median } from './processes';

const RUNS = 5;

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Polls inside the webview at each frame, since a locator's own polling is too coarse. */
const until = (editor: Frame, condition: string) =>
  editor.evaluate(
    `new Promise((resolve) => { const poll = () => (${condition}) ? resolve() : requestAnimationFrame(poll); poll(); })`,
  );
const hasByte = (offset: number) =>
  `/^[0-9A-F]{2}$/.test(document.querySelector('[data-offset="${offset}"]')?.textContent)`;

async function measureFile(workbench: Workbench, name: string): Promise<Record<string, number>> {
  const { page } = workbench;
  const last = statSync(join(workbench.folder, name)).size - 1;
  const samples: Record<string, number[]> = {};
  const note = (what: string, milliseconds: number) => void (samples[what] ??= []).push(milliseconds);
  let editor!: Frame;
  for (let run = 0; run < RUNS; run++) {
    await workbench.closeAll();
    const entry = page.getByRole('treeitem', { name, exact: true });
    note(
      'bytes and first rows',
      await timed(async () => {
        await entry.click();
        editor = await workbench.editor();
        await until(
          editor,
          `${hasByte(0)} && document.querySelector('[role=treegrid]')?.textContent.match(/SerializationHeader|root/)`,
        );
      }),
    );
  }
  note(
    'rest of the index',
    await timed(() => until(editor, `document.querySelector('header').textContent.includes('no problems')`)),
  );
  await editor.getByRole('tab', { name: 'Records' }).click();
  for (let run = 0; run < RUNS; run++) {
    const goTo = async (offset: number) => {
      await editor
        .locator('footer')
        .getByRole('button', { name: /^(Offset|Go to offset)/ })
        .click();
      await page.locator('.quick-input-title', { hasText: 'Go to offset' }).waitFor();
      await page.locator('.quick-input-box input').fill(String(offset));
      return timed(async () => {
        await page.keyboard.press('Enter');
        await until(
          editor,
          `${hasByte(offset)} && document.querySelector('.cursor')?.dataset.offset === '${offset}' && document.querySelector('[role=treegrid] [aria-selected=true]')`,
        );
      });
    };
    note('go to offset', await goTo(Math.floor(last * (0.3 + run / 10))));
    await goTo(last);
    note(
      "last byte's tooltip, with its 200 ms delay",
      await timed(async () => {
        await byte(editor, last).hover();
        await until(editor, `document.querySelector('[role=tooltip]')?.textContent.includes('MessageEnd')`);
      }),
    );
    const track = (await editor.locator('.scrollbar').boundingBox())!;
    await page.mouse.move(track.x + 7, track.y + track.height - 8);
    await page.mouse.down();
    note(
      'drag the scrollbar in 20 steps',
      await timed(async () => {
        await page.mouse.move(track.x + 7, track.y + track.height / 3, { steps: 20 });
        await until(editor, `!document.querySelector('.hex-grid').textContent.includes('··')`);
      }),
    );
    await page.mouse.up();
  }
  return Object.fromEntries(Object.entries(samples).map(([what, values]) => [what, median(values)]));
}

export async function inTheEditor(): Promise<void> {
  const files = { 'a-small.bin': objectsFile(50), 'a-huge.bin': objectsFile(125e6) };
  const workbench = await Workbench.start({
    prepare: (folder) => Object.entries(files).forEach(([name, path]) => linkSync(path, join(folder, name))),
  });
  try {
    await workbench.open('class-a.bin');
    const [small, huge] = [await measureFile(workbench, 'a-small.bin'), await measureFile(workbench, 'a-huge.bin')];
    console.log('| in the editor | 1 kB | 2.5 GB |\n| --- | --- | --- |');
    for (const what of Object.keys(small))
      console.log(`| ${what} | ${Math.round(small[what])} ms | ${Math.round(huge[what])} ms |`);
  } finally {
    await workbench.stop();
  }
}
