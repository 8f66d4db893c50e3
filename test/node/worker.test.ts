import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { fixture } from '../support/files';
import { NrbfWriter, smallObjects } from '../support/nrbf-writer';
import { scratchFolder } from '../support/scratch';
import { startWorker } from '../support/worker';

describe('the worker', () => {
  const path = scratchFolder();
  let worker: ReturnType<typeof startWorker>;
  let failures: [string, boolean?][];
  beforeEach(() => {
    failures = [];
    worker = startWorker({ failed: (...args) => void failures.push(args) });
  });
  afterEach(() => worker.stop());

  it('opens a file by a path with spaces and accents, and exports it to a disk or as bytes', async () => {
    writeFileSync(path('a sävé.dat'), fixture('nrbf/class-a.bin'));
    await worker.call('open', path('a sävé.dat'), {});
    const request = { form: 'plain', compact: true } as const;
    await worker.call('exportTo', 'disk', path('öut put.json'), request);
    const bytes = (await worker.call('exportTo', 'bytes', undefined, request)) as Uint8Array;
    for (const written of [readFileSync(path('öut put.json')), Buffer.from(bytes)])
      assert.deepEqual(JSON.parse(written.toString()), { SomeString: 'abc', SomeValue: 123 });
  });

  it('reads content that spills into a temporary file', async () => {
    writeFileSync(path('packed'), gzipSync(smallObjects(new NrbfWriter(), 1_000_000), { level: 1 }));
    await worker.call('open', path('packed'), {});
    assert.equal(await worker.call('exportedText', 'job', { path: '[999999].Id' }), '999999\n');
  });

  it('says that a failure will pass when the file changes under it, and not when it is missing', async () => {
    writeFileSync(path('save'), smallObjects(new NrbfWriter(), 500_000));
    await worker.call('open', path('save'), {});
    await worker.call('keysTo', 'index', []);
    writeFileSync(path('save'), 'new');
    await assert.rejects(worker.call('bytes', { layer: 0, offset: 0, length: 1 << 20 }));
    await assert.rejects(worker.call('open', path('nothing'), {}));
    assert.deepEqual(
      failures.map(([, isPassing]) => isPassing),
      [true, false],
    );
  });

  it('scans folders within folders', async () => {
    mkdirSync(path('a', 'b'), { recursive: true });
    writeFileSync(path('a', 'b', 'low.mp3'), fixture('mp3/mpeg25-bare.mp3'));
    const { files } = await worker.call('scan', 'job', path(), 44_100);
    assert.deepEqual(
      files.map((file) => [file.path, file.sampleRates]),
      [[path('a', 'b', 'low.mp3'), [8000]]],
    );
  });
});
