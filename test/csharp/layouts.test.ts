import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { finish } from '../../src/bytes/task';
import { loadReader, openAs } from '../support/csharp';
import {
  asText,
  bytesOf,
  fixture,
  hits,
  messages,
  nodeNamed,
  parseExactly,
  plain,
  rawBytes,
  rowAt,
  sizeOf,
} from '../support/files';
import { assertTiles, exercise } from '../support/invariants';
import { NrbfWriter, word } from '../support/nrbf-writer';

const LAYOUTS = fixture('csharp/Layouts.cs').toString();
const SAVE = fixture('csharp/Save.dat');
const ROWS = 'class Table { List<Row> Rows; }\nrecord Row(\nstring Name,\nint Stock,\nbool Active);';

function rows(count: number, declared = count): Buffer {
  const writer = new NrbfWriter().i32(declared);
  for (let i = 0; i < count; i++)
    writer
      .text(word(i))
      .i32(i)
      .u8(i % 2);
  return writer.bytes();
}

describe('a layout', () => {
  before(loadReader);

  for (const root of ['Save', 'Foreign']) {
    it(`reads ${root} as the object that was written`, () => {
      const file = openAs(fixture(`csharp/${root}.dat`), LAYOUTS, root);
      assert.deepEqual(parseExactly(plain(file)), parseExactly(fixture(`csharp/${root}.dat.json`).toString()));
      assert.deepEqual(messages(file), []);
      exercise(file);
    });
  }

  it('serves records, tooltips, find, raw bytes and compare, inside a wrapper too', () => {
    const file = openAs(gzipSync(SAVE), LAYOUTS);
    const { offset } = nodeNamed(file, 'Mood');
    const { path, value, meaning } = file.byteTooltip(1, offset)!;
    assert.deepEqual([path, value, meaning], [['Save', 'Mood'], '-3', 'Declared at A.cs:12']);
    assert.match(rowAt(file, 'Bag[1].Marks').value, /^5\b.*Cursed \| Lost/);
    assert.deepEqual(
      hits(file, { find: 'Fang', mode: 'values' }).map(({ label }) => label),
      ['Pet'],
    );
    assert.equal(rawBytes(file, 'Magic').toString(), 'SAVE');
    const [before, after] = [SAVE, bytesOf(SAVE.subarray(0, offset), [9], SAVE.subarray(offset + 1))].map((data) =>
      asText(openAs(data, LAYOUTS)).split('\n'),
    );
    assert.deepEqual(
      after.filter((line, i) => line !== before[i]).map((line) => line.trim()),
      ['Mood = 9'],
    );
  });

  it('finds any row of a long list, in any order', () => {
    const file = openAs(rows(5000), ROWS);
    for (const i of [4999, 0, 2500, 2499, 77, 4998]) {
      assert.deepEqual(JSON.parse(plain(file, `Rows[${i}]`)), { Name: word(i), Stock: i, Active: i % 2 === 1 });
      const { offset } = rowAt(file, `Rows[${i}].Stock`);
      assert.deepEqual(
        file.nodesAt(0, offset + 3).map(({ name }) => name),
        ['Table', 'Rows', `[${i}]`, 'Stock'],
      );
      assert.equal(
        finish(file.locate('objects', { layer: 0, offset, length: 1 })).at(-1),
        rowAt(file, `Rows[${i}].Stock`).key,
      );
    }
    assertTiles(file);
  });

  it('shows all that was read where it stops, and names the offset, the member and its line', () => {
    const data = rows(300).subarray(0, -3);
    const file = openAs(data, ROWS);
    assert.deepEqual(messages(file), [
      `error ${data.length - 2}: root.Rows[299].Stock (A.cs:4): Cut short: it needs 4 bytes, and only 2 are left.`,
    ]);
    const missing = { $missing: 'the layout stops before it' };
    assert.deepEqual(JSON.parse(plain(file)).Rows.at(-1), { Name: word(299), Stock: missing, Active: missing });
    exercise(file);
  });

  it('keeps each whole row, wherever the data is cut', () => {
    const source = 'class A { List<Row> Rows; } record Row(string Name, P? At); record struct P(int X);';
    const writer = new NrbfWriter().i32(150);
    const ends = Array.from({ length: 150 }, (_, i) => writer.text(word(i)).u8(1).i32(i).length);
    for (let length = 1000; length < 1100; length++) {
      const file = openAs(writer.bytes().subarray(0, length), source);
      const last = ends.findLastIndex((end) => end <= length);
      assert.deepEqual(JSON.parse(plain(file, `Rows[${last}]`)), { Name: word(last), At: { X: last } }, `at ${length}`);
      assertTiles(file);
    }
  });

  it('leaves the rest as a gap, which a comparison notices', () => {
    const [first, second] = [1, 2].map((byte) => openAs(bytesOf(rows(2), [byte, 0]), ROWS));
    assert.deepEqual(messages(first), [`warning ${rows(2).length}: 2 bytes are left over after Table.`]);
    assert.equal(nodeNamed(first, 'Left over').length, 2);
    assert.notEqual(asText(first), asText(second));
  });

  it('checks a count against the bytes left, and keeps the rows that are there', () => {
    const file = openAs(rows(3, 2e9), ROWS);
    assert.match(
      messages(file)[0],
      /^error 0: root\.Rows \(A\.cs:1\): Its count is 2,000,000,000, and each item takes at least 6 bytes/,
    );
    assert.equal(JSON.parse(plain(file)).Rows.length, 4);
    assert.match(messages(openAs(rows(3, -1), ROWS))[0], /count is negative: -1/);
  });

  const FAULTS: [members: string, data: number[], problem: RegExp][] = [
    ['bool a;', [2], /^warning 0: root\.a .* A bool is 2 here/],
    ['int? a;', [7, 0, 0, 0, 0], /^warning 0: .* A bool is 7/],
    ['string a;', [2, 0xc3, 0x28], /^warning 0: .* not UTF-8/],
    ['[Form("bstr")] string a;', [0, 0, 0, 0, 1, 0], /^warning 4: .* No zero follows/],
    ['DateTime a;', [0, 0, 0, 0, 0, 0, 0, 0x3f], /^error 0: .* no DateTime/],
    ['decimal a;', [...Array(14).fill(0), 29, 0], /^error 0: .* no decimal/],
    ['char a;', [0x80], /^error 0: .* no char in UTF-8/],
    ['[Count(2)] char[] a;', [0xf0, 0x9f, 0x98, 0x80], /takes two chars\. Declare .* as a string/],
    ['byte a; [If(nameof(a), 2)] byte b;', [1, 1], /^error 1: .* To compare, write/],
    ['byte a; [If(nameof(a) >= 2)] byte b;', [1, 1], /^error 1: .* To compare, write/],
    ['byte a; [If(nameof(a), Is = Lost.Two)] byte b;', [1, 1], /Is needs a constant/],
    ['[Count(1, 2)] byte[] a;', [0], /takes one argument/],
    ['[ToEnd(2)] byte[] a;', [0], /takes no argument/],
    ['byte a; [If(nameof(a)), If(nameof(a))] byte b;', [1, 1], /stands twice/],
    ['[BigEndian(K.No)] short a;', [0, 1], /takes true, false or nothing/],
    ['fixed byte a[Lost.Size];', [0], /fixed buffer cannot be worked out/],
    ['[Cuont(1)] byte a;', [0], /^warning 0: A\.cs:1 has \[Cuont\], which is ignored/],
    ['[FieldOffset(4)] byte a;', [0], /has \[FieldOffset\], which is ignored/],
    ['[SevenBit] int a;', [255, 255, 255, 255, 16], /^error 0: .* more than 32 bits/],
    ['[ZeroTerminated] string a;', [65], /^error 0: .* No zero ends/],
    ['byte a;\nLost b;', [1, 2], /^error 1: root\.b \(A\.cs:2\): A\.cs:2 names Lost, which is not in the source/],
    ['byte a;\nint b c;', [1, 2], /^error 1: root \(A\.cs:2\): This line is not valid C#/],
    ['[Count(nameof(b))] int[] a; byte b;', [0], /no such member is read before this one/],
    ['string s; [If(nameof(s))] int a;', [0, 0], /neither an integer nor a bool/],
    ['System.Half h; [Count(nameof(h))] byte[] a;', [0, 0], /neither an integer nor a bool/],
    ['[Count(2)] int a;', [0], /int has no count or length/],
    ['[Count(2), ToEnd] int[] a;', [0], /cannot both say/],
    ['[Encoding("klingon")] string a;', [0], /none of the encodings/],
    ['int[,] a;', [0], /Use an array of arrays/],
    ['object a;', [0], /no way to write object/],
    ['A again;', [0], /A contains itself, and no byte is read in between/],
    ['List<E> all; class E { }', [255, 255, 255, 127], /It takes no bytes, like more than 10,000 values/],
    ['[ToEnd] E[] all; class E { [Count(0)] int[] none; }', [1], /It takes no bytes/],
  ];
  for (const [members, data, problem] of FAULTS) {
    it(`has a problem for ${members.replace('\n', ' ')}`, () => {
      const file = openAs(Buffer.from(data), `class A { ${members} }`);
      assert.match(messages(file).join('\n'), problem);
      exercise(file);
    });
  }

  it('follows a chain of any depth up to its limit, on no call stack', () => {
    const chain = (links: number) => openAs(bytesOf(Buffer.alloc(links, 1), [0]), 'class Link { Link? Next; }');
    const long = chain(30_000);
    assert.equal(plain(long), `${'{"Next":'.repeat(30_001)}null${'}'.repeat(30_001)}`);
    assert.equal(long.nodesAt(0, 30_000).length, 2 * 30_000 + 2);
    assert.deepEqual(hits(long, { find: 'absent', mode: 'values' }), []);
    assert.match(messages(chain(100_001))[0], /root….*nested more than 100,000 deep/);
  });

  it('has a size report, with the heap of the declared types', () => {
    const { categories, members, heap } = sizeOf(openAs(bytesOf(rows(5), [0]), ROWS));
    const letters = [0, 1, 2, 3, 4].map((i) => word(i).length);
    const text = letters.reduce((sum, length) => sum + length);
    assert.deepEqual([categories.payload, categories.framing, categories.other], [text + 5 * 5, 4 + 5, 1]);
    assert.equal(members.find(({ name }) => name === 'Row.Name')?.bytes, text + 5);
    // The table, the list with room for 8, the rows, and the strings.
    assert.equal(
      heap?.bytes,
      24 + (32 + 24 + 64) + 5 * 32 + letters.reduce((sum, length) => sum + Math.ceil((22 + 2 * length) / 8) * 8, 0),
    );
  });

  it('lists the attributes that mean nothing to it', () => {
    const file = openAs(Buffer.of(1), '[Serializable] class A { [SerializeField] byte a; }');
    assert.deepEqual(
      [file.content.decoding?.summary().at(-1), messages(file)],
      [['Ignored attributes', 'SerializeField'], []],
    );
  });

  it('reads a member only in some versions', () => {
    const source = `class A { byte v; [If(nameof(v), AtLeast = 2)] byte added; [If(nameof(v), AtMost = 2)] byte dropped;
      const int Odd = 0; [If(nameof(v), Is = Odd)] byte once; }`;
    assert.deepEqual(
      [
        [0, 7, 8],
        [1, 7],
        [2, 7, 8],
        [3, 7],
      ].map((data) => Object.values(JSON.parse(plain(openAs(Buffer.from(data), source))))),
      [
        [0, null, 7, 8],
        [1, null, 7, null],
        [2, 7, 8, null],
        [3, 7, null, null],
      ],
    );
  });

  it('reads a Half as .NET prints it', () => {
    const data = Buffer.from(Uint16Array.of(0x2e66, 0xc248, 0x7bff, 1, 0x400, 0x8000, 0xfc00, 0x7e00).buffer);
    assert.equal(
      plain(openAs(data, 'class A { [ToEnd] System.Half[] a; }'), 'a'),
      '[0.1,-3.14,65500,6e-8,0.00006104,-0,"-Infinity","NaN"]',
    );
  });

  it('counts a struct and a fixed buffer inside their holder', () => {
    const source = 'class A { P p; unsafe fixed byte b[8]; } struct P { int x, y; }';
    assert.equal(sizeOf(openAs(Buffer.alloc(16), source)).heap?.bytes, 16 + 8 + 8);
  });
});
