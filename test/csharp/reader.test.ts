import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesDeclaredIn, namesReached } from '../../src/dotnet/csharp/mentions';
import { SourceTypes } from '../../src/dotnet/csharp/source-types';
import { typeKey } from '../../src/dotnet/type-names';
import { loadReader, reader, sourcesOf } from '../support/csharp';
import { ROOT } from '../vscode/harness/cache';

/** Each member as `name:type`, base class first. */
function membersOf(type: string, ...texts: string[]): string {
  const types = new SourceTypes(sourcesOf(...texts));
  const levels = types.levelsOf(types.resolveNamed(reader.typeNamed(type)));
  return levels
    .flatMap(({ members }) =>
      members.map(({ name, type }) => `${name}:${typeKey(type).replaceAll(/System\.(Collections\.Generic\.)?/g, '')}`),
    )
    .join(' ');
}

describe('reading C#', () => {
  before(loadReader);

  it('finds no fault in the C# of this project, which the compiler takes', () => {
    const files = readdirSync(join(ROOT, 'test'), { recursive: true, encoding: 'utf8' }).filter(
      (name) => /^(oracle|writers|fixtures).*\.cs$/.test(name) && !/[\\/](obj|bin)[\\/]/.test(name),
    );
    assert.ok(files.length > 15);
    for (const { file, brokenLines, types } of [
      reader.library,
      ...files.map((name) => reader.read(name, readFileSync(join(ROOT, 'test', name), 'utf8'))),
    ])
      assert.deepEqual([...brokenLines, ...types.flatMap((type) => type.brokenLines)], [], file);
  });

  it('takes what has a field, and skips bodies whatever is in them', () => {
    const source = `class A { const string C = "}"; static int s; int a = 1, @b; int P { get; } int Q => 3; int R { get { return a; } }
      /* int no; */ void M() { var t = $"{a}}}"; int local; this is not C#; } event System.Action E; extern int X { get; } char last = '}'; }`;
    assert.equal(membersOf('A', source), 'a:Int32 b:Int32 P:Int32 E:Action last:Char');
  });

  it('resolves names as the compiler does', () => {
    const source = `using Far; using Short = Far.Deep.Thing;
      namespace Far { class Item { } class Only { } namespace Deep { class Thing { } } }
      namespace Near { class Item { } namespace Inner { class Base { protected class Item2 { } }
        class A<T> : Base { class Own { } Item near; Only imported; Short aliased; Own own; Item2 inherited; global::Far.Item far; T[][,] jagged; (int, T)? tuple; } } }`;
    assert.deepEqual(membersOf('A<byte>', source).split(' '), [
      'near:Near.Item',
      'imported:Far.Only',
      'aliased:Far.Deep.Thing',
      'own:Near.Inner.A`1+Own[Byte]',
      'inherited:Near.Inner.Base+Item2',
      'far:Far.Item',
      'jagged:Byte[,][]',
      'tuple:Nullable`1[ValueTuple`2[Int32,Byte]]',
    ]);
  });

  it('joins partial types across files, and takes global usings from any', () => {
    const files = [
      'partial class A { int a; }',
      'partial class A : B, IComparable { Far b; }',
      'global using N; class B { byte first; } namespace N { struct Far { } }',
    ];
    assert.equal(membersOf('A', ...files), 'first:Byte a:Int32 b:N.Far');
  });

  it('follows #if as a build with no symbols does', () => {
    const source =
      '#define ON\nclass A {\n#if DEBUG || !(ON && true)\nint no;\n#elif ON != OFF // why\nint yes;\n#if X\nint inner;\n#endif\n#else\nint never;\n#endif\n}';
    assert.equal(membersOf('A', source), 'yes:Int32');
    assert.equal(membersOf('A', source.replace('\n', '\n#undef ON \n')), 'no:Int32');
    assert.deepEqual(reader.read('A.cs', source).types[0].skippedLines, [4, 8, 11]);
  });

  it('follows no #if that stands in a comment or a string', () => {
    const around = (open: string, close: string) => `class A {\n${open}\n#if DEBUG\n${close}\nint yes;\n}`;
    assert.equal(membersOf('A', around('/*', '*/')), 'yes:Int32');
    assert.equal(membersOf('A', around('const string S = @"a""', '";')), 'yes:Int32');
    assert.equal(membersOf('A', around('const string S = """\n"', '""";')), 'yes:Int32');
    for (const closed of ['// /*', 'const string S = "\\"/*";', `const char C = '"'; /* " */`, '#region /*'])
      assert.equal(
        membersOf('A', around(closed, 'int no;\n#endif').replace(/#region.*/, '$&\n#endregion')),
        'yes:Int32',
      );
  });

  it('names the line that is not C#', () => {
    assert.deepEqual(reader.read('A.cs', 'class A {\n int a;\n int b c d;\n}').types[0].brokenLines, [3]);
    assert.throws(() => reader.typeNamed('List<int'), /"List<int" is not a C# type/);
    assert.throws(() => reader.typeNamed('int a; int'), /is not a C# type/);
  });

  it('refuses what is absurd, with the reason', () => {
    assert.throws(
      () => reader.read('A.cs', `class A { ${'List<'.repeat(50)}int${'>'.repeat(50)} a; }`),
      /A\.cs: Line 1 is nested more than 32 deep/,
    );
    assert.throws(() => reader.read('A.cs', ' '.repeat(8_000_001)), /over 8 MB/);
    assert.throws(() => membersOf('A', 'class A : B { } class B : A { }'), /A derives from itself/);
    assert.throws(
      () => membersOf('A', 'namespace M { class A { } } namespace N { class A { } }'),
      /A could be M\.A or N\.A/,
    );
  });

  it('says which files of a workspace a type needs', () => {
    const declared = namesDeclaredIn(
      'global using X; record struct P(int X); public sealed class @Q<T> { } delegate List<int> D<T>(int a); enum E {}',
    );
    assert.deepEqual([...declared], ['P', 'Q', 'D', 'E', 'global using']);
    const sources = sourcesOf(
      'using L = Far; class A : Base { List<B> b; L l; int i; [Count(Limits.Most)] byte[] c; } class B { C[] c; } class Unused { D d; }',
    );
    assert.deepEqual([...namesReached(['A'], sources.slice(0, 1))].sort(), [
      'A',
      'B',
      'Base',
      'C',
      'Far',
      'L',
      'Limits',
      'List',
      'global using',
    ]);
  });
});
