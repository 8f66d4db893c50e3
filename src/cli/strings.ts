import { decodeText, unitSize } from '../bytes/encodings';
import { hex, quote } from '../bytes/format';
import type { Task } from '../bytes/task';
import { TextSink } from '../bytes/text-sink';
import { describeForm, type Form, readingEncoding } from '../decode/string-forms';
import { walk } from '../decode/walk';
import type { Content } from '../document/content';
import { type BinaryDocument, MAX_VALUE_BYTES } from '../document/document';
import type { OnString } from '../formats/format';
import { guessLabel } from '../formats/verdicts';
import { type CommonOptions, withFile } from './input';
import { run, styleCodes, styled, writeBytes, writeLine } from './terminal';

/**
 * No encoding takes more bytes than this for one UTF-16 unit, so a longer string passes --min without being decoded.
 */
const MAX_BYTES_PER_CHARACTER = 3;

interface StringsOptions {
  json?: boolean;
  form?: string;
  min?: number;
}

export function strings(path: string, options: CommonOptions & StringsOptions): void {
  if (options.decodeAs.layout)
    return withFile(path, options.decodeAs, ({ content }) => writeLayoutStrings(content, options));
  const list = ({ content }: BinaryDocument): void => run(writeStrings(content, options));
  withFile(path, { format: 'strings', form: options.form }, list, { indexes: false });
}

function* writeStrings({ bytes, decoding }: Content, { json = false, min = 0 }: StringsOptions): Task<void> {
  if (!decoding?.strings) return;
  const forms = yield* decoding.strings.chooseForms();
  const { guess } = decoding;
  const digits = hex(bytes.length).length - '0x'.length;
  const [dim, undim] = styleCodes('dim');
  const beforeOffset = json ? '{"offset":' : `${dim}0x`;
  const beforeTexts = forms.map(({ name }) => (json ? `,"form":"${name}","text":` : `${undim}  `));
  const lines = new TextSink(writeBytes);

  const textOf = (form: Form, offset: number, length: number): string =>
    decodeText(bytes.peek(offset, Math.min(length, MAX_VALUE_BYTES)), readingEncoding(form));

  const writeString: OnString = ({ form, start, textStart, textEnd, end }, { base, view }) => {
    const unit = unitSize(form.encoding);
    const length = textEnd - textStart;
    if (length < min * unit) return;
    if (length < min * MAX_BYTES_PER_CHARACTER && textOf(form, base + textStart, length).length < min) return;
    lines.add(beforeOffset);
    if (json) {
      lines.number(base + start);
      lines.add(',"length":');
      lines.number(end - start);
    } else lines.hex(base + start, digits);
    lines.add(beforeTexts[form === forms[0] ? 0 : forms.indexOf(form)]);
    if (unit > 1 || !lines.quotedIfPlain(view, textStart, length)) {
      const text = textOf(form, base + textStart, length);
      lines.add(json ? JSON.stringify(text) : quote(text));
    }
    if (length > MAX_VALUE_BYTES) lines.add(json ? ',"cut":true' : '…');
    if (json) lines.add('}');
    lines.endLine();
  };

  if (!json && guess) {
    const named = forms.map((form) => `${form.name}: ${describeForm(form)}`).join('; ');
    writeLine(`${styled(named, 'bold')} · ${guessLabel(guess)}`);
  }
  yield* decoding.strings.scan(writeString);
  lines.flush();
}

/** The strings that a layout has read. */
function writeLayoutStrings(content: Content, { json, min = 0 }: StringsOptions): void {
  const digits = hex(content.bytes.length).length - '0x'.length;
  for (const { node } of walk(content.nodesOf(content.innermost), { enters: ({ type }) => type !== 'string' })) {
    if (node.type !== 'string') continue;
    const { offset, length } = node;
    const { text, complete } = node.readMore?.(MAX_VALUE_BYTES) ?? { text: String(node.value), complete: true };
    if (text.length < min) continue;
    if (json) writeLine(JSON.stringify({ offset, length, form: 'layout', text, cut: !complete || undefined }));
    else writeLine(`${styled(hex(offset, digits), 'dim')}  ${quote(text)}${complete ? '' : '…'}`);
  }
}
