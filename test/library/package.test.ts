import assert from 'node:assert/strict';
import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { fixture, FIXTURES } from '../support/files';
import { npmInstall, ROOT } from '../vscode/harness/cache';

describe('the packed archive', () => {
  let folder: string;
  const path = (name: string) => join(folder, name);
  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'bytelens-test-'));
    execSync(`npm pack --silent --ignore-scripts --pack-destination "${folder}"`, { cwd: ROOT });
    const [filename] = readdirSync(folder);
    writeFileSync(path('package.json'), '{}');
    npmInstall(folder, `--silent ./${filename}`);
    for (const name of ['nrbf/game-save.dat', 'nrbf/class-a.bin', 'data/orders.bin'])
      cpSync(join(FIXTURES, name), path(basename(name)));
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  it('installs the command', () =>
    assert.match(
      execSync(`"${path('node_modules/.bin/bytelens')}" info -`, {
        input: fixture('nrbf/class-a.bin'),
        encoding: 'utf8',
      }),
      /Demo\.A/,
    ));

  const examples = [
    ...readFileSync(join(ROOT, 'docs/library.md'), 'utf8').matchAll(/^## (\w+)[^]*?```js\n([^]*?)```/gm),
  ];
  for (const [, title, code] of examples) {
    it(`runs the manual's example of ${title}, which prints what its comments say`, () => {
      const script = path(code.includes('require(') ? 'example.cjs' : 'example.mjs');
      writeFileSync(script, code);
      assert.deepEqual(
        execFileSync(process.execPath, [script], {
          cwd: folder,
          encoding: 'utf8',
          env: { ...process.env, FORCE_COLOR: '0' },
        })
          .trim()
          .split('\n'),
        [...code.matchAll(/; \/\/ (.*)/g)].map(([, printed]) => printed),
      );
    });
  }

  it('exports a handful of names, with declarations for both kinds of module', () => {
    assert.equal(examples.length, 3);
    const names = execFileSync(process.execPath, ['-p', 'Object.keys(require("bytelens")).sort().join()'], {
      cwd: folder,
      encoding: 'utf8',
    });
    assert.equal(names.trim(), 'ParseError,open,parse');
    const program = `import { type Item, open, parse, ParseError } from 'bytelens';
      const item: Item = open(new Uint8Array(0), { as: 'nrbf' }).find('a');
      export const offsets: number[] = [item.offset, new ParseError('', item).offset];
      // @ts-expect-error A name is not bytes.
      parse('save.dat');`;
    for (const name of ['use.mts', 'use.cts']) writeFileSync(path(name), program);
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--lib', 'es2022', 'use.mts', 'use.cts'];
    const { stdout, status } = spawnSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags], {
      cwd: folder,
      encoding: 'utf8',
    });
    assert.deepEqual([stdout, status], ['', 0]);
  });

  it('bundles for a browser, and runs with none of Node', () => {
    const contents = 'import { parse } from "bytelens"; result = parse(bytes).Players[0].Stats.gold;';
    const [{ text }] = buildSync({
      stdin: { contents, resolveDir: folder },
      bundle: true,
      platform: 'browser',
      write: false,
    }).outputFiles;
    const page = { TextDecoder, TextEncoder, atob, btoa, bytes: fixture('nrbf/wrapped-base64-of-gzip.dat'), result: 0 };
    runInNewContext(text, page);
    assert.equal(page.result, 1746);
  });
});
