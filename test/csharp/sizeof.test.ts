import assert from 'node:assert/strict';
import { runtimeNamed } from '../../src/dotnet/heap/runtimes';
import { type Assumptions, USUAL_ASSUMPTIONS } from '../../src/size/of-type/sample';
import { reportOnType } from '../../src/size/of-type/type-report';
import { loadReader, reader, sourcesOf } from '../support/csharp';
import { fixture, table } from '../support/files';

const TYPES = fixture('csharp/Types.cs').toString();

function sizeOf(type: string, given: Partial<Assumptions> = {}, source = TYPES, runtime?: string) {
  return reportOnType(
    { sources: sourcesOf(source), type: reader.typeNamed(type) },
    { ...USUAL_ASSUMPTIONS, ...given },
    runtimeNamed(runtime),
  );
}

const near = (got: number, wanted: number, share: number) =>
  assert.ok(Math.abs(got - wanted) <= Math.max(5, share * wanted), `${got} for ${wanted}`);

describe('the size of a type', () => {
  before(loadReader);

  for (const runtime of ['net', 'mono']) {
    for (const [type, count, items, length, heap, file] of table(`csharp/sizes.${runtime}.tsv`)) {
      it(`is what ${runtime} measures for ${count} of ${type} with ${items}`, () => {
        const report = sizeOf(type, { count: +count, items: +items, length: +length }, TYPES, `${runtime}-x64`);
        if (type.startsWith('Concurrent')) assert.match(report.heap.caveats[0].message, /buckets and locks/);
        near(report.heap.bytes, +heap, type.startsWith('Concurrent') ? 0.2 : 0.01);
        if (file) near(report.fileBytes, +file, 0.025);
      });
    }
  }

  it('has the steps and the limits of a dictionary', () => {
    const report = sizeOf('Dictionary<int, string>', { count: 6e6, length: 8 });
    near(report.heap.bytes, 575_970_640, 1e-6);
    assert.match(report.steps[0], /next grows at item 11,998,950, to room for 23,997,907/);
    // The count at which .NET Framework is known to throw OutOfMemoryException.
    const tooMany = sizeOf('Dictionary<int, string>', { count: 1e9 }, '', 'netfx48-x64');
    assert.match(
      tooMany.heap.warnings[0],
      /cannot hold 1,000,000,000 items: it stops at 47,995,853 items, since no array may be over 2 GB/,
    );
    assert.match(sizeOf('HashSet<byte>', { count: 300 }).heap.warnings[0], /stops at 256 items/);
  });

  it('promises what the changed source then gives', () => {
    const source = (kind: string, text: string) => `[Serializable] ${kind} Item { int id; ${text} }`;
    const many = { count: 5000 };
    const before = sizeOf('List<Item>', many, source('class', 'string name;'));
    const saving = (id: string) =>
      before.advice.filter((one) => one.id === id).map(({ fileBytes, heapBytes }) => [fileBytes, heapBytes])[0];
    const less = ({ fileBytes, heap }: typeof before, extra = 0) => [
      before.fileBytes - fileBytes - extra,
      before.heap.bytes - heap.bytes - extra,
    ];
    assert.deepEqual(saving('structs'), less(sizeOf('List<Item>', many, source('struct', 'string name;'))));
    assert.deepEqual(
      saving('pool-strings'),
      less(sizeOf('List<Item>', many, source('class', 'int nameOffset, nameLength;')), 50_000),
    );
    assert.equal(saving('trim-capacity')[1], (8192 - 5000) * 8);
    const sorted = sizeOf('Dictionary<int, long>', { count: 1000 }).advice.find(({ id }) => id === 'sorted-arrays');
    assert.equal(sorted?.heapBytes, 80 + (24 + 1931 * 4 + 4) + (24 + 1931 * 24) - (64 + 24 + 4000 + 24 + 8000));
  });

  it('offers no struct for a key, a base class or a type that holds itself', () => {
    for (const [type, source] of [
      ['HashSet<A>', 'class A { int a; }'],
      ['A[]', 'class A { int a; } class B : A { }'],
      ['A[]', 'class A { A next; }'],
    ])
      assert.ok(!sizeOf(type, { count: 1000 }, source).advice.some(({ id }) => id === 'structs'), source);
  });

  it('names a type that it cannot find, with file and line', () => {
    const report = sizeOf(
      'A',
      {},
      'class A : Gone {\n int a;\n List<Lost> lost;\n IShape shape; }\ninterface IShape { }',
    );
    assert.deepEqual(
      report.heap.caveats.map(({ message }) => message.slice(0, 22)),
      ['A.cs:1 names Gone, whi', 'A.cs:3 names Lost, whi', 'The source does not sa'],
    );
    assert.match(report.headline, /takes at least 72 bytes/);
    assert.throws(() => sizeOf('Nothing'), /There is no type Nothing/);
    assert.throws(() => sizeOf('Action'), /has no instances/);
  });

  it('says what BinaryFormatter would refuse, and what it would drag in', () => {
    assert.match(sizeOf('Buffered').findings[0], /would refuse Shop\.Buffered, for lack of \[Serializable\]/);
    assert.match(sizeOf('Cached').findings[0], /subscribers of Shop\.Cached\.Moved too/);
  });

  // The sizes are those of .NET 10, boxed.
  it('works out sizeof in a constant, and says where it cannot', () => {
    const fixed = (length: string) => sizeOf('S', {}, `unsafe struct S { fixed byte A[${length}]; }`);
    assert.deepEqual([fixed('16 * sizeof(int)').heap.bytes, fixed('16 * sizeof(int)').isIncomplete], [80, false]);
    for (const report of [
      fixed('Lost.Size'),
      sizeOf('S', {}, '[StructLayout(LayoutKind.Sequential, Size = Lost.Size)] struct S { byte A; }'),
      sizeOf('S', {}, '[StructLayout(LayoutKind.Explicit)] struct S { [FieldOffset(Lost.At)] byte A; }'),
    ])
      assert.match(report.headline + report.heap.caveats[0].message, /at least.*A\.cs:1 has a size or an offset/);
  });

  it("keeps a primary constructor's parameter only where a body uses it", () => {
    const isKept = (body: string) => sizeOf('A', {}, `class A(string name) { ${body} }`).heap.bytes > 24;
    const unused = [
      'string L => nameof(name);',
      'void M(string[] all) { foreach (var name in all) Use(name); }',
      'void M(object o) { if (o is string name) Use(name); }',
      'void M() { Use(name => name.Length); }',
      'void M() { Use(other.name); }',
    ];
    const used = [
      'int L => name.Length;',
      'void M() { { var name = 1; } Use(name); }',
      'void M() { Use(name => 1, name); }',
    ];
    assert.deepEqual([unused.filter(isKept), used.filter(isKept)], [[], used]);
  });

  it('says that it leaves out what an initializer allocates, and a count that has no use', () => {
    const { heap, assumed } = sizeOf(
      'A',
      { count: 9 },
      'class A { byte[] a = new byte[4096]; List<int> b = new(); int[] c = []; List<int> D { get; } = new(99); }',
    );
    assert.deepEqual(
      heap.caveats.map(({ message }) => /gives (\w) a size/.exec(message)?.[1]),
      ['a', 'D'],
    );
    assert.match(assumed[0], /count is not used.*List<A>/);
  });

  it('gives a struct both in a box and as sizeof does', () => {
    assert.match(
      sizeOf('S', {}, 'struct S { byte a; long b; byte c; }').headline,
      /40 bytes in memory in a box.*itself takes 24 bytes/,
    );
    assert.throws(() => sizeOf('int[1000]'), /give it as the count/);
  });

  it('draws fields that overlap as one', () => {
    const [{ layout }] = sizeOf('Overlaid').types;
    assert.deepEqual(
      layout?.fields.slice(2, 5).map(({ name, offset, size }) => `${name} ${offset} ${size}`),
      ['Whole / Real 16 4', 'padding 20 6', 'Far 26 2'],
    );
  });

  it('ends on types that have no end', () => {
    assert.throws(() => sizeOf('A<int>', {}, 'class A<T> { A<List<T>> next; }'), /without end|200 deep/);
    assert.throws(() => sizeOf('S', {}, 'struct S { S again; }'), /200 deep/);
    const names = Array.from({ length: 14 }, (_, i) => `C${i}`);
    assert.throws(
      () =>
        sizeOf(
          'C0',
          {},
          names.map((name) => `class ${name} { ${names.map((other) => `${other} m${other};`).join(' ')} }`).join(''),
        ),
      /more than 20,000 ways/,
    );
    assert.throws(() => sizeOf('int[][][]', { count: 1e9, items: 1e9 }), /over 9,000 TB/);
  });

  it('makes a pointer as wide as the runtime has it, and says what an interface is counted as', () => {
    const source = 'class A { nint a, b; System.UIntPtr c, d; } class B { IList<int> all; }';
    assert.deepEqual(
      ['net-x64', 'net-x86'].map((runtime) => sizeOf('A', {}, source, runtime).heap.bytes),
      [16 + 32, 8 + 16],
    );
    assert.match(sizeOf('B', {}, source).heap.caveats[0].message, /counted as a List<int>/);
  });

  it('says in its headline that the items of an abstract class or an interface are left out', () => {
    const source = 'abstract class Shape { int id; } interface IPart { } class Circle : Shape { }';
    for (const item of ['Shape', 'IPart'])
      assert.match(
        sizeOf(`List<${item}>`, { count: 1_000_000 }, source).headline,
        new RegExp(`takes at least 8.39 MB in memory.* That leaves out each ${item},`),
      );
    assert.doesNotMatch(sizeOf('List<Circle>', { count: 1_000_000 }, source).headline, /at least|leaves out/);
  });
});
