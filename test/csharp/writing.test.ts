import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { finish } from '../../src/bytes/task';
import { csharpOf } from '../../src/document/csharp-of';
import { loadReader, openAs, reader } from '../support/csharp';
import { bytesOf, fixture, messages, noise, open, plain, table } from '../support/files';
import { NrbfWriter, word } from '../support/nrbf-writer';

const written = (input: string | Buffer) => finish(csharpOf(open(input))).source;
const columnsIn = (source: string) =>
  [...source.split('class Row')[1].matchAll(/public (\w+) /g)].map(([, type]) => type).join(' ');

describe('a proposed layout', () => {
  before(loadReader);

  for (const [name, start, rows, columns] of table('csharp/rows/rows.tsv')) {
    it(`has the start, the count and the columns of ${name}`, () => {
      const source = written(`csharp/rows/${name}`)!;
      assert.match(source, new RegExp(`// ${rows} rows start at 0x0*${Number(start).toString(16).toUpperCase()}\\b`));
      assert.equal(columnsIn(source), columns);
      const file = openAs(fixture(`csharp/rows/${name}`), source);
      assert.deepEqual([messages(file), JSON.parse(plain(file)).Rows.length], [[], +rows]);
    });
  }

  it('is a guess for as long as its first line says so', () => {
    const [data, source] = [fixture('csharp/rows/rows-1.dat'), written('csharp/rows/rows-1.dat')!];
    assert.match(openAs(data, source).content.decoding!.guess!.reason, /ByteLens proposed/);
    assert.equal(openAs(data, source.replace(/.*\n/, '')).content.decoding!.guess, undefined);
  });

  it("reads Java's byte order and strings, and text of a fixed width", () => {
    const rows = Array.from({ length: 60 }, (_, i) => {
      const number = Buffer.alloc(12);
      number.writeInt32BE(1000 + i * 977);
      number.writeDoubleBE(i * 1.5 + 0.25, 4);
      return bytesOf([0, word(i).length], word(i), number);
    });
    const java = bytesOf([0, 0, 0, 60], ...rows);
    assert.deepEqual(Object.values(JSON.parse(plain(openAs(java, written(java)!))).Rows[2]), [word(2), 2954, 3.25]);
    const padded = bytesOf(
      ...Array.from({ length: 60 }, (_, i) =>
        bytesOf(word(i).padEnd(16, '\0'), new NrbfWriter().i32(70_000 + i * 977).bytes()),
      ),
    );
    assert.deepEqual(Object.values(JSON.parse(plain(openAs(padded, written(padded)!))).Rows[2]), [word(2), 71_954]);
  });

  it('keeps text from the file inside its comment', () => {
    const writer = new NrbfWriter().i32(40);
    for (let i = 0; i < 40; i++) writer.text(`${word(i)}\n} class Out {\u2028`).i32(i * 1000);
    const { types, brokenLines } = reader.read('A.cs', written(writer.bytes())!.replace(/\u2028/g, '\n'));
    assert.deepEqual([types.map(({ name }) => name), brokenLines], [['Data', 'Row'], []]);
  });

  it('says that a file is cut short of its count', () => {
    const writer = new NrbfWriter().i32(50);
    for (let i = 0; i < 50; i++)
      writer
        .i32(i)
        .text(word(i))
        .i32(70_000 + i * 977);
    const source = written(writer.bytes().subarray(0, 500))!;
    assert.match(source, /rows start at 0x04, of the 50 that the number at 0x00 promises/);
    assert.equal(columnsIn(source), 'int string int');
    assert.ok(
      source.includes(`// "${word(0)}", "${word(1)}", "${word(2)}"`) && source.includes('// 70000, 70977, 71954'),
    );
  });

  it('is not made for noise', () => {
    for (let seed = 1; seed <= 5; seed++) assert.equal(written(noise(3000 * seed, seed)), undefined);
  });
});

describe("a stream's classes", () => {
  before(loadReader);

  it('are those that the compiler took, and that loaded each value of the export', () => {
    const checked = table('csharp/classes.tsv');
    assert.ok(checked.length >= 20);
    for (const [name, hash] of checked)
      assert.equal(
        createHash('sha256').update(written(name)!).digest('hex').slice(0, 16),
        hash,
        `${name}: run test/writers/csharp/write.sh`,
      );
  });

  it('have the names and types of the stream', () => {
    const source = written('nrbf/game-save.dat')!;
    for (const line of [
      'namespace Demo',
      'public List<Player> Players { get; set; }',
      'public Dictionary<string, int> Stats',
      'public enum Rarity : byte',
    ])
      assert.ok(source.includes(line), line);
  });

  it('load a chain of any length', () => {
    const writer = new NrbfWriter().header().systemClass(1, 'Link', [['Next', 'Link']]);
    for (let id = 2; id < 1500; id++) writer.reference(id).sameClass(id, 1);
    assert.match(written(writer.u8(10).end())!, /large stack[^]*MaxDepth = int\.MaxValue/);
  });

  it('let no name break out', () => {
    const source = written('csharp/odd-names.bin')!;
    assert.doesNotMatch(source, /[^\n -~]/);
    const { types, brokenLines } = reader.read('A.cs', source);
    assert.deepEqual([...brokenLines, ...types.flatMap((type) => type.brokenLines)], []);
    assert.deepEqual(types.map(({ members }) => members.length).sort(), [0, 1, 12]);
  });

  it('share one interface between places that hold the same classes, and only those', () => {
    const writer = new NrbfWriter().header().systemClass(1, 'Root', [
      ['a', 'object'],
      ['b', 'object'],
      ['c', 'object'],
    ]);
    writer.reference(2).reference(3).reference(4);
    [
      [5, 6],
      [6, 5],
      [5, 7],
    ].forEach((ids, i) =>
      writer
        .objectArray(2 + i, 2)
        .reference(ids[0])
        .reference(ids[1]),
    );
    ['Cat', 'Dog', 'Eel'].forEach((name, i) => writer.systemClass(5 + i, name, [[name.toLowerCase(), 8]]).i32(i));
    const [a, b, c] = [...written(writer.end())!.matchAll(/public List<(\w+)> /g)].map(([, type]) => type);
    assert.deepEqual([a === b, a === c], [true, false]);
  });
});
