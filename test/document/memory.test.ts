import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { memorySource } from '../../src/bytes/source';
import { finish, progress } from '../../src/bytes/task';
import { openDocument } from '../../src/document/open-document';
import { noteHeap, freeMemoryWithin, sharedCounter } from '../../src/node/memory';
import { createStore } from '../../src/node/spill-store';
import { Jobs } from '../../src/worker/jobs';
import { Session } from '../../src/worker/session';
import { NrbfWriter, smallObjects } from '../support/nrbf-writer';

describe("a worker's memory", () => {
  it('refuses sizes that would not fit before it starts on them, and keeps the file open', async () => {
    let room = 10e6;
    const file = finish(openDocument(memorySource(smallObjects(new NrbfWriter(), 600_000)), {}, createStore));
    const jobs = new Jobs(setImmediate, () => room);
    const { queries } = new Session(file, jobs, { changed() {}, progressed() {}, failed: assert.fail });
    const refusal = /need about 19\.2 MB of memory, and ByteLens takes only 10\.0 MB more.*Run "bytelens size"/;
    await assert.rejects(queries.size('size', 'net-x64'), refusal);
    await assert.rejects(queries.measure('measure'), refusal);
    assert.equal(queries.rows({ tree: 'objects', key: '' }).length, 1);
    room = 20e6;
    assert.equal((await queries.size('size', 'net-x64'))?.types[0].count, 600_000);
    room = 0;
    assert.equal((await queries.size('again', 'mono-x64'))?.heap?.runtime, 'mono-x64');
  });

  it('stops a job that outgrows it, but not one that finds it full', async () => {
    const run = (room: number, growth: number) => {
      let turns = 0;
      const nextTurn = async () => void (turns++, (room -= growth));
      function* work() {
        while (turns < 5) yield progress('', 0, 1);
        return 'done';
      }
      return new Jobs(nextTurn, () => room).run('job', work, () => {});
    };
    await assert.rejects(run(100e6, 60e6), /needs more memory than ByteLens takes inside VS Code/);
    assert.deepEqual([await run(400e6, 60e6), await run(-1e9, 1e6)], ['done', 'done']);
  });

  it('counts what the whole process holds', () => {
    const used = 1e11 - freeMemoryWithin(undefined, 1e11)();
    assert.ok(Math.abs(used / process.memoryUsage.rss() - 1) < 0.2, `${used} bytes`);
  });

  it('has no room while other workers fill the heap that all share', () => {
    const all = sharedCounter();
    const others = [sharedCounter(), sharedCounter(), sharedCounter()].map((own) => ({ all, own }));
    const room = freeMemoryWithin({ all, own: sharedCounter() }, 1e11);
    for (const other of others) noteHeap(other, 900e6);
    assert.ok(room() < 0);
    for (const other of others.slice(1)) noteHeap(other, 0);
    assert.ok(room() > 0);
  });
});
