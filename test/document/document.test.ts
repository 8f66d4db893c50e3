import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { memorySource } from '../../src/bytes/source';
import { finish } from '../../src/bytes/task';
import { ROLES } from '../../src/decode/node';
import { Content } from '../../src/document/content';
import { BinaryDocument } from '../../src/document/document';
import { openDocument } from '../../src/document/open-document';
import { FIELD_START, MAX_HITS, type Summary, type TreeId } from '../../src/document/types';
import { Jobs } from '../../src/worker/jobs';
import { Session } from '../../src/worker/session';
import { eventually } from '../support/eventually';
import { bytesOf, exported, fixture, open, rowAt } from '../support/files';
import { assertTiles } from '../support/invariants';
import { NrbfWriter, smallObjects, word, wordDictionary } from '../support/nrbf-writer';

/** The rows from the top down to the one for a byte, each of which must be among its parent's rows. */
function rowsTo(file: BinaryDocument, tree: TreeId, offset: number) {
  const keys = finish(file.locate(tree, { layer: file.content.innermost, offset, length: 1 }));
  return keys.map((key, i) =>
    file
      .tree(tree)
      .rows(keys[i - 1] ?? '')
      .find((row) => row.key === key)!,
  );
}

describe('a document', () => {
  it('gives the path and the value of a row in either tree', () => {
    const file = open('nrbf/class-a.bin');
    const textAt = (tree: TreeId) =>
      file.rowText({ tree, key: finish(file.locate(tree, { layer: 0, offset: 172, length: 1 })).at(-1)! });
    assert.deepEqual(
      [textAt('objects'), textAt('records')],
      [
        { path: 'root.SomeValue', value: '123' },
        { path: 'Demo.A #1 › SomeValue', value: '123' },
      ],
    );
  });

  it("opens with a small file's values in view", () => {
    const tree = open('nrbf/class-a.bin').tree('records');
    assert.deepEqual(
      tree
        .firstOpen()
        .flatMap((key) => tree.rows(key))
        .slice(-2)
        .map((row) => row.value),
      ['"abc"', '123'],
    );
  });

  it('folds long lists into round ranges, in both trees', () => {
    const bytes = wordDictionary(new NrbfWriter(), 30_000);
    const file = open(bytes);
    const offset = bytes.lastIndexOf(word(29_999));
    assert.deepEqual(
      rowsTo(file, 'records', offset)
        .slice(1)
        .map((row) => row.name),
      ['[20000] … [29999]', '[29900] … [29999]', '[29999]', 'value', 'Text'],
    );
    assert.deepEqual(
      rowsTo(file, 'objects', offset).map((row) => row.name),
      ['root', '[20000] … [29999]', '[29900] … [29999]', '[29999]'],
    );
    assert.equal(rowsTo(file, 'objects', offset).at(-1)!.value, `"${word(29_999)}"`);
  });

  it('shows objects as a debugger does, with cycles marked', () => {
    const save = fixture('nrbf/game-save.dat');
    const file = open(save);
    const [, , player] = rowsTo(file, 'objects', save.indexOf('ember pepper'));
    const child = (key: string, name: string) =>
      file
        .tree('objects')
        .rows(key)
        .find((row) => row.name === name)!;
    assert.equal(child(player.key, 'Position').value, 'Vec { X = 45.625, Y = 0.3, Z = 34 }');
    const owner = child(child(child(player.key, 'Bag').key, '[0]').key, 'Owner');
    assert.deepEqual(
      [owner.value, owner.expandable, owner.link?.offset],
      ['↩ cycle to root.Players[0]', false, player.offset],
    );
    assert.equal(file.rowText({ tree: 'objects', key: owner.key }).path, 'root.Players[0].Bag[0].Owner');
  });

  it('finds a row that exists for every byte of a cut collection', () => {
    const file = open(fixture('dotnet/hashtable.bin').subarray(0, 1000));
    for (let offset = 17; offset < 1000; offset += 3)
      assert.ok(rowsTo(file, 'objects', offset).every(Boolean), `at ${offset}`);
  });

  it('leads from the bytes of a table, a nested stream and a resource to their rows', () => {
    const pathOf = (name: string, text: string) =>
      rowsTo(open(name), 'objects', fixture(name).indexOf(text)).at(-1)?.path;
    for (const form of ['xml', 'binary'])
      assert.equal(pathOf(`data/dataset-${form}.bin`, 'kettle48z'), 'root.Stock[2].Name');
    assert.equal(pathOf('data/nested-nrbf.bin', 'harbor78'), 'root.Value.Note');
    assert.equal(pathOf('data/hybriddictionary.bin', 'kettle48z'), 'root["kettle48z"]');
    assert.equal(pathOf('data/subclass-own-field.bin', 'harbor78'), 'root.Items[1]');
    const resx = open('known/form.resx');
    const { layer, offset, key } = rowAt(resx, 'logo.Image');
    assert.deepEqual([layer, finish(resx.locate('objects', { layer, offset: offset + 20, length: 1 }))], [0, [key]]);
  });

  it('gives a value its whole size', () => {
    const file = open('nrbf/two-items.bin');
    assert.equal(rowAt(file, 'root').size, undefined);
    finish(file.data!.measure());
    const bytesOfRecords = file
      .tree('records')
      .rows('')
      .reduce((sum, row) => sum + (row.record === undefined ? 0 : row.length), 0);
    assert.equal(rowAt(file, 'root').size, bytesOfRecords);
  });

  it('previews empty lists as empty, and says that a time is local', () => {
    const lists = new NrbfWriter()
      .header()
      .objectArray(1, 2)
      .reference(2)
      .reference(3)
      .objectArray(2, 0)
      .objectArray(3, 1)
      .u8(10)
      .end();
    assert.equal(rowAt(open(lists), 'root').value, '2 items [[], [1 item]]');
    const local = new NrbfWriter().header().objectArray(1, 1).u8(8, 13, 0, 0, 0, 0, 0, 0, 0, 0x80).end();
    assert.equal(rowAt(open(local), '[0]').value, '0001-01-01T00:00:00.0000000 local');
  });

  it('finds the rows of a place that version 1 saved', () => {
    const moved = (name: string, key: string) => {
      const file = open(name);
      return file.rowText({ tree: 'objects', key: file.migrateKeys([key])[0].at(-1)! }).path;
    };
    assert.equal(moved('nrbf/game-save.dat', '0/0/2/0/4/1'), 'root.Players[0].Stats["gold"]');
    assert.equal(moved('data/inherited.bin', '0/0/3'), 'root.tag');
    assert.equal(moved('data/color.bin', '0/0/1/2'), 'root[1].$raw.knownColor');
    assert.deepEqual(open('data/orders.bin').migrateKeys(['0/0:0,200,100', '0/9']), [['0/0', '0/0:0,200,100'], []]);
  });

  it('stops expanding at its limit, and says so', () => {
    assert.equal(open('nrbf/two-items.bin').tree('objects').expansion('', 100).isWhole, true);
    const { opened, isWhole } = open('data/orders.bin').tree('objects').expansion('', 300);
    assert.deepEqual([isWhole, opened.length], [false, 5]);
  });

  it('marks each byte with its role, and where fields start', () => {
    const { marks } = open('nrbf/class-a.bin').page({ layer: 0, offset: 168, length: 100 });
    assert.deepEqual(
      [...marks].map((mark) => ROLES[mark & ~FIELD_START][0] + (mark & FIELD_START ? '|' : '')).join(''),
      'f|p|ppp|pppf|',
    );
  });

  it("marks the header's fields under the pointer, and reads an unowned byte in the usual ways", () => {
    const { bits } = open('mp3/mpeg25-bare.mp3').byteTooltip(0, 2)!;
    assert.deepEqual(
      bits!.filter((field) => field.marked).map((field) => field.name),
      ['Bit rate', 'Sample rate', 'Padding', 'Private'],
    );
    const readings = new Map(open(bytesOf([0, 0, 0x80, 0x3f, 0])).byteTooltip(0, 0)!.readings);
    assert.deepEqual([readings.get('Int32'), readings.get('Single')?.split(' ')[0]], ['1065353216 LE, 32831 BE', '1']);
  });

  it('covers the whole file at every pause of its index', () => {
    const file = new BinaryDocument(new Content(memorySource(smallObjects(new NrbfWriter(), 60_000))));
    let pauses = 0;
    finish(file.content.read(), () => {
      pauses++;
      assert.equal(file.tree('records').rows('')[0].name, 'SerializationHeader');
      assertTiles(file);
    });
    assert.equal(pauses, 2);
  });

  it('opens a range of an inner layer as a file of its own', () => {
    const inner = fixture('nrbf/class-a.bin');
    const outer = bytesOf(new NrbfWriter().header().u8(15).i32(1, inner.length).u8(2).bytes(), inner, [11]);
    const text = Buffer.from(outer.toString('base64'));
    const { content } = rowsTo(open(text), 'records', 30)[0];
    const part = finish(openDocument(memorySource(text), { slices: [content!] }));
    finish(part.content.read());
    assert.equal(exported(part), exported(open(inner)));
  });
});

