import assert from 'node:assert/strict';
import fc from 'fast-check';
import { memorySource } from '../../src/bytes/source';
import { finish } from '../../src/bytes/task';
import { tablesNear } from '../../src/data/table/candidates';
import { Content } from '../../src/document/content';
import { BinaryDocument } from '../../src/document/document';
import { bytesOf, exported, messages, open, plain, sizeOf } from '../support/files';
import { assertTiles, exercise } from '../support/invariants';
import { encode, type Ending, formatWith, type Plain } from '../support/syntaxes';

const ENDINGS: Ending[] = ['count', 'length', 'terminator'];
const openAs = (bytes: Buffer, ending: Ending) => open(bytes, { layout: formatWith(ending) });
const orders = (count: number) => Array.from({ length: count }, (_, id) => ({ id, note: `order ${id}`, tags: [null] }));

const { value: anyValue } = fc.letrec<{ value: Plain }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constant(null),
    fc.nat(),
    // Long texts make containers that the index keeps.
    fc.oneof(
      fc.string(),
      fc.nat(1500).map((length) => 'x'.repeat(length)),
    ),
    fc.array(tie('value')),
    fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), tie('value')),
  ),
}));

describe('a format of nested values', () => {
  for (const ending of ENDINGS) {
    it(`reads what was written, where a container ends by its ${ending}`, () => {
      const property = fc.property(anyValue, (value) => {
        const file = openAs(encode(value, ending), ending);
        assert.deepEqual([plain(file), messages(file)], [JSON.stringify(value), []]);
        exercise(file);
      });
      fc.assert(property, { seed: 19, numRuns: 60 });
    });

    it(`owns every byte of a damaged file, where a container ends by its ${ending}`, () => {
      const property = fc.property(fc.array(anyValue, { minLength: 1 }), fc.nat(), fc.nat(255), (value, at, byte) => {
        const bytes = encode(value, ending);
        const cut = openAs(bytes.subarray(0, at % bytes.length), ending);
        assert.match(messages(cut).join(), /^error/);
        exercise(cut);
        bytes[at % bytes.length] = byte % 2 === 0 ? byte : 'NEISLM'.charCodeAt(byte % 6);
        exercise(openAs(bytes, ending));
      });
      fc.assert(property, { seed: 19, numRuns: 60 });
    });

    it(`keeps all that was read of a cut file, where a container ends by its ${ending}`, () => {
      const bytes = encode({ orders: orders(500) }, ending);
      const file = openAs(bytes.subarray(0, bytes.indexOf('order 400') + 3), ending);
      const read = JSON.parse(plain(file, 'root["orders"]'));
      assert.deepEqual(read.slice(0, 400), orders(400));
      assert.deepEqual(messages(file), [
        `error ${bytes.indexOf('order 400') - 5}: Cut short: this string needs 14 bytes, and only 8 are left.`,
      ]);
    });
  }

  it('answers while it indexes, and finds a far item with few reads', () => {
    const bytes = encode({ orders: orders(40_000) }, 'terminator');
    let bytesRead = 0;
    const source = memorySource(bytes);
    const counting = {
      length: bytes.length,
      readInto(target: Uint8Array, offset: number) {
        bytesRead += target.length;
        source.readInto(target, offset);
      },
    };
    const file = new BinaryDocument(new Content(counting, { layout: formatWith('terminator'), pageSize: 1024 }));
    const reading = file.content.read();
    while (!file.content.decoding?.frontier) reading.next();
    assert.ok(file.content.decoding.frontier < bytes.length / 2);
    assertTiles(file);
    assert.equal(file.byteTooltip(0, bytes.indexOf('order 100'))?.value, '"order 100"');
    finish(reading);
    bytesRead = 0;
    const offset = bytes.indexOf('order 20000');
    assert.equal(finish(file.valueAt(0, offset))?.path, 'root.orders[20000].note');
    assert.ok(bytesRead < 20_000, `${bytesRead} bytes were read`);
  });

  it('gives a document for each value in a row', () => {
    const file = openAs(bytesOf(encode([1], 'count'), encode({ a: 'b' }, 'count')), 'count');
    assert.equal(plain(file), '[1]\n{"a":"b"}');
    exercise(file);
  });

  it('counts names apart from values, and members by their place', () => {
    const { categories, members } = sizeOf(openAs(encode({ orders: orders(10) }, 'count'), 'count'));
    assert.deepEqual([categories.typeMetadata, categories.payload], [6 + 10 * (2 + 4 + 4), 10 * (4 + 7)]);
    assert.deepEqual(
      members.slice(1, 2).map(({ name, count, bytes }) => [name, count, bytes]),
      [['orders[*].note', 10, 120]],
    );
  });

  it('has tables in the entries of a map, and CSV still takes the map unasked', () => {
    const file = openAs(encode({ byShop: { $a: orders(3), b: orders(5) } }, 'count'), 'count');
    assert.deepEqual(
      tablesNear(file.data!.plain.root).map(({ path, rows }) => [path, rows]),
      [
        ['root.byShop["b"]', 5],
        ['root.byShop["$a"]', 3],
        ['root.byShop', 2],
      ],
    );
    assert.equal(exported(file, { form: 'csv' }).split('\r\n').length, 3);
  });
});
