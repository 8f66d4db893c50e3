import assert from 'node:assert/strict';
import { runtimeFor } from '../../src/document/size-analysis';
import { STRING } from '../../src/dotnet/heap/allocation';
import { runtimeNamed } from '../../src/dotnet/heap/runtimes';
import { primitiveStorage } from '../../src/dotnet/heap/storage';
import type { Primitive } from '../../src/dotnet/primitives';
import { parseTypeName, type TypeName } from '../../src/dotnet/type-names';
import { graphOf } from '../../src/formats/nrbf/data/graph-of';
import { Loading } from '../../src/formats/nrbf/heap/loading';
import { StreamHeapModel } from '../../src/formats/nrbf/heap/stream-heap-model';
import { StreamStorage } from '../../src/formats/nrbf/heap/stream-storage';
import type { NrbfFile } from '../../src/formats/nrbf/records/nrbf-file';
import { summaryOf } from '../../src/size/outline';
import { bytesOf, open, sizeOf, table } from '../support/files';
import { INT32, NrbfWriter, onlyNulls } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();
const heapOf = (input: string | Buffer, runtime?: string) => sizeOf(open(input), runtime).heap!;

describe('the heap model', () => {
  for (const [folder, runtime] of [
    ['dotnet', 'net-x64'],
    ['mono', 'mono-x64'],
  ]) {
    for (const [name, measured] of table(`${folder}/heap.tsv`).filter(([name]) => !name.startsWith('hidden-'))) {
      it(`is near the collector of ${runtime} on ${name}`, () => {
        const { bytes, caveats } = heapOf(`${folder}/${name}`, runtime);
        const isRough =
          name.startsWith('rough-') || (folder === 'mono' && ['events.bin', 'name-values.bin'].includes(name));
        const tolerance = !isRough ? 0.01 : name.includes('null-struct') ? 0.25 : 0.1;
        assert.ok(Math.abs(bytes / Number(measured) - 1) <= tolerance, `estimated ${bytes}, measured ${measured}`);
        assert.equal(caveats.length > 0, isRough);
      });
    }
  }

  it('is within 1% on four in five graphs of applications, and names a type wherever it is not', () => {
    const rows = table('apps/measured.tsv');
    const close = rows.filter(([name, runtime, measured, isCaveatAllowed]) => {
      const { bytes, caveats } = heapOf(`apps/${name}`, runtime);
      const isClose = Math.abs(bytes - Number(measured)) <= Math.max(16, Number(measured) / 100);
      assert.ok(isClose || caveats.length > 0, `${name}: estimated ${bytes}, measured ${measured}`);
      assert.ok(caveats.length === 0 || isCaveatAllowed === 'yes', `${name} is an ordinary graph`);
      return isClose;
    });
    assert.ok(close.length >= 0.8 * rows.length);
  });

  it('names the struct that is always null, and a class that writes itself', () => {
    assert.deepEqual(
      heapOf('apps/nullable-structs.net.bin').caveats.map(({ type }) => type),
      ['App.Money'],
    );
    const types = (name: string, member: string) =>
      heapOf(
        stream()
          .systemClass(1, name, [[member, INT32]])
          .i32(0)
          .end(),
      ).caveats.map(({ type }) => type);
    assert.deepEqual(
      [types('Save', 'High score'), types('Save', '<Score>k__BackingField'), types('System.Timer', 'due')],
      [['Save'], [], ['System.Timer']],
    );
  });

  it("follows Unity's rules: declared order, and steps of two pointers", () => {
    const mixed = stream()
      .systemClass(1, 'T', [
        ['a', 2],
        ['b', 'string'],
        ['c', 2],
      ])
      .u8(0, 10, 0)
      .end();
    // Mono: 16 + 8 + 1 + 1, to 32. Unity: 16 + 1, padding to 24, 8 + 1, to 48.
    assert.deepEqual(
      ['mono-x64', 'unity-x64', 'unity-x86'].map((runtime) => heapOf(mixed, runtime).bytes),
      [32, 48, 24],
    );
  });

  it('points to Unity for a stream from Assembly-CSharp, and only then', () => {
    const [game, other] = [open('apps/unity-save.mono.bin'), open('nrbf/class-a.bin')];
    assert.deepEqual(
      [runtimeFor(game.content, 'auto').name, runtimeFor(game.content).name, runtimeFor(other.content, 'auto').name],
      ['unity-x64', 'net-x64', 'net-x64'],
    );
    assert.match(summaryOf(sizeOf(game)).join(' '), /from Assembly-CSharp.*choose the runtime unity-x64/);
  });

  for (const [name, runtime, measured] of table('heap/measured.tsv')) {
    it(`matches ${runtime} on ${name}`, () => {
      const { bytes } = heapOf(`heap/${name}`, runtime);
      assert.ok(
        Math.abs(bytes - Number(measured)) <= Math.max(64, Number(measured) / 100),
        `estimated ${bytes}, measured ${measured}`,
      );
    });
  }

  it("counts a StringBuilder's carrier string as garbage, even where it is not UTF-8", () => {
    const builder = stream()
      .systemClass(1, 'System.Text.StringBuilder', [
        ['Capacity', INT32],
        ['m_StringValue', 'string'],
      ])
      .i32(16)
      .u8(6)
      .i32(2)
      .u8(8, ...Buffer.alloc(8, 0x80))
      .end();
    assert.equal(heapOf(builder).bytes, 48 + 24 + 2 * 16);
  });

  it('shows why a boxed Int32 takes 24 bytes', () => {
    const { layout } = sizeOf(open('heap/boxed-ints.bin')).types.find((type) => type.name === 'System.Int32 (boxed)')!;
    assert.deepEqual(
      layout!.fields.map(({ kind, size }) => `${kind} ${size}`),
      ['header 8', 'header 8', 'value 4', 'padding 4'],
    );
  });

  it("gives an object's size in its tooltip", () => {
    const file = open('nrbf/class-a.bin');
    assert.deepEqual(
      ['net-x64', 'net-x86'].map((runtime) => file.byteTooltip(0, 85, runtime)?.heap),
      ['32 bytes on the heap (net-x64)', '16 bytes on the heap (net-x86)'],
    );
  });

  it('warns of the large object heap from its first byte, and of the 2 GB limit', () => {
    const bytes = (length: number) =>
      bytesOf(stream().u8(15).i32(1, length).u8(2).bytes(), new Uint8Array(length), [11]);
    assert.deepEqual(
      [84_975, 84_976].map((length) => heapOf(bytes(length)).warnings.length),
      [0, 1],
    );
    assert.match(
      heapOf(onlyNulls(3e8), 'netfx48-x64').warnings.join(),
      /over the limit of 2 GB.*gcAllowVeryLargeObjects/,
    );
  });
});

