// Makes a format out of a `Syntax`: its detection, index, tree, data and size report.
import { Bytes } from '../bytes/bytes';
import { count } from '../bytes/format';
import { completed, type Task } from '../bytes/task';
import { NestedFile } from '../decode/nested/nested-file';
import type { Syntax } from '../decode/nested/syntax';
import { NestedWalker } from '../decode/nested/walker';
import { damageIn } from '../decode/problems';
import { DataSize } from '../size/data/data-size';
import type { SizeProvider } from '../size/provider';
import {
  Confidence,
  type DataContext,
  type DecodedData,
  type Decoding,
  type Format,
  type Guess,
  type Input,
  isNamedAs,
} from './format';

/** Detection reads this much. */
const SAMPLE_BYTES = 1 << 16;
/** Fewer values than this read well by chance. */
const MIN_VALUES = 8;

export interface NestedFormat extends Pick<Format, 'id' | 'title' | 'extensions' | 'recognizes'> {
  /** Beside its title, under "Decode as…". */
  description: string;
  syntax: Syntax;
}

export function nestedFormat({ description, syntax, ...identity }: NestedFormat): Format {
  const format: Format = {
    ...identity,
    choice: { description },
    readsParts: true,
    isIn: (value) => completed(sampleOf(value, syntax, value.length).isSound),
    probe({ bytes, parts, fileType, name }) {
      if (fileType) return completed(undefined);
      const { values, isSound } = sampleOf(bytes, syntax, parts?.[0].length ?? bytes.length);
      // A file that has the name and breaks off is a damaged one.
      const isAccepted = isSound || (values >= MIN_VALUES && isNamedAs(format, name));
      return completed(isAccepted ? { confidence: Confidence.Strong } : undefined);
    },
    open: (input) => new NestedDecoding(format, syntax, input),
  };
  return format;
}

/** Reads the start of the first document. It is sound if it has enough values, and ends with the data or runs on. */
function sampleOf(bytes: Bytes, syntax: Syntax, end: number): { values: number; isSound: boolean } {
  const walker = new NestedWalker(bytes, syntax);
  const damage = damageIn(() => {
    if (end > 0) walker.start(0, end);
    walker.walk(SAMPLE_BYTES);
  });
  const { values, offset } = walker;
  return { values, isSound: values >= MIN_VALUES && !damage && (offset === end || offset >= SAMPLE_BYTES) };
}

class NestedDecoding extends NestedFile implements Decoding {
  readonly format: string;
  readonly title: string;
  readonly hasRoles = true;
  readonly guess?: Guess;

  constructor(format: Format, syntax: Syntax, { bytes, parts, isDetected }: Input) {
    super(bytes, syntax, parts);
    this.format = format.id;
    this.title = format.title;
    if (!isDetected) return;
    const { values, isSound } = sampleOf(bytes, syntax, parts?.[0].length ?? bytes.length);
    const reason = `It has no signature, but its first ${count(values)} values read as ${format.title}.`;
    this.guess = { strength: isSound ? 'strong' : 'fair', reason };
  }

  data({ layer }: DataContext): Task<DecodedData> {
    return completed({ plain: this.dataIn(layer) });
  }

  size(layer: number): SizeProvider {
    return new DataSize(this.dataIn(layer));
  }
}
