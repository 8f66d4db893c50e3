import assert from 'node:assert/strict';
import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap, type SourceMapping } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { listFiles, PackageManager } from '@vscode/vsce';
import { ROOT } from '../vscode/harness/cache';

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

describe('the debug build', () => {
  let folder: string;
  let dist: string;
  before(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'bytelens-test-')));
    dist = join(folder, 'dist');
    execFileSync(process.execPath, ['esbuild.mjs', '--sourcemap', `--outdir=${dist}`], { cwd: ROOT });
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  for (const [bundle, code, source] of [
    ['extension.js', 'function activateOn(', 'src/extension/activate.ts'],
    ['web-extension.js', 'function activate(', 'src/web/extension.ts'],
    ['worker.js', 'function serve(', 'src/worker/serve.ts'],
  ]) {
    it(`leads from a line of ${bundle} to its line of TypeScript`, () => {
      const lines = readFileSync(join(dist, bundle), 'utf8').trimEnd().split('\n');
      assert.equal(lines.at(-1), `//# sourceMappingURL=${bundle}.map`);
      const line = lines.findIndex((text) => text.startsWith(code));
      const found = new SourceMap(readJson(dist, `${bundle}.map`)).findEntry(line, 0) as SourceMapping;
      const path = resolve(dist, decodeURIComponent(found.originalSource));
      assert.equal(realpathSync(path), realpathSync(join(ROOT, source)));
      assert.ok(readFileSync(path, 'utf8').split('\n')[found.originalLine].includes(code));
    });
  }

  it('leaves no map in either package', async () => {
    for (const name of ['.vscodeignore', '.npmignore']) cpSync(join(ROOT, name), join(folder, name));
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...readJson(ROOT, 'package.json'), scripts: {} }));
    const inVsix = await listFiles({ cwd: folder, packageManager: PackageManager.None });
    const [packed] = JSON.parse(execSync('npm pack --dry-run --json', { cwd: folder, encoding: 'utf8' }));
    const inNpm: string[] = packed.files.map(({ path }: { path: string }) => path);
    assert.ok(inVsix.includes('dist/extension.js') && inNpm.includes('dist/c-sharp.wasm'));
    assert.deepEqual(
      [...inVsix, ...inNpm].filter((path) => path.endsWith('.map')),
      [],
    );
  });

  it('cannot be packaged', () => {
    const flags = ['--sourcemap', '--package', `--outdir=${dist}`];
    assert.equal(spawnSync(process.execPath, ['esbuild.mjs', ...flags], { cwd: ROOT }).status, 2);
  });

  it('is the task that each launch configuration runs first', () => {
    const { tasks } = readJson(ROOT, '.vscode/tasks.json');
    const { configurations } = readJson(ROOT, '.vscode/launch.json');
    assert.equal(configurations.length, 2);
    for (const { preLaunchTask } of configurations) {
      const task = tasks.find(({ label }: { label: string }) => label === preLaunchTask);
      assert.deepEqual(task.args, ['esbuild.mjs', '--sourcemap', '--watch']);
    }
  });
});
