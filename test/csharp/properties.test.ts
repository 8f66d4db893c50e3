import assert from 'node:assert/strict';
import fc from 'fast-check';
import { askAboutSource, askForCSharp, loadReader, openAs } from '../support/csharp';
import { damaged } from '../support/damaged';
import { fixture, fixtureNames, open } from '../support/files';
import { everything, exercise } from '../support/invariants';

const LAYOUTS = fixture('csharp/Layouts.cs');
const SAVE = fixture('csharp/Save.dat');

describe('properties of C#', () => {
  before(loadReader);

  for (const root of ['Save', 'Foreign']) {
    it(`cut and mutated data under the layout ${root} answers every query, the same at any page size`, () => {
      const check = (data: Buffer, pageSize: number) => {
        const file = openAs(data, LAYOUTS.toString(), root);
        exercise(file);
        assert.deepEqual(everything(openAs(data, LAYOUTS.toString(), root, pageSize)), everything(file));
      };
      fc.assert(fc.property(damaged([fixture(`csharp/${root}.dat`)]), fc.integer({ min: 1, max: 64 }), check), {
        seed: 6,
        numRuns: 80,
      });
    });
  }

  it('cut and mutated source gives an answer or a refusal, as a layout and for its size', () => {
    fc.assert(
      fc.property(damaged([LAYOUTS, fixture('csharp/Types.cs')]), (source) => askAboutSource(source.toString(), SAVE)),
      { seed: 7, numRuns: 60 },
    );
  });

  it('what is written for cut and mutated data is valid C#, and a proposed layout reads its file', () => {
    const seeds = [...fixtureNames('csharp/rows').slice(0, 8), ...fixtureNames('edges'), 'nrbf/collections.bin'].map(
      (name) => fixture(name).subarray(0, 1500),
    );
    fc.assert(
      fc.property(damaged(seeds), (data) => askForCSharp(open(data))),
      { seed: 8, numRuns: 100 },
    );
  });
});
