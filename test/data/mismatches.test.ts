import assert from 'node:assert/strict';
import { finish } from '../../src/bytes/task';
import { bytesOf, fixture, messages, open, plain, rowAt } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();
const TABLE = fixture('data/datatable-xml.bin');

function checked(bytes: Uint8Array) {
  const file = open(bytes);
  finish(file.checkData());
  return file;
}

/** The table with some of its XML overwritten, and where that is. */
function spoilt(from: string, to: string) {
  const offset = TABLE.indexOf(from);
  assert.equal(Buffer.byteLength(to), from.length);
  return {
    offset,
    file: checked(bytesOf(TABLE.subarray(0, offset), Buffer.from(to), TABLE.subarray(offset + from.length))),
  };
}

describe('a known type that is not what it should be', () => {
  it('keeps a cell that is not of its type as text, and says where it is', () => {
    for (const cell of ['85x1', '8é1', '8.11']) {
      const { file, offset } = spoilt('8511', cell);
      assert.deepEqual(messages(file), [
        `warning ${offset}: Stock.Qty has the type int, but this cell holds "${cell}". It is shown as text.`,
      ]);
      assert.equal(rowAt(file, '[2].Qty').offset, offset);
    }
  });

  it('keeps the rows before a break in the XML, and marks the rest as lost', () => {
    const { file, offset } = spoilt('8511</Qty>', '8511</Qtx>');
    assert.match(
      messages(file).join(),
      new RegExp(`^error ${offset + 9}: A table's XML breaks here.*unexpected close tag`),
    );
    const rows = JSON.parse(plain(file));
    assert.deepEqual(rows.slice(0, -1), JSON.parse(plain(open(TABLE))).slice(0, 2));
    assert.match(rows.at(-1).$missing, /the XML breaks off/);
  });

  it('shows a column that the schema lacks, and warns of it', () => {
    const { file } = spoilt('<Qty>8511</Qty>', '<Qtx>8511</Qtx>');
    assert.match(messages(file).join(), /The schema of Stock has no column Qtx/);
    assert.equal(plain(file, '[2].Qtx'), '"8511"');
  });

  it('says once why it shows its members, in a warning and in its row', () => {
    const list = 'System.Collections.ArrayList';
    const writer = stream().objectArray(1, 2).reference(2).reference(3);
    writer
      .systemClass(2, list, [
        ['_items', 'object'],
        ['_size', INT32],
      ])
      .reference(4)
      .i32(5);
    const file = checked(writer.sameClass(3, 2).reference(4).i32(6).objectArray(4, 0).end());
    assert.equal(messages(file).length, 1);
    assert.match(
      messages(file)[0],
      /^warning 36: This .*ArrayList is shown as the members .* its count and its arrays do not agree/,
    );
    assert.match(rowAt(file, '[1]').value, /_size = 6 .*shown as stored, since its count/);
    for (const [type, reason] of [
      ['System.Guid', 'it has no member _k'],
      ['System.Text.StringBuilder', 'it has no member m_StringValue'],
      ['System.Collections.Queue', 'its members are not those that any known runtime writes'],
    ])
      assert.match(
        messages(
          checked(
            stream()
              .systemClass(1, type, [['Other', INT32]])
              .i32(1)
              .end(),
          ),
        ).join(),
        new RegExp(reason),
      );
  });

  it('names the limit of an image list', () => {
    const runs = Buffer.alloc(600_000, 255);
    const writer = stream()
      .systemClass(1, 'System.Windows.Forms.ImageListStreamer', [['Data', 'object']])
      .reference(2);
    const file = checked(
      bytesOf(
        writer
          .u8(15)
          .i32(2, 4 + runs.length)
          .u8(2)
          .bytes(),
        'MSFt',
        runs,
        [11],
      ),
    );
    assert.match(messages(file).join(), /its images unpack to over 64 MiB/);
  });

  it('names the limit of nested streams', () => {
    const nested = (levels: number): Buffer => {
      const inner = levels > 0 ? nested(levels - 1) : undefined;
      return inner
        ? bytesOf(stream().u8(15).i32(1, inner.length).u8(2).bytes(), inner, [11])
        : stream().string(1, 'core').end();
    };
    assert.deepEqual([plain(checked(nested(8))), messages(checked(nested(8)))], ['"core"', []]);
    assert.match(messages(checked(nested(9))).join(), /^warning 243: This stream is nested in 9 others/);
  });

  it('says when it has not checked all', () => {
    assert.deepEqual(
      [100, TABLE.length].map((most) => finish(open(TABLE).checkData(most))),
      [false, true],
    );
  });
});

describe('the step $raw', () => {
  it('leads to the members of a collection and of a Guid', () => {
    assert.match(plain(open('nrbf/game-save.dat'), 'Players[0].Stats.$raw'), /"HashSize":3,"KeyValuePairs"/);
    assert.equal(plain(open('nrbf/game-save.dat'), 'Players.$raw._size'), '12');
    const parts = [...'abcdefghijk'].map((letter): [string, number] => [`_${letter}`, INT32]);
    const guid = stream()
      .systemClass(1, 'System.Guid', parts)
      .i32(...parts.keys())
      .end();
    assert.equal(plain(open(guid), '$raw._k'), '10');
  });
});
