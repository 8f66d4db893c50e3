import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, openSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { run } from '../support/cli';
import { FIXTURES } from '../support/files';
import { NrbfWriter } from '../support/nrbf-writer';
import { scratchFolder } from '../support/scratch';
import { CLI } from '../vscode/harness/cache';

describe("the command line's output", () => {
  const path = scratchFolder();

  it('keeps the mode of the file that it replaces', function () {
    if (process.platform === 'win32') this.skip();
    for (const mode of [0o600, 0o664]) {
      writeFileSync(path('private.json'), '');
      chmodSync(path('private.json'), mode);
      run(['export', 'nrbf/class-a.bin', '-o', path('private.json')]);
      const stats = statSync(path('private.json'));
      assert.deepEqual([stats.mode & 0o777, stats.size > 0], [mode, true]);
    }
  });

  it('leaves no file after Ctrl+C, and dies of the signal', async function () {
    if (process.platform === 'win32') this.skip();
    // A run of nulls keeps the export busy, and the long string lets it pass the output budget.
    const count = 50_000_000;
    writeFileSync(
      path('nulls.bin'),
      new NrbfWriter()
        .header()
        .objectArray(1, count + 1)
        .string(2, 'x'.repeat(3e6))
        .u8(14)
        .i32(count)
        .end(),
    );
    mkdirSync(path('out'));
    const child = spawn(process.execPath, [CLI, 'export', path('nulls.bin'), '-o', path('out', 'nulls.json')]);
    const ended = once(child, 'exit');
    const hasWritten = () =>
      readdirSync(path('out')).some((name) => statSync(path('out', name), { throwIfNoEntry: false })?.size);
    while (!hasWritten() && child.exitCode === null) await setTimeout(5);
    child.kill('SIGINT');
    assert.deepEqual([await ended, readdirSync(path('out'))], [[null, 'SIGINT'], []]);
  });

  it('does not blame the input for a full disk', function () {
    if (!existsSync('/dev/full')) this.skip();
    for (const command of ['export nrbf/class-a.bin', 'info nrbf/class-a.bin', 'scan mp3']) {
      const { status, stderr } = spawnSync(process.execPath, [CLI, ...command.split(' ')], {
        cwd: FIXTURES,
        stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
        encoding: 'utf8',
      });
      assert.deepEqual([status, stderr], [2, 'bytelens: The output cannot be written: the disk is full.\n']);
    }
  });

  it('gives ids to deep objects on a cycle, and counts the references', () => {
    const { stdout, stderr } = run('export --plain --compact csharp/deep-cycles.bin');
    const references = Array.from(stdout.matchAll(/"\$ref":"([^"]*)"/g), ([, target]) => target);
    const ids = Array.from(stdout.matchAll(/"\$id":"([^"]*)"/g), ([, id]) => id);
    assert.ok(references.includes('root.Next.Next') && ids.length > 0);
    assert.deepEqual(new Set(references.filter((target) => !target.startsWith('root'))), new Set(ids));
    assert.match(stderr, new RegExp(`In ${references.length} places`));
    assert.equal(run('export --plain nrbf/class-a.bin').stderr, '');
  });

  it('leaves a char that was never set out of CSV', () => {
    const CHAR = 3;
    const stream = new NrbfWriter()
      .header()
      .classArray(1, 2, 'A')
      .systemClass(2, 'A', [['Grade', CHAR]])
      .u8(0)
      .sameClass(3, 2)
      .u8(65)
      .end();
    assert.equal(run('export --csv -', stream).stdout, 'Grade\r\n""\r\nA\r\n');
  });
});
