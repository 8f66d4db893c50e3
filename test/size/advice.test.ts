import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { fixture, open, sizeOf, table } from '../support/files';
import { NrbfWriter, wordDictionary } from '../support/nrbf-writer';

const adviceOn = (input: string | Buffer, runtime?: string) => sizeOf(open(input), runtime).advice;
const find = (input: string, id: string) => adviceOn(input).find((one) => one.id === id)!;

describe('advice', () => {
  for (const [folder, runtime] of [
    ['dotnet', 'net-x64'],
    ['mono', 'mono-x64'],
  ]) {
    for (const [name, id, fileSaved, heapSaved] of table(`${folder}/advice.tsv`)) {
      it(`promises for ${name} what ${runtime} saves or costs, within 5%`, () => {
        const { fileBytes, heapBytes } = adviceOn(`${folder}/${name}`, runtime).find((one) => one.id === id)!;
        for (const [promised, measured] of [
          [fileBytes, Number(fileSaved)],
          [heapBytes, Number(heapSaved)],
        ])
          assert.ok(Math.abs(promised - measured) <= 0.05 * Math.abs(measured), `${promised} for ${measured}`);
      });
    }
  }

  it('has three measured graphs of each kind', () => {
    const kinds = table('mono/advice.tsv').map(([, id]) => id);
    assert.equal(new Set(kinds).size, 10);
    for (const id of kinds) assert.ok(kinds.filter((other) => other === id).length >= 3, id);
  });

  it('counts the nulls of an enum, and a subscriber that serves several events', () => {
    const note = find('data/orders.bin', 'enum');
    assert.deepEqual([note.title, Math.round(note.fileBytes / 1000)], ['Make Shop.Order.Note an enum', -23]);
    const [first] = adviceOn('apps/events.mono.bin');
    assert.deepEqual([first.id, first.fileBytes], ['non-serialized-delegate', 6072]);
  });

  it('puts the least work first, and then the largest saving', () => {
    assert.deepEqual(
      [...new Set(adviceOn('data/orders.bin').map(({ id, effort }) => `${id} ${effort}`))],
      ['gzip line', 'trim-capacity line', 'share-strings small', 'enum small', 'pool-strings rewrite'],
    );
    assert.deepEqual(adviceOn('nrbf/float.bin'), []);
  });

  it("shows the change with the file's own names", () => {
    assert.equal(
      find('data/orders.bin', 'enum').code,
      'enum NoteKind { None, LeaveAtTheDoor }\npublic NoteKind Note; // in Order',
    );
    assert.match(
      find('apps/events.mono.bin', 'non-serialized-delegate').code,
      /NonSerialized.* Changed; \/\/ in Sensor/,
    );
    assert.equal(
      find('dotnet/advice-sorted-arrays-words.bin', 'sorted-arrays').code,
      'new SortedList<int, string>(data)',
    );
  });

  it("keeps a dictionary's comparer, and leaves alone a comparer that cannot sort and a list that is out of reach", () => {
    assert.match(
      find('dotnet/advice-sorted-arrays-ignoring-case.bin', 'sorted-arrays').code,
      /\(StringComparer\)data\.Comparer/,
    );
    assert.equal(find('dotnet/own-comparer.bin', 'sorted-arrays'), undefined);
    assert.equal(find('dotnet/objects-as-keys.bin', 'structs'), undefined);
    assert.equal(find('dotnet/wrapped-collections.bin', 'trim-capacity'), undefined);
  });

  it('offers nothing for what the user cannot change', () => {
    const ids = (input: string | Buffer) => adviceOn(input).map(({ id }) => id);
    const labelled = (type: string) => {
      const writer = new NrbfWriter().header().classArray(1, 200, type);
      for (let i = 0; i < 200; i++) writer.reference(2 + i);
      for (let i = 0; i < 200; i++)
        (i === 0 ? writer.systemClass(2, type, [['tag', 'string']]) : writer.sameClass(2 + i, 2)).string(
          1000 + i,
          'Untagged',
        );
      return writer.end();
    };
    assert.deepEqual(ids(labelled('Game.Marker')).sort(), ['enum', 'gzip', 'pool-strings', 'share-strings', 'structs']);
    for (const input of [labelled('UnityEngine.Marker'), 'dotnet/rough-table-binary.bin', 'dotnet/uris.bin'])
      assert.deepEqual(ids(input), ['gzip']);
    assert.deepEqual(ids('known/form.resx'), []);
  });

  it('measures gzip', () => {
    const save = fixture('nrbf/game-save.dat');
    assert.ok(
      Math.abs(find('nrbf/game-save.dat', 'gzip').fileBytes / (save.length - gzipSync(save).length) - 1) < 0.02,
    );
  });

  it('offers a SortedList from a hundred entries on', () => {
    const isOffered = (count: number) =>
      adviceOn(wordDictionary(new NrbfWriter(), count)).some(({ id }) => id === 'sorted-arrays');
    assert.deepEqual([99, 100].map(isOffered), [false, true]);
  });
});
