// Length-prefixed strings among bytes of unknown meaning. No specification backs this, so it is always a guess.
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
