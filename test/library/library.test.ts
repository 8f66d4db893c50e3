import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { open, parse } from '../../src/library/index';
import { ParseError } from '../../src/library/parse-error';
import { bytesOf, fixture, FIXTURES, lines, noise, parseExactly } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';

// eslint-disable-next-line @typescript-eslint/no-explicit-any
const read = parse as (...args: Parameters<typeof parse>) => any;
const stream = () => new NrbfWriter().header();

/** Holds a value to the JSON that its writer printed, whose numbers are kept as their text. */
function assertMatches(actual: unknown, expected: unknown, path: string): void {
  if (actual instanceof Uint8Array) return assert.equal(Buffer.from(actual).toString('base64'), expected, path);
  if (typeof actual === 'number') return assert.equal(actual, Number(String(expected).replace('#', '')), path);
  if (typeof actual !== 'object' || actual === null)
    return assert.equal(
      String(actual),
      String(expected).replace(/^#(?=-?[\d.]+$)/, typeof actual === 'string' && actual[0] === '#' ? '#' : ''),
      path,
    );
  const keys = Object.keys(actual).filter((key) => key !== '$type');
  assert.deepEqual(
    [Array.isArray(actual), keys.toSorted()],
    [Array.isArray(expected), Object.keys(expected!).sort()],
    path,
  );
  for (const key of keys) assertMatches(Reflect.get(actual, key), Reflect.get(expected!, key), `${path}.${key}`);
}

describe('the library', () => {
  for (const runtime of ['net', 'mono']) {
    it(`gives what the live objects held on ${runtime}`, () =>
      assertMatches(
        read(fixture(`known/${runtime}.bin`)),
        lines(`known/${runtime}.jsonl`).map((line) => parseExactly(line)),
        'root',
      ));
  }

  it('takes off every wrapper, from any view of the bytes', () => {
    const save = read(fixture('nrbf/game-save.dat'));
    const wrapped = readdirSync(join(FIXTURES, 'nrbf')).filter((name) => /^wrapped-.*\.dat$/.test(name));
    assert.ok(wrapped.length > 3);
    for (const name of wrapped) assert.deepEqual(read(fixture(`nrbf/${name}`)), save, name);
    const float = fixture('nrbf/float.bin');
    assert.deepEqual([read(new Uint8Array(float).buffer), read(bytesOf('xx', float).subarray(2))], [0.5, 0.5]);
    assert.throws(() => read('save.dat' as never), TypeError);
  });

  it('keeps 64-bit integers and decimals exact, whatever their size', () => {
    const bytes = stream()
      .objectArray(1, 4)
      .u8(8, 9)
      .i32(1, 0)
      .u8(8, 16)
      .i32(-1, -1)
      .u8(8, 5)
      .text('79228162514264337593543950335')
      .u8(8, 5)
      .text('12.50')
      .end();
    assert.deepEqual(read(bytes), [1n, 2n ** 64n - 1n, '79228162514264337593543950335', '12.50']);
    const [row] = read(fixture('known/net.bin')).find((one: { Big?: bigint }[]) => one?.[0]?.Big);
    assert.deepEqual(
      [row.Big, row.Long, row.Infinite, row.Blob],
      [10n ** 30n, -(2n ** 63n), -Infinity, Uint8Array.of(1, 2, 3)],
    );
  });

  it('shares what the file shares, and follows a long chain', () => {
    const ring = stream();
    for (let id = 1; id <= 50_000; id++)
      ring
        .objectArray(id, 2)
        .reference((id % 50_000) + 1)
        .reference(1);
    const first = read(ring.end());
    let steps = 1;
    for (let node = first[0]; node !== first; node = node[0], steps++) assert.equal(node[1], first);
    assert.equal(steps, 50_000);
  });

  it('takes __proto__ as an ordinary key', () => {
    const member = read(
      stream()
        .systemClass(1, 'T', [
          ['__proto__', 'object'],
          ['toString', INT32],
        ])
        .systemClass(-2, 'U', [['isAdmin', INT32]])
        .i32(1, 2)
        .end(),
    );
    const table = stream()
      .systemClass(1, 'System.Collections.Hashtable', [
        ['Keys', 'object'],
        ['Values', 'object'],
      ])
      .reference(2)
      .reference(3)
      .objectArray(2, 2)
      .string(4, '__proto__')
      .string(5, '$ref')
      .objectArray(3, 2)
      .reference(1)
      .string(6, 'x');
    const keyed = read(table.end());
    assert.deepEqual(
      [Object.keys(member), Object.keys(keyed)],
      [
        ['__proto__', 'toString'],
        ['__proto__', '$ref'],
      ],
    );
    assert.deepEqual(
      [member.isAdmin, Object.getPrototypeOf(member), Object.getPrototypeOf(keyed)],
      [undefined, Object.prototype, Object.prototype],
    );
    assert.equal(keyed['__proto__'], keyed);
  });

  it('throws for damage, with the offset and what was read', () => {
    assert.throws(
      () => read(fixture('nrbf/class-a.bin').subarray(0, 174)),
      (error: ParseError & { partial: { SomeString: string } }) => {
        assert.deepEqual(
          [error instanceof ParseError, error.offset, error.layer, error.partial.SomeString],
          [true, 172, 0, 'abc'],
        );
        return /^At 0xAC: Cut short/.test(error.message);
      },
    );
    assert.throws(() => read(noise(500)), {
      name: 'ParseError',
      offset: 0,
      partial: undefined,
      message: /holds no data/,
    });
    assert.throws(() => read(stream().objectArray(1, 5e7).u8(14).i32(5e7).end()), {
      name: 'ParseError',
      message: /runs of nulls/,
    });
  });

  it('reads a guess only when asked to, and tells of warnings', () => {
    assert.throws(() => read(fixture('strings/bstr.dat')), /only inferred.*as: 'strings'/);
    assert.equal(
      read(fixture('strings/bstr.dat'), { as: 'strings' })[0].text,
      JSON.parse(lines('strings/bstr.dat.jsonl')[0]).text,
    );
    const heard: string[] = [];
    read(stream().string(1, 'root').string(2, 'stray').end(), { onWarning: ({ message }) => heard.push(message) });
    assert.match(heard.join(), /refers/);
  });

  it('gives a value or a ParseError for any change to a file', () => {
    const seeds = ['nrbf/game-save.dat', 'known/net.bin', 'nrbf/wrapped-gzip.dat'].map(fixture);
    fc.assert(
      fc.property(
        fc.nat(2),
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
        (seed, changes) => {
          const bytes = Buffer.from(seeds[seed]);
          for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
          try {
            read(bytes);
          } catch (error) {
            assert.ok(error instanceof ParseError && Number.isInteger(error.offset), String(error));
          }
        },
      ),
      { seed: 1, numRuns: 150 },
    );
  });

  it('reads on where a source gives a part of what it is asked for', () => {
    const bytes = fixture('nrbf/class-a.bin');
    const readInto = (target: Uint8Array, offset: number) => bytes.subarray(offset, offset + 7).copy(target);
    assert.equal(open({ length: bytes.length, readInto }).find('SomeValue').value(), 123);
    assert.throws(() => open({ length: 500, readInto }), /ends at 177/);
  });

  it('opens lazily, with offsets, and paths that lead back', () => {
    const nulls = open(stream().objectArray(1, 2e9).u8(14).i32(2e9).end());
    assert.deepEqual([nulls.root.count, nulls.root.child(1.5e9).value()], [2e9, null]);
    const simple = open(fixture('nrbf/class-a.bin'));
    assert.deepEqual(
      { ...simple.at(174) },
      { path: 'root.SomeValue', type: 'System.Int32', layer: 0, offset: 172, length: 4, count: 0 },
    );
    assert.deepEqual([simple.at(0), simple.at(-1), simple.at(1e9)], [undefined, undefined, undefined]);
    assert.throws(() => simple.root.child(2), RangeError);
    const save = open(fixture('nrbf/wrapped-gzip.dat'));
    const entries = [...save.find('Players[0].Stats')];
    assert.ok(entries.some((entry) => isDeepStrictEqual(entry.value(), { Key: 'gold', Value: 1746 })));
    for (const item of entries.flatMap((entry) => [entry, ...entry]))
      assert.deepEqual({ ...save.find(item.path) }, { ...item });
    assert.deepEqual([save.wrappers, entries[0].layer], [['gzip'], 1]);
  });
});
