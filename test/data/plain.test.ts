import assert from 'node:assert/strict';
import { Refusal } from '../../src/bytes/errors';
import { finish } from '../../src/bytes/task';
import { resolvePath } from '../../src/data/path';
import { wholeTypeName } from '../../src/dotnet/type-names';
import { itHoldsCases } from '../support/cases';
import { exported, facts, lines, messages, open, parseExactly, plain, rowAt, table } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();
const untyped = (json: string) => parseExactly(json, (key, value) => (key === '$type' ? undefined : value));

describe('plain data', () => {
  itHoldsCases('data');

  for (const runtime of ['net', 'mono', 'more-net', 'more-mono']) {
    it(`is what the live objects of the known types held on ${runtime}`, () => {
      const file = open(`known/${runtime}.bin`);
      assert.ok(finish(file.checkData()));
      assert.deepEqual(messages(file), []);
      assert.deepEqual(plain(file).split('\n').map(untyped), lines(`known/${runtime}.jsonl`).map(untyped));
    });
  }

  it('knows the member names of .NET Framework', () => {
    const address = (family: number) =>
      stream()
        .systemClass(1, 'System.Net.IPAddress', [
          ['m_Address', 9],
          ['m_Family', 'System.Net.Sockets.AddressFamily'],
          ['m_Numbers', 'object'],
          ['m_ScopeId', 9],
        ])
        .u8(192, 0, 2, 1, 0, 0, 0, 0)
        .systemClass(-2, 'System.Net.Sockets.AddressFamily', [['value__', INT32]])
        .i32(family)
        .reference(3)
        .i32(0, 0)
        .u8(15)
        .i32(3, 8)
        .u8(14)
        .i32(0, 0, 0, 1 << 16)
        .end();
    assert.deepEqual([plain(open(address(2))), plain(open(address(23)))], ['"192.0.2.1"', '"::1"']);
    assert.equal(
      plain(
        open(
          stream()
            .systemClass(1, 'Bag', [['CollectionBase+list', 'object']])
            .reference(2)
            .objectArray(2, 1)
            .string(3, 'a')
            .end(),
        ),
      ),
      '["a"]',
    );
  });

  it('keeps both of two fields that share a name, in every object', () => {
    const members: [string, number][] = [
      ['hp', INT32],
      ['Base+hp', INT32],
    ];
    const pair = (last: number) =>
      stream()
        .objectArray(1, 2)
        .reference(2)
        .reference(3)
        .systemClass(2, 'D', members)
        .i32(1, 1)
        .sameClass(3, 2)
        .i32(2, last)
        .end();
    assert.deepEqual(untyped(plain(open(pair(2)))), untyped('[{"hp":1},{"hp":2}]'));
    assert.deepEqual(untyped(plain(open(pair(3)))), untyped('[{"hp":1,"Base+hp":1},{"hp":2,"Base+hp":3}]'));
  });

  it('has the raw members one step away', () => {
    assert.equal(plain(open('data/color.bin'), '[0].$raw.knownColor'), '156');
    const table = open('data/datatable-binary.bin');
    assert.equal(table.tree('objects').rows('0/0').at(-1)!.name, 'Raw members');
    assert.match(rowAt(table, 'root').value, /^3 items .*, without 1 deleted row$/);
    assert.match(rowAt(open('data/datatable-xml.bin'), 'root').value, /without 1 deleted row$/);
  });

  it('copies a shared object, and gives one on a cycle as its path', () => {
    assert.equal(
      plain(open('nrbf/one-shared-item.bin')),
      '{"Item1":{"Data":"0000000000"},"Item2":{"Data":"0000000000"}}',
    );
    // Array 2 is shared and on no cycle; array 3 holds itself.
    const nested = stream()
      .objectArray(1, 2)
      .reference(2)
      .reference(2)
      .objectArray(2, 1)
      .reference(3)
      .objectArray(3, 1)
      .reference(3)
      .end();
    assert.equal(plain(open(nested)), '[[[{"$ref":"root[0][0]"}]],[{"$ref":"root[0][0]"}]]');
    const [player] = JSON.parse(plain(open('nrbf/game-save.dat'))).Players;
    assert.deepEqual([player.Bag[0].Owner, player.Friend], [{ $ref: 'root.Players[0]' }, { $ref: 'root.Players[3]' }]);
  });

  it('refuses copies that double forty times, before it writes anything', () => {
    const writer = stream();
    for (let id = 1; id <= 40; id++)
      writer
        .objectArray(id, 2)
        .reference(id + 1)
        .reference(id + 1);
    const file = open(writer.objectArray(41, 0).end());
    assert.throws(() => finish(file.export({ form: 'plain' }, assert.fail)), Refusal);
  });

  it('names the class of every value of a member that holds several', () => {
    const kennel = (second: string) =>
      stream()
        .classArray(1, 2, 'Pen')
        .reference(2)
        .reference(3)
        .systemClass(2, 'Pen', [['Pet', 'Dog']])
        .reference(4)
        .sameClass(3, 2)
        .reference(5)
        .systemClass(4, 'Dog', [])
        .systemClass(5, second, [])
        .end();
    assert.equal(plain(open(kennel('Dog'))), '[{"Pet":{}},{"Pet":{}}]');
    assert.equal(plain(open(kennel('Cat'))), '[{"Pet":{"$type":"Dog"}},{"Pet":{"$type":"Cat"}}]');
  });

  it("names the parts of a remote call's array", () => {
    assert.deepEqual(JSON.parse(plain(open('edges/method-call-array.bin'))).Args, [[1, 2]]);
    assert.equal(plain(open('edges/method-return-array.bin')), '{"ReturnValue":[3,4]}');
  });

  it('joins a type name that was split at its first comma, with or without its own library', () => {
    for (const rest of ['mscorlib]]', 'mscorlib]], mscorlib, Version=4.0.0.0'])
      assert.equal(wholeTypeName('L`1[[T', rest), 'L`1[[T, mscorlib]]');
    assert.equal(wholeTypeName('L`1[[T, A]]', 'B'), 'L`1[[T, A]]');
  });

  it('reads a Decimal as .NET does', () => {
    for (const [spelled, value] of table('known/decimals.tsv')) {
      const file = open(stream().u8(15).i32(1, 1).u8(5).text(spelled).end());
      assert.equal(messages(file).length > 0 ? 'refused' : exported(file).slice(1, -1), value, spelled);
    }
  });

  it('takes a repeated id for the last string before the reference, as .NET does', () => {
    assert.equal(
      exported(open(stream().objectArray(1, 4).string(2, 'a').reference(2).string(2, 'b').reference(2).end())),
      '["a","a","b","b"]',
    );
  });

  it('has the tags and frames of an MP3, and the strings of a file of them', () => {
    const song = open('mp3/song.mp3');
    const { tags, frames } = JSON.parse(exported(song));
    assert.deepEqual(
      [tags['ID3v2.3'].Title, frames.length, frames[0].offset],
      [facts(song).title, facts(song).audioFrames, facts(song).firstAudioFrameOffset],
    );
    const texts = (rows: { text: string }[]) => rows.map(({ text }) => text);
    assert.deepEqual(
      texts(JSON.parse(plain(open('strings/bstr.dat')))),
      texts(lines('strings/bstr.dat.jsonl').map((line) => JSON.parse(line))),
    );
  });
});

