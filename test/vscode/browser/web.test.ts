import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { fixture, richerSave } from '../../support/files';
import { byte, row, shows, Workbench } from '../harness/workbench';
import { TestWindow, tooltipOf } from './window';

async function startOnTheWeb(): Promise<Workbench> {
  const workbench = await Workbench.start({ settings: { 'remote.extensionKind': { 'bytelens.bytelens': ['web'] } } });
  // Whatever works from here on has not run on Node.
  const extensions = join(workbench.folder, '../data/extensions');
  rmSync(
    join(
      extensions,
      readdirSync(extensions).find((name) => name.startsWith('bytelens'))!,
      'dist/worker.js',
    ),
  );
  return workbench;
}

describe('in a web extension host', () => {
  let workbench: Workbench;
  const path = (name: string) => join(workbench.folder, name);
  const own = new TestWindow(startOnTheWeb);
  const window = own.serveSuite();
  beforeEach(() => void (workbench = window()));
  after(() => own.stop());

  it('opens a wrapped file in every view, and finds in it', async () => {
    const editor = await workbench.open('wrapped-gzip.dat');
    await shows(row(editor, 'Version'), '3');
    await editor.getByRole('textbox').fill('gold');
    await workbench.page.keyboard.press('Enter');
    await shows(editor.getByRole('listbox'), 'Players[0].Stats["gold"] = 1746');
    for (const [view, text] of [
      ['Table', 'Sum 1799'],
      ['Records', 'KeyValuePair'],
      ['Size', '10,219 bytes hold'],
    ]) {
      await editor.getByRole('tab', { name: view }).click();
      await shows(editor.locator('main'), text);
    }
  });

  it('explains a byte, and reloads when the file changes', async () => {
    const bytes = fixture('nrbf/class-a.bin');
    const editor = await workbench.openNew('changing.bin', bytes, 'Objects');
    await shows(await tooltipOf(editor, byte(editor, 172)), /SomeValue[^]*123/);
    writeFileSync(path('changing.bin'), bytes.fill(124, 172, 173));
    await shows(row(editor, 'SomeValue'), '124');
  });

  it('exports JSON and CSV, and saves a picture', async () => {
    const written = (name: string) =>
      eventually(() => readFileSync(path(name)).length > 0 && readFileSync(path(name))) as Promise<Buffer>;
    await workbench.open('class-a.bin');
    await workbench.command('ByteLens: Export as JSON');
    await workbench.answer('Export as JSON', path('a.json'));
    assert.deepEqual(JSON.parse(String(await written('a.json'))), {
      $type: 'Demo.A',
      SomeString: 'abc',
      SomeValue: 123,
    });
    await (await workbench.open('orders.bin', 'Table')).getByRole('button', { name: 'Export CSV' }).click();
    await workbench.answer('Export as CSV', path('orders.csv'));
    assert.equal(
      String(await written('orders.csv'))
        .trim()
        .split('\n').length,
      5001,
    );
    const form = await workbench.openNew('form.dat', fixture('known/form.resx'), 'Objects');
    await workbench.contextMenu(row(form, 'logo.Image').locator('.name'), 'Save selected bytes');
    await workbench.answer('Save selected bytes', path('saved.png'));
    assert.deepEqual(await written('saved.png'), fixture('known/logo.png'));
  });

  it('compares two files', async () => {
    writeFileSync(path('richer.dat'), richerSave());
    await workbench.open('game-save.dat');
    await workbench.command('ByteLens: Compare with another file');
    await workbench.answer('Compare game-save.dat with', path('richer.dat'));
    await shows(workbench.page.locator('.monaco-diff-editor'), /"gold"\].=.9999/);
  });

  it('reads C#, for a layout and for the size of a type', async () => {
    await workbench.withSettings({ 'bytelens.layouts': [{ files: 'Save.dat', layout: 'Layouts.cs' }] }, async () => {
      await workbench.open('Save.dat');
      await shows((await workbench.editor('Layouts.cs')).locator('header'), 'no problems');
    });
    await workbench.closeAll();
    await workbench.openFile('Types.cs');
    await workbench.page.locator('.view-line', { hasText: 'struct Money' }).click();
    await workbench.command('Analyze serialization size');
    await shows((await workbench.editor('in memory')).locator('h2'), 'One Shop.Money takes 40 bytes');
  });

  it('opens a sample, with its chart', async () => {
    await workbench.closeAll();
    await workbench.command('ByteLens: Open a sample');
    await workbench.pick('A recording');
    await (await workbench.editor('Sine study')).getByRole('slider').waitFor();
  });

  it('states its limit, and does not offer the folder scan', async () => {
    writeFileSync(path('huge.bin'), '');
    truncateSync(path('huge.bin'), 300e6);
    await shows((await workbench.open('huge.bin')).getByRole('alert'), /300 MB\. In a browser, .* up to 256 MiB/);
    await workbench.page.keyboard.press('F1');
    await workbench.page.locator('.quick-input-box input').fill('>ByteLens: Find');
    const list = workbench.page.locator('.quick-input-list');
    await shows(list, 'ByteLens: Find');
    assert.doesNotMatch(await list.innerText(), /MP3/);
    await workbench.page.keyboard.press('Escape');
  });
});
