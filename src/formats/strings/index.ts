// Length-prefixed strings among bytes of unknown meaning. No specification backs this, so it is always a guess.
// strings-file.ts indexes what the finder gives. Read the finder's files in this order:
//
//   characters.ts, weights.ts, text-window.ts   how much a range of bytes looks like text: its weight
//   propose.ts, candidate.ts                    every place where a length is followed by that much text: a candidate
//   score.ts, loose-text.ts, priors.ts          the log-odds that a candidate is a string: its score
//   choose.ts                                   the best sequence of candidates, by dynamic programming
//   sample.ts, reading.ts, detect.ts, zeros.ts  which forms the file uses, by trying each one on a sample
//   evidence.ts                                 how far to believe the result
//   scanner.ts                                  the pass over the whole input, in those forms
//
// The constants in them are estimates. Each comment says why a term exists and which way it pulls, but no formula
// gives its exact size.
import { completed, type Task } from '../../bytes/task';
import { DataSize } from '../../size/data/data-size';
import type { SizeProvider } from '../../size/provider';
import {
  Confidence,
  type DataContext,
  type DecodedData,
  type Decoding,
  type Format,
  type StringScanner,
} from '../format';
import { stringsData } from './data';
import { stringParts } from './size';
import { findingOn, StringsFile } from './strings-file';

export { stringsAt } from './at-offset';
export { StringsFile };

export const strings: Format = {
  id: 'strings',
  title: 'Length-prefixed strings',
  choice: {
    description: 'detect the form',
    withOption: {
      option: 'form',
      label: 'Length-prefixed strings in a form…',
      description: 'choose the prefix, unit and encoding',
    },
  },
  *probe({ bytes }, toBeat) {
    const finding = toBeat < Confidence.Weak ? yield* findingOn(bytes) : undefined;
    if (!finding) return undefined;
    const { evidence, forms } = finding;
    // Most formats have such strings in them, so any other verdict says more.
    if (evidence.strength !== 'weak') return { confidence: Confidence.Weak };
    if (!evidence.isWorthALook) return undefined;
    const reason = `It may hold length-prefixed strings in the form ${forms[0].name}. ${evidence.reason}`;
    return { confidence: Confidence.Hint, hint: { guess: { strength: 'weak', reason }, form: forms[0].name } };
  },
  open: (input) => new StringsDecoding(input),
};

class StringsDecoding extends StringsFile implements Decoding {
  readonly format = strings.id;
  readonly title = strings.title;
  readonly adjustableBy = 'form';
  readonly strings: StringScanner = this;

  data({ layer }: DataContext): Task<DecodedData> {
    return completed({ plain: stringsData(this, layer) });
  }

  size(layer: number): SizeProvider {
    return new DataSize(stringsData(this, layer), { payloadName: 'text', parts: () => stringParts(this) });
  }
}