describe('a path', () => {
  const save = open('nrbf/game-save.dat');

  it('leads to the value of every row that gives it', () => {
    for (const name of [
      'nrbf/collections.bin',
      'nrbf/arrays.bin',
      'known/form.resx',
      'known/mono.bin',
      'edges/lb.bin',
      'mp3/song.mp3',
    ]) {
      const file = open(name);
      for (const [, rows] of file.tree('objects').expansion('', 3000).opened) {
        for (const { path, offset, link, kind } of rows)
          if (kind !== 'range')
            assert.equal(finish(resolvePath(file.data!.plain.root, path!)).offset, link?.offset ?? offset, path);
      }
    }
  });

  it('may leave out the root, and the quotes of a key', () => {
    for (const path of ['root.Players[0].Stats["gold"]', 'Players[0].Stats.gold', ' .Players[ 0 ].Stats[gold]'])
      assert.equal(plain(save, path), '1746');
    assert.equal(plain(open('data/named.resx'), 'kettle48z.Item.Count'), '3380');
    assert.equal(
      exported(save, { compact: true, path: 'Players[0].Position' }),
      '{"$type":"Demo.Vec","X":45.625,"Y":0.3,"Z":34}',
    );
  });

  it('says where it fails, and what is there', () => {
    assert.throws(
      () => plain(save, 'Players[12].Name'),
      /^Error: root.Players has no \[12\]. It has 12 items, from \[0\] to \[11\].$/,
    );
    assert.throws(
      () => plain(save, 'Players[0].Nmae'),
      /root.Players\[0\] has no Nmae. Its members are Name, Position/,
    );
    assert.throws(() => plain(save, 'Version.X'), /root.Version has no X. It is 3./);
    assert.throws(() => plain(save, 'Players[0'), /cannot be read from "\[0" on/);
  });

  it('offers raw members only where it has left some out', () => {
    const hasRaw = (name: string) => open(name).data!.plain.root.raw !== undefined;
    assert.deepEqual(['nrbf/class-a.bin', 'data/inherited.bin', 'data/subclass-own-field.bin'].map(hasRaw), [
      false,
      true,
      true,
    ]);
  });

  it('copies a shared object beside a cycle, and lists a resource that is a stream once', () => {
    const writer = new NrbfWriter().header().objectArray(1, 3).reference(2).reference(3).reference(3);
    writer.objectArray(2, 2).reference(4).reference(3).objectArray(4, 1).reference(2).objectArray(3, 0);
    assert.deepEqual(JSON.parse(plain(open(writer.end()))), [[[{ $ref: 'root[0]' }], []], [], []]);
    for (const name of ['known/form.resx', 'known/form.resources'])
      assert.deepEqual(
        Object.keys(JSON.parse(plain(open(name)))).filter((key) => / \(\d\)$/.test(key)),
        [],
      );
  });
});
