import assert from 'node:assert/strict';
import { zipSync } from 'fflate';
import { bytesOf, exported, facts, fixture, innermost, messages, nodes, open, streamNames } from '../support/files';
import { assertTiles } from '../support/invariants';

const small = fixture('nrbf/class-a.bin');
const save = fixture('nrbf/game-save.dat');
const [SMALL, SAVE] = [small, save].map((data) => exported(open(data)));
const container = (name: string) => fixture(`containers/${name}`);
const SAVES = ['saves/a.bin', 'saves/packed.dat', 'saves/text.txt'];

function streams(data: Buffer) {
  const file = open(data);
  assertTiles(file);
  const documents = exported(file).split('\n');
  return Object.fromEntries(streamNames(file).map((name, i) => [name, documents[i]]));
}

describe('ZIP archives', () => {
  const expected = Object.fromEntries(SAVES.map((name) => [name, SMALL]));
  for (const name of ['deflated', 'stored', 'zip64', 'streamed']) {
    it(`names the streams in ${name}.zip`, () => {
      assert.deepEqual(streams(container(`${name}.zip`)), expected);
      assert.deepEqual(messages(open(container(`${name}.zip`))), []);
    });
  }

  it('reads one that has lost its directory from the front', () => {
    for (const data of [container('deflated.zip'), container('streamed.zip')]) {
      const cut = data.subarray(0, data.indexOf('PK\x01\x02') + 10);
      assert.deepEqual(streams(cut), expected);
      assert.match(messages(open(cut))[0], /^error .*directory is missing/);
    }
  });

  it("checks each entry's CRC", () => {
    const data = container('stored.zip');
    data[data.indexOf('abc')] ^= 1;
    assert.match(messages(open(data))[0], /^error .*The CRC-32 of saves\/a.bin/);
  });

  it('reports damage that hides an entry', () => {
    const [entry, directory] = [container('stored.zip'), container('stored.zip')];
    entry[entry.indexOf(small) + 9] ^= 1;
    entry[entry.indexOf(small) + 22] ^= 1;
    directory[directory.lastIndexOf('PK\x01\x02') + 2] = 9;
    assert.match(messages(open(entry))[0], /^error .*The CRC-32 of saves\/a.bin/);
    assert.match(messages(open(directory))[0], /^error .*The directory is damaged/);
  });

  it('says which entries it cannot read', () => {
    assert.match(
      messages(open(container('with-bzip2.zip')))[0],
      /game-save.dat is left out, since it is compressed with bzip2/,
    );
    assert.equal(nodes(open(container('encrypted.zip')))[1].shown, 'it is encrypted');
  });

  it('lists a healthy one with no streams, and has no problem with it', () => {
    const file = open(container('no-streams.zip'));
    assert.deepEqual([file.content.decoding?.title, messages(file)], ['ZIP archive', []]);
    assert.deepEqual(
      nodes(file).flatMap((node) => ((node.content ?? node.decoded) ? node.name : [])),
      ['readme.txt', 'LICENSE'],
    );
  });

  it('opens an only entry whatever it holds', () => {
    const data = fixture('strings/binarywriter-utf8.dat');
    assert.deepEqual(innermost(open(zipSync({ 'a.dat': data }))), data);
    assert.equal(facts(open(zipSync({ 'a.mp3': fixture('mp3/mpeg25-bare.mp3') }))).audioFrames, 8);
  });

  it('refuses entries that share their bytes', () => {
    const data = Buffer.from(zipSync({ a: save }, { level: 0 }));
    const [directory, end] = [data.indexOf('PK\x01\x02'), data.indexOf('PK\x05\x06')];
    const bomb = bytesOf(
      data.subarray(0, directory),
      ...new Array(50).fill(data.subarray(directory, end)),
      data.subarray(end),
    );
    const file = open(bomb);
    assert.equal(facts(file).streams, 1);
    assert.match(messages(file)[0], /^error .*claim more bytes than the archive has/);
  });
});

describe('compound files', () => {
  it('says when the directory is not where the header puts it', () => {
    const data = fixture('containers/storages.suo');
    data.writeInt32LE(-2, 48);
    assert.match(messages(open(data)).join(), /48: .*The directory is not where/);
  });

  it('follows large and small sectors, through storages', () => {
    const expected = { 'game-save.dat': SAVE, ...Object.fromEntries(SAVES.map((name) => [name, SMALL])) };
    assert.deepEqual(streams(container('storages.suo')), expected);
  });

  it('reports a stream that the directory has lost', () => {
    const data = container('storages.suo');
    data[data.indexOf('a.bin', 0, 'utf16le') + 66] = 0;
    assert.match(messages(open(data))[0], /lists saves\/a.bin, which is neither a stream nor a storage/);
  });

  it('stops at a chain that loops', () => {
    const data = container('storages.suo');
    const table = 512 * (data.readUInt32LE(76) + 1);
    const first = data.indexOf(save.subarray(0, 500)) / 512 - 1;
    data.writeUInt32LE(first, table + 4 * (first + 2));
    assert.match(messages(open(data))[0], /^error .*game-save.dat needs 10,219 bytes, and its sectors hold 1,536/);
  });
});

describe('SQLite databases', () => {
  it('follows the pages of each value, and names it by table, row and column', () => {
    assert.deepEqual(streams(container('pages.db')), {
      'my saves[7].the data': SAVE,
      'my saves[200].the data': SMALL,
      'my saves[300].the data': SMALL,
      'cache[row 1].value': SMALL,
    });
  });

  it('stops where a page is missing, and yields nothing from other pages', () => {
    const data = container('pages.db');
    const page = Math.floor(data.indexOf(save.subarray(5000, 5020)) / 512);
    data.writeUInt32BE(9999, page * 512);
    const file = open(data);
    assert.match(messages(file).join('\n'), /page 9,999, which the file does not have/);
    const { bytes } = file.content.layers[1];
    const read = Buffer.from(bytes.slice(0, bytes.length));
    const length = read.indexOf(Buffer.from([0x1f, 0x8b, 8]), 5000);
    assert.deepEqual(read.subarray(0, length), save.subarray(0, length));
  });

  it('reads no stream out of free pages or a log', () => {
    const deleted = container('deleted.db');
    assert.ok(deleted.includes(small));
    assert.deepEqual([open(deleted).content.decoding?.title, messages(open(deleted))], ['SQLite database', []]);
    const log = open(bytesOf([0x37, 0x7f, 0x06, 0x82], new Uint8Array(52), small)).content.decoding!;
    assert.match(log.summary()[0][1], /write-ahead log.*Open the database/);
  });
});
