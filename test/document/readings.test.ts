import assert from 'node:assert/strict';
import { readingsOf } from '../../src/dotnet/byte-readings';
import { table } from '../support/files';

const read = (label: string, hex: string, isLittleEndian = true, left?: number) =>
  readingsOf(Buffer.from(hex, 'hex'), isLittleEndian, left).find((reading) => reading.label === label)!;

describe("the inspector's readings", () => {
  it('are what .NET reads from the same bytes', () => {
    const rows = table('readings/expected.tsv');
    assert.ok(rows.length > 200);
    for (const [label, order, hex, value] of rows) {
      const comparable = /Half|Single|Double/.test(label) ? Number : String;
      assert.equal(comparable(read(label, hex, order === 'little').value), comparable(value), `${label} of ${hex}`);
    }
  });

  it('give nothing where the bytes run out or are no such value', () => {
    const none = [
      read('Int32', '010203'),
      read('Decimal', 'ff'.repeat(16)),
      read('DateTime', 'ff'.repeat(8)),
      read('7-bit', '8080'),
      read('String', '056162'),
      read('UTF-8', '0061'),
    ];
    assert.deepEqual(
      none.filter(({ value }) => value !== undefined),
      [],
    );
    assert.deepEqual(
      readingsOf(new Uint8Array(0), true).filter(({ value }) => value !== undefined),
      [],
    );
  });

  it('know how many bytes they take', () => {
    const found = [
      read('7-bit', 'ac02ff'),
      read('UTF-8', 'c385736500'),
      read('UTF-16', '004100420000', false),
      read('String', 'e807616263', true, 2000),
    ];
    assert.deepEqual(
      found.map(({ value, length }) => [value, length]),
      [
        ['300', 2],
        ['"Åse"', 4],
        ['"AB"', 4],
        ['"ab…"', 1002],
      ],
    );
  });
});
