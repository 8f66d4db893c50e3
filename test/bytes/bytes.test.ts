import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Bytes } from '../../src/bytes/bytes';
import { IntColumn, NarrowColumn, OffsetColumn } from '../../src/bytes/columns';
import { decodeText } from '../../src/bytes/encodings';
import { shortestSingle } from '../../src/bytes/floats';
import { byteSize, clock, parseOffset, quote } from '../../src/bytes/format';
import { readSevenBit, sevenBitWorking } from '../../src/bytes/seven-bit';
import { memorySource } from '../../src/bytes/source';
import { phrase, TextSink } from '../../src/bytes/text-sink';
import { dateTimeText } from '../../src/dotnet/time';
import { bytesOf, noise } from '../support/files';

describe('bytes', () => {
  it("reads what Node's Buffer reads, at any page size", () => {
    const data = noise(5000);
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 300 }), fc.array(fc.nat(4990)), (pageSize, offsets) => {
        const bytes = new Bytes(memorySource(data), pageSize);
        for (const at of offsets) {
          assert.equal(bytes.u64(at, false), data.readBigUInt64BE(at));
          assert.equal(bytes.i32(at), data.readInt32LE(at));
          assert.deepEqual(Buffer.from(bytes.peek(at, 700)), data.subarray(at, at + 700));
          assert.equal(bytes.indexOf(7, at, 5000), data.indexOf(7, at));
        }
      }),
      { seed: 1 },
    );
  });

  it('keeps offsets past 2^32 exact, and finds them', () => {
    const offsets = [0, 7, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 5, 3 * 2 ** 32 + 1];
    const column = new OffsetColumn();
    offsets.forEach((offset) => column.push(offset));
    assert.deepEqual(
      offsets.map((_, i) => column.get(i)),
      offsets,
    );
    assert.deepEqual(
      [6, 2 ** 32 + 4, 2 ** 40].map((offset) => column.floor(offset)),
      [0, 3, 5],
    );
    column.truncate(3);
    column.push(2 ** 32 - 1);
    assert.equal(column.get(3), 2 ** 32 - 1);
  });

  it('grows a column with zeros after it was truncated', () => {
    const column = new IntColumn();
    for (let i = 0; i < 40_000; i++) column.push(i + 1);
    column.truncate(20_000);
    column.growTo(40_000);
    assert.deepEqual(
      [19_999, 20_000, 39_999].map((i) => column.get(i)),
      [20_000, 0, 0],
    );
  });

  it('keeps wide values among narrow ones', () => {
    const column = new NarrowColumn();
    const values = Array.from(
      { length: 40_000 },
      (_, i): number => ({ 5: 65_535, 20_000: 65_536, 39_000: -1 })[i] ?? i % 999,
    );
    values.forEach((value) => column.push(value));
    column.set(7, (values[7] = 2 ** 31 - 1));
    assert.deepEqual(
      values.map((_, i) => column.get(i)),
      values,
    );
  });

  it('gathers text, phrases and numbers as JavaScript joins them, in whole characters', () => {
    const text = fc
      .tuple(fc.string({ unit: 'grapheme' }), fc.constantFrom(1, 1, 1, 9, 5000))
      .map(([one, times]) => one.repeat(times));
    const number = fc.oneof(
      fc.integer(),
      fc.double(),
      fc.nat(10).chain((power) => fc.constantFrom(10 ** power, 10 ** power - 1)),
    );
    const check = (items: [string | number, boolean][]) => {
      let written = '';
      const sink = new TextSink((piece) => (written += Buffer.from(piece)));
      for (const [item, isPhrase] of items)
        if (typeof item === 'number') sink.number(item);
        else if (isPhrase) sink.put(phrase(item));
        else sink.add(item);
      sink.flush();
      assert.equal(written, items.map(([item]) => (Object.is(item, -0) ? '-0' : item)).join(''));
    };
    fc.assert(fc.property(fc.array(fc.tuple(fc.oneof(text, number), fc.boolean())), check), { seed: 2 });
  });

  it('spells a date as Date does', () => {
    const check = (seconds: number) =>
      assert.equal(
        dateTimeText(BigInt(seconds) * 10_000_000n + 42n),
        new Date((seconds - 62_135_596_800) * 1000).toISOString().replace('000Z', '0000042'),
      );
    for (let day = 0; day < 150_000; day++) check(day * 86_400);
    fc.assert(fc.property(fc.integer({ min: 0, max: 461_168_601_841 }), check), { seed: 3, numRuns: 2000 });
  });

  it("reads BinaryWriter's integers and shows the working", () => {
    const read = (...data: number[]) => readSevenBit(Bytes.of(bytesOf(data)), 0, data.length);
    assert.deepEqual(read(0x80, 0x80, 0x01), { value: 16_384, width: 3 });
    assert.deepEqual(read(0xff, 0xff, 0xff, 0xff, 0x07), { value: 2 ** 31 - 1, width: 5 });
    assert.equal(read(0xff, 0xff, 0xff, 0xff, 0x08), 'too long');
    assert.equal(read(0x80), 'cut');
    assert.equal(sevenBitWorking(bytesOf([0x80, 1])), '80 01 → 0 + 1×128 = 128');
  });

  it("decodes the euro sign, a leading U+FEFF and Java's surrogates", () => {
    assert.equal(decodeText(bytesOf([0x80, 0xe9, 0x9f]), 'windows1252'), '€éŸ');
    assert.equal(decodeText(bytesOf([0xef, 0xbb, 0xbf, 0x61]), 'utf8'), '\ufeffa');
    assert.equal(decodeText(bytesOf([0xc0, 0x80, 0xed, 0xa0, 0xbc, 0xed, 0xbe, 0xb5]), 'javaUtf8'), '\0🎵');
  });

  it('prints floats as .NET does, where rounding twice would not', () => {
    const single = (bits: number) => shortestSingle(new Float32Array(Uint32Array.of(bits).buffer)[0]);
    assert.deepEqual(
      [0x3dcccccd, 0x15ae43fd, 0x15ae43fe, 0x7f7fffff].map(single),
      [0.1, 7.038531e-26, 7.0385313e-26, 3.4028235e38],
    );
  });

  it('formats for people', () => {
    assert.equal(quote('a"\x1b[31m\u202e\n'), '"a\\"\\u001b[31m\\u202e\\n"');
    assert.deepEqual([1, 9999, 999_600, 2.5e9].map(byteSize), ['1 byte', '9,999 bytes', '1.00 MB', '2.50 GB']);
    assert.deepEqual([clock(59.9996), clock(3725, 0)], ['1:00.000', '1:02:05']);
    assert.deepEqual(['0xAC', ' 1,024 ', '-1', '1e3', ''].map(parseOffset), [
      172,
      1024,
      undefined,
      undefined,
      undefined,
    ]);
  });
});
