import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { finish } from '../../src/bytes/task';
import type { FindMode } from '../../src/document/types';
import { asText, bytesOf, fixture, hits, open, richerSave, rowAt } from '../support/files';
import { INT32, NrbfWriter, onlyNulls } from '../support/nrbf-writer';
import { AUDIO, frame3, id3v2, latin1 } from '../support/tags';

function changedLines(first: Buffer, second: Buffer): string[][] {
  const [before, after] = [first, second].map((data) => asText(open(data)).split('\n'));
  assert.equal(before.length, after.length);
  return before.flatMap((line, i) => (line === after[i] ? [] : [[line.trim(), after[i].trim()]]));
}

describe('the text form', () => {
  it('changes one line for one value', () => {
    assert.deepEqual(changedLines(fixture('nrbf/game-save.dat'), richerSave()), [
      ['["gold"] = 1746', '["gold"] = 9999'],
    ]);
  });

  it('changes one line when every id has shifted too', () => {
    const pair = (id: number, value: number) =>
      new NrbfWriter()
        .header(id)
        .objectArray(id, 2)
        .reference(id + 1)
        .reference(id + 1)
        .systemClass(id + 1, 'T', [
          ['Self', 'object'],
          ['N', INT32],
        ])
        .reference(id + 1)
        .i32(value)
        .end();
    assert.deepEqual(changedLines(pair(1, 5), pair(70, 6)), [['N = 5', 'N = 6']]);
    assert.equal(asText(open(pair(1, 5))), 'object[]\n  - T\n    Self = → T (shared)\n    N = 5\n  - → T (shared)\n');
  });

  it('names a shared object by what it holds, so that only a reference that is redirected changes', () => {
    const holding = (...targets: number[]) => {
      const writer = new NrbfWriter().header().objectArray(1, targets.length);
      for (const target of targets) writer.reference(target);
      writer
        .systemClass(2, 'P', [
          ['Kind', INT32],
          ['Age', INT32],
        ])
        .i32(0, 30);
      return writer.sameClass(3, 2).i32(0, 40).end();
    };
    assert.deepEqual(changedLines(holding(2, 3, 2, 3, 2), holding(2, 3, 2, 3, 3)), [
      ['- → P (Kind = 0, Age = 30)', '- → P (Kind = 0, Age = 40)'],
    ]);
    assert.notEqual(asText(open(holding(2, 3, 2))), asText(open(holding(2, 3, 3))));
  });

  it('changes one line when a member refers to another item of a list', () => {
    assert.deepEqual(changedLines(fixture('faults/active-1.dat'), fixture('faults/active-2.dat')), [
      ['Active = → Member (Name = "Ada")', 'Active = → Member (Name = "Bo")'],
    ]);
  });

  it('writes an object in the list of all, and not in a selection or a log that comes first', () => {
    const picking = (...picked: number[]) => {
      const writer = new NrbfWriter().header().objectArray(1, 2).reference(2).reference(3);
      writer.objectArray(2, picked.length);
      for (const id of picked) writer.reference(id);
      writer.objectArray(3, 3).reference(4).reference(5).reference(6);
      // Two look alike, so only their order tells them apart.
      return writer
        .systemClass(4, 'P', [['N', INT32]])
        .i32(1)
        .sameClass(5, 4)
        .i32(2)
        .sameClass(6, 4)
        .i32(2)
        .end();
    };
    assert.deepEqual(changedLines(picking(4, 5), picking(4, 6)), [['- → P (N = 2)', '- → P (N = 2) #2']]);
    assert.deepEqual(changedLines(picking(4, 4, 4, 4, 4), picking(5, 4, 4, 4, 4)), [
      ['- → P (N = 1)', '- → P (N = 2)'],
    ]);
  });

  it('writes an object whose only list can be reached through it alone', () => {
    const writer = new NrbfWriter()
      .header()
      .systemClass(1, 'Root', [['Child', 'object']])
      .reference(2);
    const stream = writer
      .systemClass(2, 'Child', [['Siblings', 'object']])
      .reference(3)
      .objectArray(3, 1)
      .reference(2)
      .end();
    assert.equal(asText(open(stream)), 'Root\n  Child = Child\n    Siblings = object[]\n      - → root.Child\n');
  });

  it('says that a time is local, and numbers every hundredth frame', () => {
    assert.match(asText(open('edges/dt.bin')), /\d{7} local\n/);
    assert.deepEqual(asText(open('mp3/song.mp3')).match(/from \[\d+\] on/g), [
      'from [0] on',
      'from [100] on',
      'from [200] on',
    ]);
  });

  it('does not depend on the order of a hashed collection', () => {
    const table = (keys: string[]) => {
      const writer = new NrbfWriter()
        .header()
        .systemClass(1, 'System.Collections.Hashtable', [
          ['Keys', 'object'],
          ['Values', 'object'],
        ])
        .reference(2)
        .reference(3);
      for (const id of [2, 3])
        keys.reduce((array, key, i) => array.string(10 * id + i, key), writer.objectArray(id, keys.length));
      return writer.end();
    };
    assert.deepEqual(changedLines(table(['a', 'b', 'c']), table(['c', 'a', 'b'])), []);
  });

  it('tells apart boxes of different types, and bytes that are not UTF-8', () => {
    const box = (type: number) => new NrbfWriter().header().objectArray(1, 1).u8(8, type).i32(1).end();
    assert.deepEqual(changedLines(box(INT32), box(15)), [['- (int) 1', '- (uint) 1']]);
    const text = (byte: number) => new NrbfWriter().header().u8(6).i32(1).u8(1, byte).end();
    assert.deepEqual(changedLines(text(0xe8), text(0xe9)), [['E8', 'E9']]);
  });

  it('serves MP3 tags too, and passes plain text through', () => {
    const song = (title: string) => bytesOf(id3v2(3, 0, frame3('TIT2', latin1(title))), AUDIO);
    assert.deepEqual(changedLines(song('one'), song('two')), [['Title = "one"', 'Title = "two"']]);
    const text = asText(open('nrbf/game-save.dat'));
    assert.equal(asText(open(Buffer.from(text))), text);
  });
});

