import assert from 'node:assert/strict';
import { finish } from '../../src/bytes/task';
import { open, table } from '../support/files';
import { NrbfWriter, onlyNulls } from '../support/nrbf-writer';

const formatsOf = (input: string | Buffer) => finish(open(input).otherFormats()).filter(({ id }) => id !== 'gzip');

describe('the size in other formats', () => {
  for (const [name, ...written] of table('dotnet/formats.tsv')) {
    it(`is what the three packages write for ${name}`, () => {
      const formats = formatsOf(`dotnet/${name}`);
      assert.deepEqual(
        formats.map(({ bytes }) => bytes),
        written.map(Number),
      );
      for (const { doubts } of formats)
        assert.deepEqual(
          doubts.map((doubt) => doubt.slice(0, 14)),
          name.includes('shared') ? ['Shared objects'] : [],
        );
    });
  }

  it('is called a guess where objects form a cycle', () => {
    const [json] = formatsOf(new NrbfWriter().header().objectArray(1, 1).reference(1).end());
    assert.deepEqual([json.bytes, /cycles/.test(json.doubts.join())], ['[null]'.length, true]);
  });

  it('takes no longer for two billion nulls, or for sharing that doubles sixty times', () => {
    assert.deepEqual(
      formatsOf(onlyNulls(2e9))
        .slice(0, 2)
        .map(({ bytes }) => bytes),
      [1 + 5 * 2e9, 5 + 2e9],
    );
    const doubling = new NrbfWriter().header();
    for (let id = 1; id <= 60; id++)
      doubling
        .objectArray(id, 2)
        .reference(id + 1)
        .reference(id + 1);
    assert.equal(formatsOf(doubling.objectArray(61, 0).end())[0].bytes, Number.MAX_SAFE_INTEGER);
  });

  it('is not offered for what holds no .NET objects', () => assert.deepEqual(formatsOf('mp3/song.mp3'), []));

  it("gives a DateTimeOffset's minutes the width that MessagePack's integers have", () => {
    const packed = (minutes: number) => {
      const writer = new NrbfWriter().header().systemClass(1, 'System.DateTimeOffset', [
        ['DateTime', 13],
        ['OffsetMinutes', 7],
      ]);
      // 2001-01-01, a whole second.
      const time = Buffer.from(BigInt64Array.of(631_139_040_000_000_000n).buffer);
      return formatsOf(writer.u8(...time, minutes & 255, (minutes >> 8) & 255).end())[1].bytes;
    };
    // An array's head, a timestamp of 6 bytes, and the minutes.
    assert.deepEqual(
      [0, 120, 150, 330, -30, -120, -150].map(packed),
      [1, 1, 2, 3, 1, 2, 3].map((width) => 7 + width),
    );
  });
});