describe('a session', () => {
  function start(bytes: Buffer) {
    const seen = { summaries: [] as Summary[], hits: 0 };
    const events = {
      changed: (summary: Summary) => seen.summaries.push(summary),
      progressed: (_job: string, _progress: unknown, hits: unknown[]) => (seen.hits += hits.length),
      failed: assert.fail,
    };
    return {
      seen,
      queries: new Session(new BinaryDocument(new Content(memorySource(bytes))), new Jobs(setImmediate), events)
        .queries,
    };
  }
  const large = smallObjects(new NrbfWriter(), 1_500_000);

  it('answers while it indexes, stops when told, and goes on for a report', async () => {
    const { queries, seen } = start(large);
    queries.setIndexing(false);
    await setImmediate();
    await setImmediate();
    assert.equal(seen.summaries.at(-1)?.state, 'paused');
    assert.equal(queries.rows({ tree: 'records', key: '' }).at(-1)?.name, 'Not indexed yet');
    assert.equal((await queries.size('job', 'net-x64'))?.types[0].count, 1_500_000);
  });

  it('checks the audio behind the index, and then reports it', async () => {
    const seen: Summary[] = [];
    const content = new Content(memorySource(fixture('mp3-faults/music-crc.mp3')), { verifiedBytes: 0 });
    new Session(new BinaryDocument(content), new Jobs(setImmediate), {
      changed: (summary) => seen.push(summary),
      progressed() {},
      failed: assert.fail,
    });
    await eventually(() => seen.at(-1)?.problems.length);
    assert.deepEqual(
      seen.filter(({ state }) => state === 'done').map(({ problems }) => problems.length),
      [0, 1],
    );
  });

  it('cancels a search, and says when one stops at its limit', async () => {
    const { queries, seen } = start(large);
    const cancelled = queries.search('first', { find: 'no such text', mode: 'values' });
    queries.cancel('first');
    assert.equal(await cancelled, undefined);
    assert.deepEqual(await queries.search('second', { find: 'kind', mode: 'values' }), { stoppedEarly: true });
    assert.equal(seen.hits, MAX_HITS);
  });
});