/** Each row is a size that a debugger or the collector showed; see test/fixtures/README.md. */
describe('sizes seen on real runtimes', () => {
  const system = (name: string) => name.replace(/\b(?!Nullable|KeyValuePair|BigInteger)([A-Z]\w+)/g, 'System.$1');
  const generic = (name: string, ...args: string[]) =>
    `${name}\`${args.length}[${args.map((arg) => `[${arg}]`).join()}]`;
  const typeName = (name: string): string => {
    const [, base, args] = /^(\w+)(?:<(.*)>)?$/.exec(name)!;
    if (!args) return base === 'BigInteger' ? 'System.Numerics.BigInteger' : system(base);
    return generic(
      base === 'Nullable' ? 'System.Nullable' : `System.Collections.Generic.${base}`,
      ...args.split(',').map(typeName),
    );
  };
  const primitives: Record<string, number> = {
    Byte: 2,
    Char: 3,
    Decimal: 5,
    Double: 6,
    Int32: 8,
    Int64: 9,
    DateTime: 13,
  };
  const ints = (count: number) => Array.from({ length: count }, (_, i): [string, number] => [`f${i}`, INT32]);
  const list: [string, string | number][] = [
    ['_items', 'object'],
    ['_size', INT32],
    ['_version', INT32],
  ];

  /** Arrays and strings are cut after their lengths, which is all that their sizes depend on. */
  function estimate(what: string, runtime: string): number {
    const modelOf = (bytes: Buffer) => {
      const { records } = open(bytes).content.decoding as NrbfFile;
      const graph = graphOf(records);
      return { records, graph, model: new StreamHeapModel(graph, new StreamStorage(graph), runtimeNamed(runtime)) };
    };
    const instance = (name: string, members: [string, string | number][]) => {
      const { records, model } = modelOf(stream().systemClass(1, name, members).bytes());
      return model.instance(records.shape(1)).size;
    };
    const [, kind, rest] = /^(\w+) ?(.*)$/.exec(what)!;
    const { model } = modelOf(stream().bytes());
    const collection = (name: string, hashed: string) => {
      const args = /<(.*)>/.exec(name)?.[1].split(',').map(typeName) ?? [];
      const { records, graph, model } = modelOf(
        stream()
          .systemClass(1, args.length > 0 ? typeName(name) : `System.Collections.${name}`, [[hashed, INT32]])
          .i32(1)
          .end(),
      );
      return {
        model,
        shape: records.shape(1),
        table() {
          let element!: TypeName;
          new Loading(graph, model.runtime).rebuilt(1, (one) => one.kind === 'array' && (element = one.element));
          return model.storage.ofType(element);
        },
      };
    };
    const hashed = (name: string) => collection(name, name.startsWith('HashSet') ? 'Capacity' : 'HashSize');
    switch (kind) {
      case 'string':
        return model.sizeOf(STRING, Number(rest));
      case 'boxed':
        return model.placer.box(
          rest in primitives
            ? primitiveStorage(primitives[rest] as Primitive)
            : model.storage.ofType(parseTypeName(typeName(rest))),
        ).size;
      case 'inline':
        return model.placer.sizeOf(model.storage.ofType(parseTypeName(typeName(rest))));
      case 'entry':
        return model.placer.sizeOf(hashed(rest).table());
      case 'entries':
        return model.placer.array(hashed(rest.split(' ')[1]).table(), Number(rest.split(' ')[0]));
      case 'hashed':
        return hashed(rest).model.instance(hashed(rest).shape).size;
      case 'list':
        return instance(rest ? typeName(rest) : 'System.Collections.ArrayList', list);
      case 'ints':
        return instance('T', ints(Number(rest)));
      case 'class':
        return instance(
          'T',
          rest
            .split(' ')
            .filter(Boolean)
            .map((field) => [field.replace(/:.*/, ''), primitives[field.split(':')[1]] ?? 'string']),
        );
    }
    const [, element, dimensions] = /^(\w+)\[(.*)\]$/.exec(what)!;
    const lengths = dimensions.split(',').map((length) => Number(length.replace('1..', '')));
    const writer = stream()
      .u8(7)
      .i32(1)
      .u8(dimensions.includes('..') ? 3 : lengths.length > 1 ? 2 : 0)
      .i32(lengths.length, ...lengths);
    if (dimensions.includes('..')) writer.i32(1);
    if (element in primitives) writer.u8(0, primitives[element]);
    else if (element === 'Triple') writer.u8(3).text(element).systemClass(-2, element, ints(3));
    else writer.u8(element === 'String' ? 1 : 2);
    return heapOf(writer.bytes(), runtime).bytes;
  }

  for (const [runtime, what, bytes] of table('heap/vectors.tsv'))
    it(`${what} takes ${bytes} on ${runtime}`, () => assert.equal(estimate(what, runtime), Number(bytes)));

  it('adds up what goes to the large object heap', () => {
    const writer = new NrbfWriter().header().objectArray(1, 2).reference(2).reference(3);
    for (const id of [2, 3]) writer.objectArray(id, 12_497).u8(14).i32(12_497);
    assert.match(sizeOf(open(writer.end())).heap!.warnings[0], /gets 2 objects \(200 kB\)/);
  });
});
