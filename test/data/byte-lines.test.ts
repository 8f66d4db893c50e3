import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { unmatchedLines } from '../support/cases';
import { asText, bytesOf, open } from '../support/files';

const SHAPES: Record<string, (i: number) => Buffer> = {
  random: (i) => createHash('sha256').update(String(i)).digest(),
  counting: (i) => Buffer.from(Int32Array.of(i, 2 * i).buffer),
  doubles: (i) => Buffer.from(Float64Array.of(i / 8).buffer),
  'one row, repeated': () => Buffer.from([1, 2, 250, 0, 0, 7]),
  zeros: () => Buffer.alloc(8),
};
const asHex = (bytes: Buffer) => asText(open(bytesOf([0xfe, 1], bytes), { format: 'unknown' }));

describe('bytes in the text form', () => {
  for (const [name, piece] of Object.entries(SHAPES)) {
    it(`change few lines where a byte is inserted: ${name}`, () => {
      const bytes = Buffer.concat(Array.from({ length: 600 }, (_, i) => piece(i)));
      const before = asHex(bytes);
      assert.equal(before.replace(/\s/g, ''), `FE01${bytes.toString('hex').toUpperCase()}`);
      for (const at of [0, 7, 100, 1001, 3000]) {
        const { length } = unmatchedLines(before, asHex(bytesOf(bytes.subarray(0, at), [0x5a], bytes.subarray(at))));
        assert.ok(length > 0 && length <= 10, `${length} lines differ for a byte at ${at}`);
      }
    });
  }
});
