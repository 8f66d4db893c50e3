import assert from 'node:assert/strict';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { damaged } from '../support/damaged';
import { bytesOf, fixture, fixtureNames, open } from '../support/files';
import { assertSizeAddsUp, assertTiles, everything, exercise } from '../support/invariants';
import { handMadeTags } from '../support/tags';

const start = (name: string) => fixture(name).subarray(0, 2500);
const arrays = fixture('nrbf/arrays.bin');

const SEEDS: Record<string, Buffer[]> = {
  nrbf: [
    ...fixtureNames('edges').map(fixture),
    arrays,
    fixture('nrbf/collections.bin'),
    fixture('dotnet/nullable-fields.bin'),
  ],
  'known types': [...fixtureNames('data', /^(?!orders|cases)/), 'known/form.resources', 'known/only-bytes.resx'].map(
    fixture,
  ),
  mp3: [...Object.values(handMadeTags), ...fixtureNames('mp3').map(start)],
  strings: fixtureNames('strings').map((name) => start(name).subarray(0, 600)),
  'mp3 faults': fixtureNames('mp3-faults').map(start),
  'pasted text': [...fixtureNames('pasted', /^(?!game|cases|sqlite)/), ...fixtureNames('containers', /\.dump$/)].map(
    fixture,
  ),
  archives: fixtureNames('containers', /\.(zip|suo|db)$/).map(fixture),
  gzip: [gzipSync(arrays)],
  zlib: [deflateSync(arrays)],
  deflate: [deflateRawSync(arrays)],
  base64: [Buffer.from(arrays.toString('base64')), Buffer.from(`\ufeff${arrays.toString('base64')}`, 'utf16le')],
  hex: [Buffer.from(`0x${arrays.toString('hex')}`)],
  xml: [Buffer.from(`<r><v name="a">${arrays.toString('base64')}</v><v>${arrays.toString('base64')}</v></r>`)],
};

describe('properties', () => {
  for (const folder of ['nrbf', 'edges', 'heap', 'dotnet', 'mp3', 'strings']) {
    it(`every fixture in ${folder} is covered exactly, and its sizes add up`, () => {
      for (const file of fixtureNames(folder).map((name) => open(name))) {
        assertTiles(file);
        assertSizeAddsUp(file);
      }
    });
  }

  for (const [kind, seeds] of Object.entries(SEEDS)) {
    it(`cut and mutated ${kind} answers every query`, () => {
      fc.assert(
        fc.property(damaged(seeds), (data) => exercise(open(data))),
        { seed: 3, numRuns: seeds.length > 2 ? 250 : 60 },
      );
    });

    it(`${kind} reads the same at any page size`, () => {
      const sameAnswers = (data: Buffer, pageSize: number) =>
        assert.deepEqual(everything(open(data, { pageSize })), everything(open(data)));
      fc.assert(fc.property(damaged(seeds), fc.integer({ min: 1, max: 200 }), sameAnswers), { seed: 4, numRuns: 25 });
    });
  }

  for (const format of [undefined, 'nrbf', 'mp3', 'strings'] as const) {
    it(`random bytes as ${format ?? 'whatever they seem'} answer every query`, () => {
      const opening = fc.constantFrom(
        '',
        'ID3\x03\0\0\0\0\x01\0',
        '\x1f\x8b\x08',
        arrays.subarray(0, 17).toString('latin1'),
      );
      const random = fc
        .tuple(opening, fc.uint8Array({ maxLength: 400, size: 'max' }))
        .map((parts) => bytesOf(...parts));
      fc.assert(
        fc.property(random, (data) => exercise(open(data, { format }))),
        { seed: 5, numRuns: 100 },
      );
    });
  }
});
