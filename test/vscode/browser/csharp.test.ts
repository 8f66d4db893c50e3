import assert from 'node:assert/strict';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { bytesOf, fixture } from '../../support/files';
import { byte, row, shows } from '../harness/workbench';
import { sharedWindow, tooltipOf } from './window';

describe('C#', () => {
  const window = sharedWindow();
  const write = (name: string, content: string | Buffer) => writeFileSync(join(window().folder, name), content);
  const line = (text: string) => window().page.locator('.view-line', { hasText: text }).first();

  it('sizes the type at the cursor, with types from other files, for a billion items', async () => {
    const workbench = window();
    mkdirSync(join(workbench.folder, 'model'), { recursive: true });
    write('model/Price.cs', 'namespace Store; struct Price { long cents; }');
    write('Ware.cs', 'namespace Store;\nclass First { }\nclass Ware {\n  Price price;\n}');
    await workbench.closeAll();
    await workbench.openFile('Ware.cs');
    await line('price').click();
    await workbench.command('Analyze serialization size');
    const view = await workbench.editor('One Store.Ware takes 24 bytes');
    await shows(view.locator('.layout'), 'price');
    await line('price').click();
    await workbench.page.keyboard.press('End');
    await workbench.page.keyboard.insertText(' Lost lost;');
    await shows(view.locator('.report'), 'Ware.cs:4 names Lost');
    await workbench.command('File: Revert File');
    await view.getByRole('textbox', { name: 'Type' }).fill('List<Ware>');
    await view.getByRole('textbox', { name: 'Count' }).fill('1,000,000,000');
    await shows(view.locator('h2'), '32.6 GB in memory');
    await shows(view.locator('.report'), 'next grows at item 1,073,741,825');
    await view.getByRole('combobox', { name: 'Runtime' }).selectOption('netfx48-x64');
    await shows(view.locator('.report'), 'stops at 134,217,728 items');
  });

  it('reads a file with a layout, follows its edits, and names the line where it stops', async () => {
    const workbench = window();
    write('Steps.cs', 'class Steps {\n  ushort Version;\n}\nclass Other { }');
    await workbench.openNew('steps.dat', bytesOf([7, 0, 3], 'Ase', [1, 2]), 'Records');
    await workbench.command('Decode with a layout…');
    await workbench.pick('Steps.cs', { typed: true });
    await workbench.pick(/^Steps$/);
    const editor = await workbench.editor('2 of 8 bytes');
    await shows(await tooltipOf(editor, byte(editor, 1)), 'Declared at Steps.cs:2');
    await editor.getByRole('button', { name: 'Edit the layout' }).click();
    await line('Version').click();
    await workbench.page.keyboard.press('End');
    await workbench.page.keyboard.insertText('\nstring Player;\nint Gold;');
    await shows(row(editor, 'Player'), '"Ase"');
    await shows(editor.getByRole('listbox'), /root\.Gold \(Steps\.cs:4\): Cut short/);
    await workbench.command('File: Revert File');
    await shows(editor.locator('main'), '2 of 8 bytes');
  });

  it('proposes a layout beside the strings, and keeps to it once it is saved', async () => {
    const workbench = window();
    const editor = await workbench.openNew('stock.dat', fixture('csharp/rows/rows-1.dat'), 'Records');
    await editor.getByRole('button', { name: 'Propose a layout' }).click();
    await line('A guess').click();
    await shows(editor.locator('header'), /Layout[^]*inferred/);
    await workbench.page.keyboard.press('ControlOrMeta+Shift+K');
    await shows(editor.locator('header'), 'no problems');
    await workbench.command('File: Save As...');
    await workbench.answer('Save As', join(workbench.folder, 'Stock.cs'));
    await shows(editor.locator('.banner'), 'at Stock.cs:');
    await shows((await workbench.open('stock.dat', 'Table')).locator('.table-count'), '× Row');
  });

  it('takes the layout from the setting, and compares two files under it', async () => {
    const workbench = window();
    const save = fixture('csharp/Save.dat');
    write('slot-2.dat', bytesOf(save.subarray(0, 4), [9], save.subarray(5)));
    await workbench.withSettings(
      { 'bytelens.layouts': [{ files: 'slot-1.*', layout: 'Layouts.cs', root: 'Save' }] },
      async () => {
        await workbench.openNew('slot-1.dat', save);
        const editor = await workbench.editor('Layouts.cs');
        await editor.getByRole('tab', { name: 'Objects' }).click();
        await shows(row(editor, 'Pet'), '"Fang"');
        await workbench.command('Compare with another file…');
        await workbench.answer('Compare slot-1.dat with', join(workbench.folder, 'slot-2.dat'));
        await shows(workbench.page.locator('.monaco-diff-editor .editor.modified'), /Version.=.9/);
      },
    );
  });

  it("writes a stream's classes", async () => {
    const workbench = window();
    await workbench.open('game-save.dat');
    await workbench.command('Write C# classes');
    assert.match(await line('Players').innerText(), /public.List<Player>.Players/);
    await workbench.command('View: Revert and Close Editor');
  });

  it('keeps to its type through edits above it and renamed folders, and takes a field for its class', async () => {
    const workbench = window();
    const path = (name: string) => join(workbench.folder, name);
    mkdirSync(path('things'));
    mkdirSync(path('../outside'));
    const source = 'namespace Near { class Box { } }\nnamespace Far { class Box { long weight; Lid lid; } }';
    write('things/Box.cs', source);
    write('../outside/Lid.cs', 'namespace Far; struct Lid { long a, b; }');
    await workbench.openFile('things/Box.cs');
    await line('weight').getByText('weight').dblclick();
    await workbench.command('Analyze serialization size');
    const view = await workbench.editor('One Far.Box');
    await shows(view.locator('.report'), 'names Lid');
    renameSync(path('../outside'), path('lids'));
    await shows(view.locator('h2'), 'One Far.Box takes 40 bytes');
    const edited = source.replace('Box { }', `Box { ${'/* a longer class */'.repeat(9)} }`);
    write('things/Box.cs', edited.replace('long weight', 'long weight, height'));
    await shows(view.locator('h2'), 'One Far.Box takes 48 bytes');
    renameSync(path('things'), path('objects'));
    write('objects/Box.cs', edited);
    await shows(view.locator('h2'), 'One Far.Box takes 40 bytes');
  });

  it('keeps a layout that is renamed, and does not replace it with a guess', async () => {
    const workbench = window();
    write('Scores.cs', 'class Scores { List<int> Points; }');
    await workbench.openNew('scores.dat', bytesOf([2, 0, 0, 0, 7, 0, 0, 0, 9, 0, 0, 0]), 'Records');
    await workbench.command('Decode with a layout…');
    await workbench.pick('Scores.cs', { typed: true });
    const editor = await workbench.editor('Scores.cs');
    renameSync(join(workbench.folder, 'Scores.cs'), join(workbench.folder, 'Results.cs'));
    await shows(editor.locator('.banner'), 'Results.cs');
    await workbench.command('Write C# classes');
    await shows(workbench.notifications(), 'already read with these classes');
    await line('Points').waitFor();
    await shows(editor.locator('.banner'), 'Results.cs');

    await workbench.tabs().filter({ hasText: 'scores.dat' }).click();
    await editor.getByRole('tab', { name: 'Table' }).click();
    await shows(editor.locator('.table-count'), '2 rows');
    await workbench.command('Decode with a layout…');
    await workbench.pick('Write a new one');
    await eventually(async () => (await editor.getByRole('tab', { name: 'Table' }).count()) === 0);
    await editor.getByRole('treegrid').waitFor();
    await workbench.page.locator('.view-line', { hasText: 'class' }).last().click();
    await workbench.command('View: Revert and Close Editor');
  });
});
