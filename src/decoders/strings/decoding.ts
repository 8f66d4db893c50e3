import type { Bytes } from '../../bytes/bytes';
import { unitSize } from '../../bytes/encodings';
import { count } from '../../bytes/format';
import { readSevenBit, sevenBitWorking } from '../../bytes/seven-bit';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import type { Decoder, Decoding, Input } from '../decoder';
import { describe, type Fields, textDetails } from '../fields';
import { type Children, gap, listOf, type Node, type Span, withEndsInView } from '../node';
import { Problems } from '../problems';
import { Segments } from '../segments';
import { Candidate, WEIGHED_BYTES } from './candidate';
import { detectForm, type Verdict } from './detect';
import { describeForm, type Form, formNamed, readingEncoding, terminatorLength } from './forms';
import { StringScanner } from './scanner';

/** The tag of a segment between strings. A string's tag is its number, from 0. */
export const GAP = -1;
const STRINGS_IN_VIEW = 100;

/** Detection is costly, and both `search` and `index` need it. */
const verdicts = new WeakMap<Bytes, Verdict | undefined>();

function* verdictOn(bytes: Bytes): Task<Verdict | undefined> {
  if (!verdicts.has(bytes)) verdicts.set(bytes, yield* detectForm(bytes));
  return verdicts.get(bytes);
}

export class StringsDecoding implements Decoding {
  readonly format = 'strings';
  readonly title = 'Length-prefixed strings';
  readonly problems = new Problems();
  readonly segments = new Segments();
  readonly bytes: Bytes;
  form?: Form;
  strings = 0;
  private readonly isChosenByUser: boolean;
  private alsoFit: Form[] = [];

  constructor({ bytes, form }: Input) {
    this.bytes = bytes;
    this.form = form === undefined ? undefined : formNamed(form);
    this.isChosenByUser = this.form !== undefined;
  }

  get frontier(): number {
    return this.segments.end;
  }

  *index(): Task<void> {
    const { bytes, segments } = this;
    yield* this.chooseForm();
    let number = 0;
    yield* this.scan((offset, end) => {
      if (offset > segments.end) segments.add(GAP, offset);
      segments.add(number++, end);
    });
    if (segments.end < bytes.length) segments.add(GAP, bytes.length);
  }

  *chooseForm(): Task<Form | undefined> {
    return (this.form ??= yield* this.detect());
  }

  /** Hands over each string in the chosen form, and keeps none. */
  *scan(onString: (offset: number, end: number) => void): Task<void> {
    const { bytes, form } = this;
    let lastEnd = 0;
    if (form) {
      const scanner = new StringScanner(bytes, form, 0, ({ offset, end }) => {
        this.strings++;
        onString(offset, (lastEnd = end));
      });
      scanner.trustsLengths = this.isChosenByUser;
      while (scanner.offset < bytes.length) {
        scanner.scanTo(Math.min(bytes.length, scanner.offset + BYTES_PER_STEP));
        yield progress('Finding strings', scanner.offset, bytes.length);
      }
    }
    if (form && this.strings > 0) this.checkLastString(form, lastEnd);
    else this.problems.warn(0, `No length-prefixed strings were found${form ? ` in the form ${form.name}` : ''}.`);
  }

  /** Warns where the last string is followed by one that the data ends in. */
  private checkLastString(form: Form, end: number): void {
    const rest = this.bytes.length - end <= WEIGHED_BYTES ? this.bytes.slice(end, WEIGHED_BYTES) : new Uint8Array(0);
    const candidate = new Candidate(form).over(rest, 2 ** 31);
    if (!candidate.measure(0) || candidate.textEnd <= rest.length || candidate.textWeight() < 100) return;
    this.problems.warn(end, `This looks like a string of length ${count(candidate.declared)} that is cut short.`);
  }

  private *detect(): Task<Form | undefined> {
    const verdict = yield* verdictOn(this.bytes);
    if (!verdict) return undefined;
    this.alsoFit = [...verdict.rivals, ...verdict.equivalent];
    if (verdict.rivals.length > 0 && !verdict.isClear) {
      this.problems.warn(
        0,
        `More than one form fits. This is ${verdict.form.name}; ${formList(verdict.rivals)} would explain the text as well.`,
      );
    }
    return verdict.form;
  }

  root(): Children {
    return withEndsInView(
      this.segments.children((segment) => this.segmentNode(segment)),
      STRINGS_IN_VIEW,
      0,
    );
  }

  /** The text of the string at [start, end), less any terminator, counted or not. */
  textIn(start: number, end: number, form: Form): Span {
    const { bytes } = this;
    const offset = start + this.prefixWidth(start, form);
    end -= terminatorLength(form);
    if (!form.terminated && bytes.u8(end - 1) === 0) {
      const unit = unitSize(form.encoding);
      if (bytes.u8(end - unit) === 0) end -= unit;
    }
    return { offset, length: end - offset };
  }

  private prefixWidth(offset: number, form: Form): number {
    if (form.prefix.width > 0) return form.prefix.width;
    const prefix = this.bytes.u8(offset) < 0x80 ? undefined : readSevenBit(this.bytes, offset, this.bytes.length);
    return typeof prefix === 'object' ? prefix.width : 1;
  }

  private segmentNode(segment: number): Node {
    const { bytes, segments, form } = this;
    const [number, offset, end] = [segments.tag(segment), segments.startOf(segment), segments.endOf(segment)];
    if (number === GAP || !form) return gap('Gap', offset, end, 'Not a string: numbers or other data');
    const text = this.textIn(offset, end, form);
    const fields = (f: Fields): void => {
      prefixField(f, form, text.offset - offset);
      f.role = 'payload';
      f.longText('Text', text.length, readingEncoding(form));
      f.blob('Terminator', f.left, { role: 'framing' });
    };
    return {
      name: `String ${number + 1}`,
      offset,
      length: end - offset,
      role: 'payload',
      ...textDetails(bytes, text, readingEncoding(form)),
      type: form.name,
      children: () => listOf(describe(bytes, offset, end, fields)),
    };
  }

  summary(): [string, string][] {
    const rows: [string, string][] = [['Strings', count(this.strings)]];
    if (this.form) rows.push(['Form', `${this.form.name}: ${describeForm(this.form)}`]);
    if (this.alsoFit.length > 0) rows.push(['Also fits', formList(this.alsoFit)]);
    return rows;
  }
}

function prefixField(f: Fields, form: Form, width: number): void {
  const meaning = `The length of the text in ${form.unit === 'chars' ? 'characters, not bytes' : 'bytes'}`;
  f.littleEndian = form.prefix.littleEndian;
  if (form.prefix.width > 0) return void f.unsigned('Length', width, meaning);
  const prefix = readSevenBit(f.bytes, f.offset, f.end);
  const working = sevenBitWorking(f.bytes.slice(f.offset, width));
  f.leaf('Length', width, () => ({
    value: typeof prefix === 'object' ? prefix.value : undefined,
    type: form.prefix.title,
    meaning,
    working,
  }));
}

function formList(forms: Form[]): string {
  const names = forms.slice(0, 3).map((form) => form.name);
  return names.join(', ') + (forms.length > names.length ? ` and ${forms.length - names.length} more` : '');
}

export const strings: Decoder = {
  format: 'strings',
  recognizes: () => false,
  *search(bytes) {
    return (yield* verdictOn(bytes)) !== undefined;
  },
  open: (input) => new StringsDecoding(input),
};
