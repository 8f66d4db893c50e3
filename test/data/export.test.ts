import assert from 'node:assert/strict';
import { Refusal } from '../../src/bytes/errors';
import { bytesOf, exported, fixture, fixtureNames, lines, open, parseExactly } from '../support/files';
import { INT32, NrbfWriter, onlyNulls, wordDictionary } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();

/** Numbers the objects in the order that they are met, so that two exports compare whatever their ids. */
function canonical(json: string): unknown {
  const numbers = new Map<unknown, number>();
  let objects = 0;
  const visit = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(visit);
    const { $id, $ref, ...members } = value as Record<string, unknown>;
    if ($ref) return { $ref: numbers.get($ref) };
    numbers.set($id, objects++);
    return Object.fromEntries(
      Object.keys(members)
        .sort()
        .map((key) => [key, visit(members[key])]),
    );
  };
  return visit(parseExactly(json));
}

describe('export', () => {
  for (const answers of fixtureNames('nrbf', /\.jsonl$/)) {
    it(`gives the live objects of ${answers}`, () => {
      // The reflection that wrote the answers took an array of byte-sized enums for a byte[]; values.bin shows the rule.
      const expected = lines(answers).map((line) => canonical(line.replace('"Kinds":"Acg="', '"Kinds":[1,200]')));
      assert.deepEqual(
        exported(open(answers.replace('.jsonl', '')))
          .split('\n')
          .map(canonical),
        expected,
      );
    });
  }

  it('gives what System.Text.Json gives for the collections and values of the current .NET', () => {
    assert.deepEqual(
      exported(open('dotnet/values.bin'))
        .split('\n')
        .map((line) => parseExactly(line)),
      lines('dotnet/values.bin.jsonl').map((line) => parseExactly(line)),
    );
  });

  it('is the same JSON when indented', () => {
    const file = open('nrbf/collections.bin');
    assert.deepEqual(JSON.parse(exported(file, {})), JSON.parse(exported(file)));
    assert.equal(
      exported(open('nrbf/class-a.bin'), {}),
      '{\n  "$type": "Demo.A",\n  "SomeString": "abc",\n  "SomeValue": 123\n}',
    );
  });

  it('exports one object', () => {
    const file = open('nrbf/two-items.bin');
    const { record } = file.tree('objects').rows('0/0')[1];
    assert.equal(exported(file, { compact: true, record }), '{"$type":"Demo.Item","Data":"2222222222"}');
  });

  it('marks a shared list, and keeps repeated and reserved names apart', () => {
    assert.equal(
      exported(open(stream().objectArray(1, 2).reference(2).reference(2).objectArray(2, 0).end())),
      '[{"$id":"1","$values":[]},{"$ref":"1"}]',
    );
    const members: [string, number][] = [
      ['a', INT32],
      ['a', INT32],
      ['$type', INT32],
      ['__proto__', INT32],
    ];
    assert.equal(
      exported(open(stream().systemClass(1, 'T', members).i32(1, 2, 3, 4).end())),
      '{"$type":"T","a":1,"a (2)":2,"$type (2)":3,"__proto__":4}',
    );
  });

  it('writes pairs where keys collide or start with $', () => {
    const table = (keys: (writer: NrbfWriter) => NrbfWriter) =>
      keys(
        stream()
          .systemClass(1, 'System.Collections.Hashtable', [
            ['Keys', 'object'],
            ['Values', 'object'],
          ])
          .reference(2)
          .reference(3)
          .objectArray(2, 2),
      )
        .objectArray(3, 2)
        .u8(13, 2)
        .end();
    assert.equal(
      exported(open(table((keys) => keys.string(4, '1').u8(8, INT32).i32(1)))),
      '[{"key":"1","value":null},{"key":1,"value":null}]',
    );
    assert.match(exported(open(table((keys) => keys.string(4, '$id').string(5, 'b')))), /^\[\{"key":"\$id"/);
  });

  it('falls back to plain members where a list is not what a list should be', () => {
    const list = stream()
      .systemClass(1, 'System.Collections.ArrayList', [
        ['_items', 'object'],
        ['_size', INT32],
      ])
      .reference(2)
      .i32(5)
      .objectArray(2, 0)
      .end();
    assert.equal(exported(open(list)), '{"$type":"System.Collections.ArrayList","_items":[],"_size":5}');
  });

  it('survives a linked list a million long', () => {
    const writer = stream().systemClass(1, 'N', [['Next', 'object']]);
    for (let id = 2; id <= 1e6; id++) writer.reference(id).sameClass(id, 1);
    assert.equal(exported(open(writer.u8(10).end())), `${'{"$type":"N","Next":'.repeat(1e6)}null${'}'.repeat(1e6)}`);
  });

  it('refuses absurd output, but not an array that is merely shared', () => {
    assert.throws(() => exported(open(onlyNulls(2 ** 31 - 1))), Refusal);
    assert.throws(
      () =>
        exported(
          open(
            stream()
              .u8(7)
              .i32(1)
              .u8(2)
              .i32(2, 2 ** 31 - 1, 0)
              .u8(0, INT32)
              .end(),
          ),
        ),
      Refusal,
    );
    const referring = () =>
      Array.from({ length: 3000 }).reduce((writer: NrbfWriter) => writer.reference(2), stream().objectArray(1, 3000));
    assert.throws(
      () => exported(open(referring().string(2, 'x'.repeat(100_000)).end())),
      /Refused: .* would become more than/,
    );
    assert.equal(
      JSON.parse(
        exported(open(bytesOf(referring().u8(15).i32(2, 25_000).u8(INT32).bytes(), new Uint8Array(100_000), [11]))),
      ).length,
      3000,
    );
  });

  it('marks what a damaged file lacks', () => {
    const entries = JSON.parse(exported(open(wordDictionary(new NrbfWriter(), 100).subarray(0, -300))));
    assert.match(entries.at(-1).$missing, /stops before \d+ more items/);
    assert.equal(entries[0].key, 0);
    assert.match(
      exported(open(fixture('nrbf/game-save.dat').subarray(0, 3200))),
      /"\$missing":"object \d+ is not in the stream"/,
    );
  });

  it('keeps every character of a text that is longer than one piece', () => {
    for (const lead of ['', 'a', 'ab', 'abc']) {
      const text = lead + '🎵'.repeat(300_000);
      assert.ok(
        JSON.parse(exported(open(new NrbfWriter().header().string(1, text).end()))) === text,
        `after "${lead}"`,
      );
    }
  });

  it('writes a member whose name is longer than its buffer', () => {
    const name = 'n'.repeat(70_000);
    assert.deepEqual(
      JSON.parse(
        exported(
          open(
            new NrbfWriter()
              .header()
              .systemClass(1, 'T', [[name, 8]])
              .i32(5)
              .end(),
          ),
        ),
      ),
      { $type: 'T', [name]: 5 },
    );
  });
});
