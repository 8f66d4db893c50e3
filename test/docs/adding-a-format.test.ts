import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { zipSync } from 'fflate';
import { scratchFolder } from '../support/scratch';
import { ROOT } from '../vscode/harness/cache';

// The examples of BEP 3, put together as a torrent of two files has them.
const TORRENT = 'd4:infod5:filesld6:lengthi300e4:path5:a.txted6:lengthi-3e4:path9:notes.txtee4:name4:spamee';

describe('the steps for adding a format', () => {
  const path = scratchFolder();
  const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: path(''), encoding: 'utf8' });
  const bytelens = (command: string) => node('cli.js', ...command.split(' '));

  beforeEach(() => {
    for (const name of ['src', 'package.json', 'tsconfig.json'])
      cpSync(join(ROOT, name), path(name), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), path('node_modules'), 'junction');
    const [, source] = /```ts([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/adding-a-format.md'), 'utf8'))!;
    mkdirSync(path('src/formats/bencode'));
    writeFileSync(path('src/formats/bencode/index.ts'), source);
    const list = readFileSync(path('src/formats/index.ts'), 'utf8').replace(
      /(FORMATS: .* = \[[^\]]*?),?\s*\]/,
      '$1, bencode]',
    );
    writeFileSync(path('src/formats/index.ts'), `import { bencode } from './bencode';\n${list}`);
    writeFileSync(
      path('editor.ts'),
      `export { openDocument } from './src/document/open-document';
       export { memorySource } from './src/bytes/source';
       export { finish } from './src/bytes/task';
       export { runtimeNamed } from './src/dotnet/heap/runtimes';`,
    );
    const entryPoints = { cli: path('src/cli/main.ts'), editor: path('editor.ts') };
    buildSync({ entryPoints, bundle: true, platform: 'node', outdir: path(''), logLevel: 'error' });
    writeFileSync(path('a.bin'), TORRENT);
  });

  function inEditor() {
    const { openDocument, memorySource, finish, runtimeNamed } = createRequire(path('editor.js'))('./editor.js');
    const file = finish(openDocument(memorySource(Buffer.from(TORRENT)), {}));
    finish(file.content.read());
    return { file, finish, report: finish(file.sizes.report(runtimeNamed())) };
  }

  it('compile', () => assert.equal(node('node_modules/typescript/bin/tsc').stdout, ''));

  it('give a format that outranks plain text, also in an archive', () => {
    assert.match(bytelens('info a.bin').stdout, /Bencode · 90 bytes · inferred, on strong evidence/);
    writeFileSync(
      path('two.zip'),
      zipSync({ 'a.bin': Buffer.from(TORRENT), 'b.bin': Buffer.from(TORRENT), 'c.txt': Buffer.from('dear') }),
    );
    assert.deepEqual(Object.keys(JSON.parse(bytelens('export two.zip').stdout)), ['a.bin', 'b.bin']);
  });

  it('give it tooltips', () => {
    const { file, finish } = inEditor();
    const subject = { layer: 0, offset: TORRENT.indexOf('9:notes') };
    assert.equal(finish(file.dataPathOf(subject)), 'info.files[1].path');
    assert.equal(file.byteTooltip(0, subject.offset).meaning, 'The bytes of the text, in decimal');
    assert.equal(file.byteTooltip(0, TORRENT.indexOf('300')).value, '300');
  });

  it('give it a Table', () => {
    const { file, finish } = inEditor();
    const request = { path: 'root.info.files', filter: '', sort: { title: 'length', isDescending: false } };
    const rows = finish(file.data.tables.rows(request, 0, 2, ['length', 'path']));
    assert.deepEqual(
      rows.map(({ cells }) => cells.map(({ text }) => text)),
      [
        ['-3', 'notes.txt'],
        ['300', 'a.txt'],
      ],
    );
    assert.equal(bytelens('export a.bin --csv').stdout, 'length,path\r\n300,a.txt\r\n-3,notes.txt\r\n');
  });

  it('give it a size report with a treemap', () => {
    const { file, finish, report } = inEditor();
    const values = '300a.txt-3notes.txtspam'.length;
    const names = 'infofileslengthpathlengthpathname'.length;
    assert.deepEqual([report.categories.payload, report.categories.typeMetadata], [values, names]);
    assert.equal(report.members.find(({ name }) => name === 'info.files[*].path').bytes, '5:a.txt9:notes.txt'.length);
    const files = finish(file.sizes.tile('file', { path: ['.info', '.files'] }));
    assert.deepEqual(
      files.children.map(({ path }) => path),
      ['root.info.files[1]', 'root.info.files[0]'],
    );
  });

  it('keep what was read of a cut file', () => {
    writeFileSync(path('cut.torrent'), TORRENT.slice(0, TORRENT.indexOf('notes') + 2));
    const { stdout, stderr, status } = bytelens('export cut.torrent --compact');
    assert.match(stdout, /\{"length":300,"path":"a.txt"\}/);
    assert.deepEqual([status, /error at 0x3F: Cut short/.test(stderr)], [1, true]);
  });
});
