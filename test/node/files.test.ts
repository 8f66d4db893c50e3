import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { finish, progress } from '../../src/bytes/task';
import { FileSource } from '../../src/node/file-source';
import { scanFolder } from '../../src/node/scan';
import { SpillStore } from '../../src/node/spill-store';
import { writeWhole } from '../../src/node/write-whole';
import { bytesOf, fixture, noise } from '../support/files';
import { scratchFolder } from '../support/scratch';
import { AUDIO } from '../support/tags';

describe('files', () => {
  const path = scratchFolder();

  it('says when a file shrinks, changes or vanishes', () => {
    writeFileSync(path('a'), noise(100));
    const source = new FileSource(path('a'));
    const read = () => source.readInto(new Uint8Array(10), 90);
    truncateSync(path('a'), 50);
    assert.throws(read, /become shorter/);
    source.close();
    assert.throws(read, /has changed/);
    rmSync(path('a'));
    assert.throws(read, /no such file/);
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
        write('new');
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
    symlinkSync(path(), path('inner', 'loop'));
    symlinkSync(path('nowhere'), path('broken.mp3'));
    const [found, unreadable]: string[][] = [[], []];
    finish(
      scanFolder(path(), 44_100, {
        found: (file) => found.push(basename(file)),
        unreadable: (file) => unreadable.push(basename(file)),
      }),
    );
    assert.deepEqual([found, unreadable], [['drops.mp3', 'LOW.MP3', 'no-ending'], ['broken.mp3']]);
  });
});
