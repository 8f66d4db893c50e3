import assert from 'node:assert/strict';
import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { ReadAhead } from '../../src/bytes/read-ahead';
import { SourceInFlux } from '../../src/bytes/source';
import { finish, progress } from '../../src/bytes/task';
import { FileSource } from '../../src/node/file-source';
import { identityOf } from '../../src/node/paths';
import { scanFolder } from '../../src/node/scan';
import { SpillStore } from '../../src/node/spill-store';
import { writeWhole } from '../../src/node/write-whole';
import { bytesOf, fixture, noise } from '../support/files';
import { scratchFolder } from '../support/scratch';
import { AUDIO } from '../support/tags';

describe('files', () => {
  const path = scratchFolder();

  it('says when a file shrinks, is written anew or vanishes', () => {
    const changes = [
      () => truncateSync(path('a'), 50),
      () => (writeFileSync(path('a'), Buffer.alloc(100)), utimesSync(path('a'), 1e9, 1e9)),
      () => writeFileSync(path('a'), Buffer.alloc(200)),
      () => rmSync(path('a')),
    ];
    for (const change of changes) {
      writeFileSync(path('a'), noise(100));
      const source = new FileSource(path('a'));
      change();
      assert.throws(
        () => source.readInto(new Uint8Array(10), 20),
        change === changes[3] ? /no such file/ : SourceInFlux,
      );
    }
  });

  it('holds no handle between reads, even after one that failed', () => {
    // A new handle gets the lowest number that is free.
    const nextHandle = (handle = openSync(path('a'), 'r')) => (closeSync(handle), handle);
    writeFileSync(path('a'), noise(100));
    const free = nextHandle();
    const source = new FileSource(path('a'));
    const seen = [nextHandle()];
    source.readInto(new Uint8Array(10), 20);
    seen.push(nextHandle());
    truncateSync(path('a'), 50);
    assert.throws(() => source.readInto(new Uint8Array(10), 20), SourceInFlux);
    assert.deepEqual([...seen, nextHandle()], [free, free, free]);
  });

  it('goes on reading a file that has only grown', () => {
    const [data, read] = [noise(20_000), Buffer.alloc(20_000)];
    writeFileSync(path('a'), data);
    const source = new FileSource(path('a'));
    appendFileSync(path('a'), 'more');
    source.readInto(read, 0);
    assert.deepEqual([source.length, read], [20_000, data]);
  });

  it('joins small reads, and gives the same bytes in any order', () => {
    const data = noise(3 << 20);
    let reads = 0;
    const source = new ReadAhead({
      length: data.length,
      readInto: (target, at) => void (reads++, data.copy(target, 0, at)),
    });
    const check = (at: number, length: number) => {
      const target = Buffer.alloc(Math.min(length, data.length - at));
      source.readInto(target, at);
      assert.ok(target.equals(data.subarray(at, at + length)), `${length} bytes at ${at}`);
    };
    for (let at = 0; at < 1 << 20; at += 100) for (const start of [0, 2 << 20]) check(start + at, 60);
    assert.ok(reads < 20, `${reads} reads`);
    fc.assert(fc.property(fc.nat(data.length - 1), fc.nat(data.length), check), { seed: 1, numRuns: 200 });
  });

  it('tells files apart on a volume that numbers them all 0', () => {
    for (const name of ['a', 'b']) mkdirSync(path(name));
    const [a, again, b] = [path('a'), `${path('b')}/../a`, path('b')].map((name) =>
      identityOf(name, { dev: 1n, ino: 0n }),
    );
    assert.deepEqual([a === again, a === b], [true, false]);
  });

  it('reads back across the point where a store spills', () => {
    const [store, data, read] = [new SpillStore(1000), noise(5000), Buffer.alloc(3000)];
    for (let at = 0; at < data.length; at += 700) store.append(data.subarray(at, at + 700));
    store.readInto(read, 500);
    store.dispose();
    assert.deepEqual(read, data.subarray(500, 3500));
  });

  it('never leaves half a file, whether the writer fails or is cancelled', () => {
    writeFileSync(path('out'), 'old');
    const attempt = (fails: boolean) =>
      writeWhole(path('out'), function* (write) {
        write(Buffer.from('new'));
        yield progress('', 0, 1);
        if (fails) throw new Error('failed');
      });
    assert.throws(() => finish(attempt(true)), /failed/);
    const cancelled = attempt(false);
    cancelled.next();
    cancelled.return(true);
    assert.deepEqual([readdirSync(path()), readFileSync(path('out'), 'utf8')], [['out'], 'old']);
    finish(attempt(false));
    assert.deepEqual([readdirSync(path()), readFileSync(path('out'), 'utf8')], [['out'], 'new']);
  });

  it('scans by content and in any letter case, through link loops and past unreadable files', () => {
    mkdirSync(path('inner'));
    writeFileSync(path('inner', 'LOW.MP3'), bytesOf('junk', AUDIO));
    writeFileSync(path('no-ending'), AUDIO);
    writeFileSync(path('high.mp3'), fixture('mp3/song.mp3'));
    writeFileSync(path('drops.mp3'), bytesOf(fixture('mp3/layer2.mp3'), AUDIO));
    // Windows lets only an administrator make links.
    const hasLinks = process.platform !== 'win32';
    if (hasLinks) symlinkSync(path(), path('inner', 'loop'));
    if (hasLinks) symlinkSync(path('nowhere'), path('broken.mp3'));
    writeFileSync(path('page.mp3'), '<html>Not found</html>');
    writeFileSync(path('notes.txt'), 'no audio, and not named so');
    const [found, unreadable, others]: string[][] = [[], [], []];
    finish(
      scanFolder(path(), 44_100, {
        found: (file) => found.push(basename(file)),
        unreadable: (file) => unreadable.push(basename(file)),
        notAudio: (file, cause) => others.push(`${basename(file)}: ${cause}`),
      }),
    );
    assert.deepEqual([found, unreadable], [['drops.mp3', 'LOW.MP3', 'no-ending'], hasLinks ? ['broken.mp3'] : []]);
    assert.deepEqual(others, ['page.mp3: It holds no MPEG audio. It is: Plain text.']);
  });
});
