import assert from 'node:assert/strict';
import { Refusal } from '../../src/bytes/errors';
import { errorReport, indexedLine, isUnexpected } from '../../src/extension/log-lines';
import { fixture } from '../support/files';
import { startWorker } from '../support/worker';

describe('the log', () => {
  let worker: ReturnType<typeof startWorker>;
  before(async () => {
    worker = startWorker();
    await worker.call('open', fixture('nrbf/wrapped-base64-of-gzip.dat'), {});
  });
  after(() => worker.stop());

  it('describes an indexed file', async () => {
    const summary = await worker.call('untilIndexed');
    assert.match(
      indexedLine('save.dat', summary!, 12),
      /^Indexed save\.dat in 12 ms: [\d,]+ bytes, wrappers: base64 › gzip, format: nrbf, 0 problems$/,
    );
  });

  it("has a worker's own stack for an unexpected error", async () => {
    const error = await worker.call('stringsAt', 99, 0).catch((thrown: unknown) => thrown);
    assert.ok(isUnexpected(error));
    assert.match(errorReport(error), /^TypeError\n +at .*worker\.js:\d+/);
  });

  it('leaves out messages, which may quote the file', () => {
    const cause = new SyntaxError('Cannot convert secret\n    at secret (secret:1:1)');
    const report = errorReport(new Error(`save.dat: ${cause.message}`, { cause }));
    assert.match(report, /^Error\n +at .*log\.test[^]*\nCaused by SyntaxError\n +at .*log\.test/);
    assert.doesNotMatch(report, /secret/);
    assert.doesNotMatch(errorReport('secret'), /secret/);
  });

  it('tells a refusal from a bug or a system error', () => {
    assert.ok(!isUnexpected(new Refusal('This is too large.')));
    assert.ok(isUnexpected(new Error('Reading failed.', { cause: new TypeError() })));
    assert.ok(isUnexpected(Object.assign(new Error(), { code: 'ERR_WORKER_OUT_OF_MEMORY' })));
  });
});
