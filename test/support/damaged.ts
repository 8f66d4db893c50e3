import fc from 'fast-check';
import { bytesOf } from './files';

/** A seed, with a few spans overwritten, dropped or inserted, and perhaps cut. */
export function damaged(seeds: Buffer[]): fc.Arbitrary<Buffer> {
  const edit = fc.tuple(fc.nat(1e6), fc.nat(4), fc.uint8Array({ maxLength: 4 }));
  return fc
    .tuple(fc.constantFrom(...seeds), fc.array(edit, { maxLength: 3 }), fc.option(fc.nat(1e6), { freq: 2 }))
    .map(([seed, edits, cut]) => {
      const edited = edits.reduce((data, [position, dropped, inserted]) => {
        const at = position % (data.length + 1);
        return bytesOf(
          data.subarray(0, at),
          inserted,
          data.subarray(at + (dropped === 4 ? 0 : dropped === 3 ? dropped : inserted.length)),
        );
      }, seed);
      return cut === null ? edited : edited.subarray(0, cut % (edited.length + 1));
    });
}
