import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { scratchFolder } from '../support/scratch';
import { ROOT } from '../vscode/harness/cache';

describe('the steps for adding a format', () => {
  const path = scratchFolder();

  it('compile when followed, and give the format its records, data and problems', () => {
    for (const name of ['src', 'package.json', 'tsconfig.json'])
      cpSync(join(ROOT, name), path(name), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), path('node_modules'), 'junction');
    const edit = (name: string, from: string, to: string) =>
      writeFileSync(path(name), readFileSync(path(name), 'utf8').replace(from, to));
    const [, decoder] = /## Adding a format[^]*?```ts([^]*?)```/.exec(
      readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8'),
    )!;
    mkdirSync(path('src/formats/chunks'));
    writeFileSync(path('src/formats/chunks/decoding.ts'), decoder);
    edit('src/formats/index.ts', 'import', "import { chunks } from './chunks/decoding';\nimport");
    edit('src/formats/index.ts', 'Format[] = [', 'Format[] = [chunks, ');

    const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: path(''), encoding: 'utf8' });
    assert.equal(node('node_modules/typescript/bin/tsc').stdout, '');
    buildSync({ entryPoints: [path('src/cli/main.ts')], bundle: true, platform: 'node', outfile: path('cli.js') });
    writeFileSync(path('two.bin'), 'CHNK\x02\0\0\0hiMORE\x01\0\0\0!CUT');
    const { stdout, stderr } = node('cli.js', 'export', 'two.bin', '--compact');
    assert.deepEqual(JSON.parse(stdout), [
      { Name: 'CHNK', Size: 2, Data: btoa('hi') },
      { Name: 'MORE', Size: 1, Data: btoa('!') },
    ]);
    assert.match(stderr, /error at 0x13: The file ends inside this chunk/);
    assert.match(node('cli.js', 'at', 'two.bin', '14').stdout, /The length of what follows/);
  });
});