describe('find', () => {
  const save = fixture('nrbf/game-save.dat');
  const find = (name: string | Buffer, text: string, mode: FindMode = 'values') =>
    hits(open(name), { find: text, mode });

  it('finds a number on its bytes, and a string in any case', () => {
    const [gold] = find(save, '1746');
    assert.deepEqual([gold.offset, gold.length], [save.indexOf(Buffer.from([0xd2, 6, 0, 0])), 4]);
    assert.deepEqual(
      find(save, 'EMBER PEP').map((hit) => hit.offset + 6),
      [save.indexOf('ember pepper')],
    );
  });

  it('gives the path and the value, and a way to the row that has the same bytes', () => {
    const file = open(save);
    const found = hits(file, { find: 'gold', mode: 'values' });
    assert.deepEqual([found.length, found[0].label, found[0].detail], [12, 'Players[0].Stats["gold"]', '1746']);
    for (const { label, offset, positions } of [...found, ...hits(file, { find: 'friend', mode: 'values' })]) {
      assert.deepEqual(finish(file.keysTo(positions!)), finish(file.keysTo(label)));
      const row = rowAt(file, label);
      assert.equal((row.link ?? row).offset, offset);
    }
  });

  it('finds in tables, nested streams and known types', () => {
    const labels = (name: string, text: string) => find(`data/${name}`, text).map(({ label }) => label);
    assert.deepEqual(labels('dataset-xml.bin', 'kettle'), ['Stock[2].Name']);
    assert.deepEqual(labels('datatable-binary.bin', 'gone'), [], 'a deleted row is no data');
    assert.deepEqual(labels('nested-nrbf.bin', 'harbor'), ['Value.Note']);
    assert.deepEqual(labels('color.bin', 'steelblue'), ['[0]']);
  });

  it('passes over two billion nulls at once', () => {
    assert.deepEqual(find(onlyNulls(2 ** 31 - 1), 'x'), []);
  });

  it('finds member names, type names and values that are made of members', () => {
    assert.equal(find(save, 'friend').length, 12);
    assert.equal(find(save, 'health').length, 12, 'a shared string counts wherever it is used');
    assert.equal(find(save, 'demo.vec').length, 12);
    assert.equal(find('nrbf/primitives.bin', '46FFCF95-9c69').length, 1);
  });

  it('finds bytes by pattern, and text in UTF-16, inside wrappers', () => {
    assert.deepEqual(
      find('nrbf/class-a.bin', '63 7? ?? 00', 'hex').map((hit) => hit.offset),
      [171],
    );
    assert.deepEqual(
      find(gzipSync(save), 'Ember Pepper', 'text').map((hit) => [hit.layer, hit.offset]),
      [[1, save.indexOf('ember pepper')]],
    );
    assert.equal(find('strings/bstr.dat', 'FOREST LANTERN DRAGON', 'text').length, 1);
    assert.throws(() => find(save, 'xyz', 'hex'), /pairs of hex digits/);
  });

  it('tells UTF-16LE after a zero byte from UTF-16BE', () => {
    const little = Buffer.from('Hello world', 'utf16le');
    const big = Buffer.from(little).swap16();
    const found = (bytes: Buffer, text: string) => find(bytes, text, 'text').map(({ detail }) => detail);
    assert.deepEqual(found(bytesOf([1, 2, 0, 0], little, [0, 0]), 'hello'), ['UTF-16LE at 0x04']);
    assert.deepEqual(found(bytesOf([1, 2, 0, 0], little, [7, 7]), 'world'), ['UTF-16LE at 0x10']);
    assert.deepEqual(found(bytesOf([1, 2, 3, 4], big, [7, 7]), 'hello'), ['UTF-16BE at 0x04']);
    assert.deepEqual(found(bytesOf([0xfe, 0xff], big), 'ello'), ['UTF-16BE at 0x04']);
    assert.deepEqual(found(bytesOf([1, 2], Buffer.from('Привет', 'utf16le')), 'иве'), ['UTF-16LE at 0x06']);
  });

  it('finds a match that straddles two steps of the search', () => {
    assert.deepEqual(
      find(bytesOf(new Uint8Array((1 << 19) - 3), 'needle', [1]), 'needle', 'text').map((hit) => hit.offset),
      [(1 << 19) - 3],
    );
  });

  it('finds in MP3 tags and in strings, once each', () => {
    assert.deepEqual(
      find('mp3/song.mp3', 'fixtures').map((hit) => hit.label),
      ['tags["ID3v2.3"].Album', 'tags["ID3v1.1"].Album'],
    );
    assert.deepEqual(
      find('mp3/song.mp3', 'fixtures', 'records').map((hit) => hit.label),
      ['ID3v2.3 tag › TALB Album', 'ID3v1.1 tag › Album'],
    );
    assert.equal(find('strings/u32le-utf8.dat', 'Saddle Amber', 'records')[0].offset, 12);
    assert.equal(find('strings/u32le-utf8.dat', 'Saddle Amber')[0].label, '[0].text');
  });

  it('lists what refers to an object, and the instances of a type', () => {
    const file = open('nrbf/one-shared-item.bin');
    const { record } = file.tree('objects').rows('0/0')[0];
    assert.deepEqual(
      hits(file, { referrersOf: record! }).map((hit) => hit.label),
      ['Demo.Holder #1 › Item1', 'Demo.Holder #1 › Item2'],
    );
    assert.equal(hits(open(save), { instancesOf: { type: 'Demo.Player' } }).length, 12);
  });

  it('finds a word in a char[], wherever it stands', () => {
    for (const before of [0, 4093, 65_533, 70_000]) {
      const chars = Buffer.from(`${'.'.repeat(before)}Needle..`);
      const file = open(bytesOf(new NrbfWriter().header().u8(15).i32(1, chars.length).u8(3).bytes(), chars, [11]));
      assert.deepEqual(
        ['needle', 'needles'].map((find) => hits(file, { find, mode: 'values' }).length),
        [1, 0],
      );
    }
  });
});
