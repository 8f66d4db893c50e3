import assert from 'node:assert/strict';
import type { ByteSource } from '../../src/bytes/source';
import { shortTypeName } from '../../src/dotnet/type-names';
import {
  bytesOf,
  exported,
  facts,
  fixture,
  fixtureNames,
  messages,
  nodeNamed,
  nodes,
  noise,
  open,
} from '../support/files';
import { assertTiles } from '../support/invariants';
import { INT32, NrbfWriter, onlyNulls, smallObjects } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();

describe('NRBF', () => {
  it('gives each field of class-a.bin its range, down to a length prefix', () => {
    const file = open('nrbf/class-a.bin');
    const at = (offset: number) =>
      file.nodesAt(0, offset).map((node) => [node.name, node.offset, node.length, node.value]);
    assert.deepEqual(at(174), [
      ['Demo.A #1', 85, 91, undefined],
      ['SomeValue', 172, 4, 123],
    ]);
    assert.deepEqual(at(168).slice(1), [
      ['SomeString', 163, 9, 'abc'],
      ['Length', 168, 1, 3],
    ]);
  });

  it('keeps every primitive exact', () => {
    const file = open('nrbf/primitives.bin');
    const valueOf = (name: string) => nodes(file).findLast((node) => node.name === name)?.value;
    assert.deepEqual(['I64', 'U64', 'Money', 'Utc', 'Span', 'Han', 'F32', 'I8'].map(valueOf), [
      -9223372035851878010n,
      18446744072052544381n,
      '-7922816251426432829960836.0335',
      '2022-09-28T22:14:36.1623659Z',
      '-1.02:06:26.6978803',
      '語',
      0.1,
      -128,
    ]);
  });

  for (const name of fixtureNames('edges').filter((name) => !/untyped|unreadable|headers/.test(name))) {
    it(`reads ${name} with no problem`, () => {
      const file = open(name);
      assert.equal(facts(file).streams, 1);
      assert.deepEqual(messages(file), []);
    });
  }

  it('names elements by their bounds, and counts a char[] in UTF-16 units', () => {
    const elements = (name: string) =>
      nodes(open(name))
        .filter((node) => node.role === 'payload' && node.name.startsWith('['))
        .map((node) => node.name);
    assert.deepEqual(elements('edges/lb.bin'), ['[-5]', '[-4]']);
    assert.deepEqual(elements('edges/chars.bin'), ['[0]', '[1]', '[2]', '[4]']);
    assert.deepEqual(elements('edges/char2d.bin'), ['[0, 0]', '[0, 1]', '[1, 0]', '[1, 1]']);
  });

  it('reads method calls and returns', () => {
    const call = JSON.parse(exported(open('edges/method-call-inline.bin')));
    assert.deepEqual([call.MethodName, call['Args[0]'], call['Args[1]']], ['Add', 7, 'x']);
    assert.equal(nodeNamed(open('edges/method-return-inline.bin'), 'ReturnValue').value, 42);
    assert.deepEqual(JSON.parse(exported(open('edges/method-return-array.bin'))).CallArray, [[3, 4]]);
  });

  it('reads records 18 to 20, and says that their content is elsewhere', () => {
    const file = open(stream().u8(20).i32(2, 0).objectArray(1, 2).u8(19).i32(3, 1).u8(18).i32(2).end());
    assert.deepEqual(
      nodes(file)
        .filter((node) => node.name === 'Index')
        .map((node) => node.value),
      [0, 1, 2],
    );
    assert.deepEqual(
      file.content.problems().map((problem) => problem.severity),
      ['warning', 'warning', 'warning'],
    );
  });

  it('lets libraries and null runs stand among members', () => {
    const members: [string, string][] = [
      ['a', 'object'],
      ['b', 'object'],
      ['c', 'object'],
    ];
    const file = open(
      stream().systemClass(1, 'T', members).u8(13, 2).u8(12).i32(5).text('Lib').string(2, 'last').end(),
    );
    assert.equal(exported(file), '{"$type":"T","a":null,"b":null,"c":"last"}');
  });

  it('shows the names of a class without types, and says why it stops', () => {
    const file = open('edges/untyped.bin');
    assert.match(messages(file)[0], /^error .*TypesWhenNeeded/);
    assert.ok(nodes(file).some((node) => node.value === 'st'));
    assert.match(messages(open('edges/interface-primitive-unreadable.bin'))[0], /member "c" of Ob.*interface-typed/);
  });

  it('reports every cut of a stream, and keeps what came before', () => {
    const whole = fixture('nrbf/class-a.bin');
    for (let length = 17; length < whole.length; length++) {
      const file = open(whole.subarray(0, length));
      assert.match(messages(file)[0], /^error \d+: (Cut short|MemberCount)/, `at ${length}`);
      assertTiles(file);
    }
    assert.equal(
      exported(open(whole.subarray(0, 174))),
      '{"$type":"Demo.A","SomeString":"abc","SomeValue":{"$missing":"the stream stops before this value"}}',
    );
  });

  it('finds the whole stream that follows a cut one', () => {
    const whole = fixture('nrbf/two-items.bin');
    for (let length = 30; length < whole.length; length += 3) {
      const file = open(bytesOf(whole.subarray(0, length), whole));
      assert.equal(exported(file).split('\n')[1], exported(open(whole)), `at ${length}`);
      assertTiles(file);
    }
  });

  const faults: [string, Buffer, RegExp][] = [
    [
      'an array longer than the file',
      stream()
        .u8(15)
        .i32(1, 2 ** 31 - 1)
        .u8(8)
        .i32(5)
        .bytes(),
      /^error 31: Cut short: an array of 2,147,483,647/,
    ],
    [
      'a length of more than 31 bits',
      stream().u8(6).i32(1).u8(255, 255, 255, 255, 127, 0).end(),
      /^error 22: .*31 bits/,
    ],
    ['too many nulls', stream().objectArray(1, 2).u8(13, 3).end(), /^error 26: A run of 3 nulls/],
    ['an unknown class', stream().sameClass(1, 9).end(), /^error 22: No class record with id 9/],
    ['a reference to nothing', stream().objectArray(1, 1).reference(7).end(), /^error 26: This refers to id 7/],
    ['a missing root', stream().string(2, 'a').end(), /^error 1: The root object/],
    ['an id used twice', stream().objectArray(1, 1).string(1, 'a').end(), /^warning 27: Id 1 is taken/],
    ['an object that nothing refers to', stream().string(1, 'a').string(2, 'b').end(), /^warning 24: Nothing refers/],
    ['a date after 9999', stream().objectArray(1, 1).u8(8, 13).i32(-1, 0x3fffffff).end(), /^warning 28: The DateTime/],
    ['a rank of 33', stream().u8(7).i32(1).u8(2).i32(33).end(), /^error 23: .*33 dimensions/],
  ];
  for (const [fault, bytes, message] of faults)
    it(`gives the offset and cause of ${fault}`, () => assert.match(messages(open(bytes))[0], message));

  it('takes two billion nulls, the largest id and a negative one in its stride', () => {
    assert.equal(nodeNamed(open(onlyNulls(2 ** 31 - 1)), '[0]').shown, 'null × 2,147,483,647');
    const ids = stream()
      .objectArray(1, 4)
      .reference(2 ** 31 - 1)
      .string(2 ** 31 - 1, 'big')
      .string(-7, 'negative')
      .reference(-7)
      .end();
    assert.equal(exported(open(ids)), '["big","big","negative","negative"]');
  });

  it('refuses nesting past its limit without recursing', () => {
    const writer = stream();
    for (let id = 1; id <= 20_000; id++) writer.objectArray(id, 1);
    assert.match(messages(open(writer.u8(10).end()))[0], /nest more than 10,000 deep/);
  });

  it('finds streams among other bytes, but not a header that is there by chance', () => {
    const float = fixture('nrbf/float.bin');
    const chance = bytesOf([9], float.subarray(0, 17), [255, 255, 255, 255]);
    assert.equal(open(bytesOf(chance, chance)).content.decoding?.format, 'unknown');
    assert.equal(facts(open(bytesOf(chance, float, noise(100), float, float))).streams, 3);
    assert.match(messages(open('nrbf/wrapped-stale-tail.dat'))[0], /^warning 10219: .*overwritten/);
    assert.match(messages(open('nrbf/wrapped-zero-padded.dat'))[0], /^warning 10219: .*zeros/);
  });

  it('describes the header of a Paint.NET file', () => {
    const file = open(bytesOf('PDN3', [4, 0, 0], '<a/>', [0, 1], fixture('nrbf/float.bin'), 'pixels'));
    assert.deepEqual([file.content.wrappers, messages(file), nodeNamed(file, 'XmlLength').value], [['pdn'], [], 4]);
  });

  it('reaches any element of a long array through its checkpoints', () => {
    const bytes = smallObjects(new NrbfWriter(), 3000);
    const file = open(bytes);
    const firstReference = bytes.indexOf(Buffer.from([9, 2, 0, 0, 0]));
    for (const i of [0, 255, 256, 257, 2999]) assert.equal(file.nodesAt(0, firstReference + 5 * i)[1].name, `[${i}]`);
    assert.deepEqual(
      file.nodesAt(0, bytes.length - 4).map((node) => node.value ?? node.name),
      ['Demo.Item #3001', 2999],
    );
    assertTiles(file);
  });

  it('answers for offsets past 4 GiB', () => {
    const doubles = 700_000_000;
    const head = stream().objectArray(1, 2).reference(2).reference(3).u8(15).i32(2, doubles).u8(6).bytes();
    const tail = new NrbfWriter()
      .systemClass(3, 'Last', [['Value', INT32]])
      .i32(77)
      .end();
    const tailStart = head.length + 8 * doubles;
    const source: ByteSource = {
      length: tailStart + tail.length,
      readInto: (target, offset) =>
        target.forEach((_, i) => (target[i] = head[offset + i] ?? tail[offset + i - tailStart] ?? 0)),
    };
    const file = open(source);
    assert.deepEqual(messages(file), []);
    assert.deepEqual(
      file.nodesAt(0, source.length - 2).map((node) => [node.offset, node.value]),
      [
        [tailStart, undefined],
        [source.length - 5, 77],
      ],
    );
    assert.equal(file.nodesAt(0, tailStart - 1).at(-1)?.name, '[699999999]');
  });

  it('spells type names as C# does', () => {
    const arg = (name: string) => `[${name}, mscorlib, Version=4.0.0.0]`;
    const names = {
      [`System.Collections.Generic.Dictionary\`2[${arg('System.Int32')},${arg(`System.Nullable\`1[${arg('Demo.Vec')}][]`)}]`]:
        'Dictionary<int, Vec?[]>',
      [`System.Collections.Generic.SortedList\`2+KeyList[${arg('System.String')},${arg('System.Int64')}]`]:
        'SortedList<string, long>.KeyList',
      'System.Int32[][,]': 'int[,][]',
      'Demo.Outer+Inner': 'Demo.Outer.Inner',
      'broken[[': 'broken[[',
    };
    assert.deepEqual(Object.keys(names).map(shortTypeName), Object.values(names));
  });
});
