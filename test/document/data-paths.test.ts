import assert from 'node:assert/strict';
import { finish } from '../../src/bytes/task';
import { run } from '../support/cli';
import { bytesOf, fixture, hits, open, plain } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';
import { AUDIO } from '../support/tags';

const save = fixture('nrbf/game-save.dat');
const GOLD = save.indexOf(Buffer.from([0xd2, 6, 0, 0]));

describe("a byte's path in the data", () => {
  it('leads the tooltip of a byte, of its record and of its object', () => {
    const file = open(save);
    const place = { layer: 0, offset: GOLD, length: 4 };
    const rows = (['records', 'objects'] as const).map((tree) => ({
      tree,
      key: finish(file.locate(tree, place)).at(-1)!,
    }));
    for (const subject of [{ layer: 0, offset: GOLD + 1 }, ...rows])
      assert.equal(finish(file.dataPathOf(subject)), 'Players[0].Stats["gold"]');
    assert.equal(finish(file.dataPathOf({ layer: 0, offset: 3 })), undefined, "a stream's header is no data");
  });

  it('is the path that find gives for the value', () => {
    for (const [name, text] of [
      ['nrbf/wrapped-gzip.dat', 'gold'],
      ['data/dataset-xml.bin', 'kettle'],
      ['data/nested-nrbf.bin', 'harbor'],
      ['mp3/song.mp3', 'fixtures'],
    ]) {
      const file = open(name);
      const [{ layer, offset, length, label }] = hits(file, { find: text, mode: 'values' });
      assert.equal(finish(file.dataPathOf({ layer, offset: offset + length - 1 })), label, name);
    }
  });

  it('still leads to a member that is called root', () => {
    const bytes = new NrbfWriter()
      .header()
      .systemClass(1, 'Tree', [['root', INT32]])
      .i32(7)
      .end();
    const file = open(bytes);
    assert.equal(plain(file, finish(file.dataPathOf({ layer: 0, offset: bytes.length - 2 }))), '7');
  });

  it('is absent for junk between MP3 frames, which has no row in Objects either', () => {
    const file = open(bytesOf(AUDIO, 'junk'.repeat(50), AUDIO));
    const junk = { layer: 0, offset: AUDIO.length + 9, length: 1 };
    assert.deepEqual([finish(file.dataPathOf(junk)), finish(file.locate('objects', junk))], [undefined, []]);
    assert.equal(finish(file.dataPathOf({ layer: 0, offset: AUDIO.length + 200 })), 'frames[8]');
  });

  it('is the first line of "at", whose JSON keeps the path of records', () => {
    assert.match(run(`at nrbf/game-save.dat ${GOLD}`).stdout, /^Players\[0\]\.Stats\["gold"\]\n +Record +KeyValuePair/);
    assert.equal(run(`at nrbf/game-save.dat ${GOLD} --json`).json()[0].path.at(-1), 'value');
  });
});
