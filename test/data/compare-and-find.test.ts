import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { asText, bytesOf, fixture, hits, open, richerSave } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';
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
    assert.equal(asText(open(pair(1, 5))), 'object[]\n  - T\n    Self = → root[0]\n    N = 5\n  - → root[0]\n');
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
    assert.deepEqual(changedLines(song('one'), song('two')), [['Text = "one"', 'Text = "two"']]);
    const text = asText(open('nrbf/game-save.dat'));
    assert.equal(asText(open(Buffer.from(text))), text);
  });
});

describe('find', () => {
  const save = fixture('nrbf/game-save.dat');
  const find = (name: string | Buffer, text: string, mode: 'values' | 'text' | 'hex' = 'values') =>
    hits(open(name), { find: text, mode });

  it('finds a number on its bytes, and a string in any case', () => {
    const [gold] = find(save, '1746');
    assert.deepEqual([gold.offset, gold.length], [save.indexOf(Buffer.from([0xd2, 6, 0, 0])), 4]);
    assert.deepEqual(
      find(save, 'EMBER PEP').map((hit) => hit.offset + 6),
      [save.indexOf('ember pepper')],
    );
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

  it('finds a match that straddles two steps of the search', () => {
    assert.deepEqual(
      find(bytesOf(new Uint8Array((1 << 19) - 3), 'needle', [1]), 'needle', 'text').map((hit) => hit.offset),
      [(1 << 19) - 3],
    );
  });

  it('finds in MP3 tags and in strings, once each', () => {
    assert.deepEqual(
      find('mp3/song.mp3', 'fixtures').map((hit) => hit.label),
      ['ID3v2.3 tag › TALB Album', 'ID3v1.1 tag › Album'],
    );
    assert.equal(find('strings/u32le-utf8.dat', 'Saddle Amber')[0].offset, 12);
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
});
