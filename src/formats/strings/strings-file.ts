import type { Bytes } from '../../bytes/bytes';
import { IntColumn } from '../../bytes/columns';
import { unitSize } from '../../bytes/encodings';
import { count } from '../../bytes/format';
import { readSevenBit, sevenBitWorking } from '../../bytes/seven-bit';
import type { Span } from '../../bytes/span';
import type { Task } from '../../bytes/task';
import { describe, type Fields, textDetails } from '../../decode/fields';
import { type Children, gap, listOf, type Node, withEndsInView } from '../../decode/node';
import { Problems } from '../../decode/problems';
import { GAP, Segments } from '../../decode/segments';
import { describeForm, type Form, formNamed, readingEncoding, terminatorLength } from '../../decode/string-forms';
import type { Guess, Input } from '../format';
import { cutStringAt } from './at-offset';
import { findForms, type Finding } from './detect';
import { type OnCandidate, scanStrings } from './scanner';

const STRINGS_IN_VIEW = 100;
const MAX_LISTED_FORMS = 3;

/** Detection is costly, and both the probe and the index need it. */
const findings = new WeakMap<Bytes, Finding | undefined>();

export function* findingOn(bytes: Bytes): Task<Finding | undefined> {
  if (!findings.has(bytes)) findings.set(bytes, yield* findForms(bytes));
  return findings.get(bytes);
}

/** The strings of a file and the gaps between them, as an index and as nodes. */
export class StringsFile {
  readonly problems = new Problems();
  readonly segments = new Segments();
  readonly bytes: Bytes;
  stringCount = 0;
  /** The form that the user chose. */
  private readonly named?: Form;
  private finding?: Finding;
  /** In a file that mixes forms, each string's position in `forms`. */
  private readonly formOfString = new IntColumn();

  constructor({ bytes, form }: Input) {
    this.bytes = bytes;
    this.named = form === undefined ? undefined : formNamed(form);
    this.finding = this.named ? undefined : findings.get(bytes);
  }

  get frontier(): number {
    return this.segments.end;
  }

  /** The main one first. */
  get forms(): Form[] {
    return this.finding?.forms ?? [];
  }

  get guess(): Guess | undefined {
    const evidence = this.finding?.evidence;
    return evidence && { strength: evidence.strength, reason: evidence.reason };
  }

  *index(): Task<void> {
    const { bytes, segments } = this;
    const forms = yield* this.chooseForms();
    yield* this.scan(({ form, start, end }, { base }) => {
      if (base + start > segments.end) segments.add(GAP, base + start);
      if (forms.length > 1) this.formOfString.push(forms.indexOf(form));
      segments.add(this.stringCount, base + end);
    });
    if (segments.end < bytes.length) segments.add(GAP, bytes.length);
  }

  *chooseForms(): Task<Form[]> {
    this.finding ??= yield* this.named ? findForms(this.bytes, this.named) : findingOn(this.bytes);
    return this.forms;
  }

  /** Hands over each string in the chosen forms, and keeps none. The command line lists them so, with no index. */
  *scan(onString: OnCandidate): Task<void> {
    const { bytes, finding, named, problems } = this;
    let lastEnd = 0;
    if (finding) {
      yield* scanStrings(bytes, finding, (found, window) => {
        onString(found, window);
        lastEnd = window.base + found.end;
        this.stringCount++;
      });
    }
    if (!finding || this.stringCount === 0) {
      const inForm = named ? ` in the form ${named.name}` : '';
      problems.warn(0, `No length-prefixed strings were found${inForm}.`);
      return;
    }
    if (finding.evidence.strength === 'weak')
      problems.warn(0, `These strings may be chance, since the evidence is weak. ${finding.evidence.reason}`);
    const declared = cutStringAt(bytes, lastEnd, finding.forms[0]);
    if (declared) problems.warn(lastEnd, `This looks like a string of length ${count(declared)} that is cut short.`);
  }

  root(): Children {
    return withEndsInView(
      this.segments.children((segment) => this.segmentNode(segment)),
      STRINGS_IN_VIEW,
      0,
    );
  }

  /** The text of the string in a segment, without a terminator, whether or not the length includes that. */
  textIn(segment: number): Span {
    const { bytes, segments } = this;
    const form = this.formIn(segment);
    const start = segments.startOf(segment);
    let end = segments.endOf(segment);
    const offset = start + this.prefixWidth(start, form);
    end -= terminatorLength(form);
    if (!form.terminated && bytes.u8(end - 1) === 0) {
      const unit = unitSize(form.encoding);
      if (bytes.u8(end - unit) === 0) end -= unit;
    }
    return { offset, length: end - offset };
  }

  formIn(segment: number): Form {
    const { forms } = this;
    return forms[forms.length > 1 ? this.formOfString.get(this.segments.tag(segment)) : 0];
  }

  private prefixWidth(offset: number, form: Form): number {
    if (isFixedWidth(form)) return form.prefix.width;
    const prefix = this.bytes.u8(offset) < 0x80 ? undefined : readSevenBit(this.bytes, offset, this.bytes.length);
    return typeof prefix === 'object' ? prefix.width : 1;
  }

  private segmentNode(segment: number): Node {
    const { bytes, segments } = this;
    const stringIndex = segments.tag(segment);
    const offset = segments.startOf(segment);
    const end = segments.endOf(segment);
    if (stringIndex === GAP) return gap('Gap', offset, end, 'Not a string: numbers or other data');
    const form = this.formIn(segment);
    const text = this.textIn(segment);
    const fields = (f: Fields): void => {
      prefixField(f, form, text.offset - offset);
      f.role = 'payload';
      f.longText('Text', text.length, readingEncoding(form));
      f.blob('Terminator', f.left, { role: 'framing' });
    };
    return {
      name: `String ${stringIndex + 1}`,
      offset,
      length: end - offset,
      role: 'payload',
      ...textDetails(bytes, text, readingEncoding(form)),
      type: form.name,
      children: () => listOf(describe(bytes, offset, end, fields)),
    };
  }

  summary(): [string, string][] {
    const rows: [string, string][] = [['Strings', count(this.stringCount)]];
    this.forms.forEach((form, i) =>
      rows.push([i === 0 ? 'Form' : 'Mixed with', `${form.name}: ${describeForm(form)}`]),
    );
    if (this.finding?.alsoFit.length) rows.push(['Also fits', formList(this.finding.alsoFit)]);
    return rows;
  }
}

function prefixField(f: Fields, form: Form, width: number): void {
  const meaning = `The length of the text in ${form.unit === 'chars' ? 'characters, not bytes' : 'bytes'}`;
  f.littleEndian = form.prefix.littleEndian;
  if (isFixedWidth(form)) {
    f.unsigned('Length', width, meaning);
    return;
  }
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
  const names = forms.slice(0, MAX_LISTED_FORMS).map((form) => form.name);
  return names.join(', ') + (forms.length > names.length ? ` and ${forms.length - names.length} more` : '');
}

/** The other kind of prefix is a 7-bit integer. */
function isFixedWidth({ prefix }: Form): boolean {
  return prefix.width > 0;
}
