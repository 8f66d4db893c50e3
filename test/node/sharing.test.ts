import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { finish } from '../../src/bytes/task';
import { Content } from '../../src/document/content';
import { openFile } from '../../src/node/file-source';
import { writeWhole } from '../../src/node/write-whole';
import { fixture } from '../support/files';
import { NrbfWriter, smallObjects } from '../support/nrbf-writer';
import { scratchFolder } from '../support/scratch';
import { startWorker } from '../support/worker';
import { CLI } from '../vscode/harness/cache';

/** libuv's flag for a handle that shares nothing, as .NET's `File.Create` opens one. */
const SHARE_NONE = 0x10000000;
const lock = (file: string) => openSync(file, constants.O_RDWR | SHARE_NONE);

(process.platform === 'win32' ? describe : describe.skip)("Windows' sharing modes", () => {
  const path = scratchFolder();

  it('lets a program save its file between any two reads', () => {
    writeFileSync(path('save'), smallObjects(new NrbfWriter(), 500_000));
    let saves = 0;
    finish(new Content(openFile(path('save'))).read(), () => (closeSync(lock(path('save'))), saves++));
    assert.ok(saves > 10);
  });

  it('has the worker wait for a writer, and read once it has let go', async () => {
    writeFileSync(path('save'), fixture('nrbf/class-a.bin'));
    const [handle, events] = [lock(path('save')), [] as unknown[]];
    const worker = startWorker({ failed: (_, isPassing) => void events.push({ isPassing }) });
    try {
      await assert.rejects(worker.call('open', path('save'), {}), /another program has locked it/);
      const waiting = worker.call('untilFree', path('save')).then(() => events.push('free'));
      await sleep(200);
      events.push('let go');
      closeSync(handle);
      await waiting;
      assert.deepEqual(events, [{ isPassing: true }, 'let go', 'free']);
      await worker.call('open', path('save'), {});
      assert.equal(await worker.call('exportedText', 'job', { path: 'SomeValue' }), '123\n');
    } finally {
      await worker.stop();
    }
  });

  it('has the command line wait for a writer', async () => {
    writeFileSync(path('save'), fixture('nrbf/class-a.bin'));
    const handle = lock(path('save'));
    const child = spawn(process.execPath, [CLI, 'export', path('save'), '--path', 'SomeValue', '-o', path('out')]);
    assert.match(String(await once(child.stderr, 'data')), /Another program is working on this file/);
    closeSync(handle);
    assert.deepEqual([(await once(child, 'exit'))[0], readFileSync(path('out'), 'utf8')], [0, '123\n']);
  });

  function writeOver(file: string, onWait: () => void): void {
    finish(
      writeWhole(file, function* (write) {
        write('new');
        yield* [];
      }),
      onWait,
    );
  }

  it('replaces a file once its reader has let go', () => {
    writeFileSync(path('out.csv'), 'old');
    const handle = lock(path('out.csv'));
    let waits = 0;
    writeOver(path('out.csv'), () => ++waits === 3 && closeSync(handle));
    assert.deepEqual([readdirSync(path()), readFileSync(path('out.csv'), 'utf8')], [['out.csv'], 'new']);
  });

  it('keeps an export under another name where its own stays taken', () => {
    writeFileSync(path('out.csv'), 'old');
    const handle = lock(path('out.csv'));
    assert.throws(
      () => writeOver(path('out.csv'), () => {}),
      /another program has it open.*kept beside it as out\.\w+\.csv/,
    );
    closeSync(handle);
    assert.deepEqual(
      readdirSync(path())
        .map((name) => readFileSync(path(name), 'utf8'))
        .sort(),
      ['new', 'old'],
    );
  });
});
