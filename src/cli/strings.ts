import { decodeText } from '../bytes/encodings';
import { count, hex, quote } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import { GAP, StringsDecoding } from '../decoders/strings/decoding';
import { describeForm, type Form, readingEncoding } from '../decoders/strings/forms';
import { MAX_VALUE_BYTES } from '../document/document';
import { withFile } from './input';
import { run, styled, writeLine } from './terminal';

interface StringsOptions {
  json?: boolean;
  form?: string;
  min?: number;
}

export function strings(path: string, options: StringsOptions): void {
  withFile(path, { format: 'strings', form: options.form }, ({ content: { decoding } }) => {
    if (decoding instanceof StringsDecoding && decoding.form) run(writeStrings(decoding, decoding.form, options));
  });
}

function* writeStrings(decoding: StringsDecoding, form: Form, { json, min = 0 }: StringsOptions): Task<void> {
  const { bytes, segments } = decoding;
  const encoding = readingEncoding(form);
  const digits = hex(bytes.length).length - 2;
  if (!json) writeLine(styled(`${count(decoding.strings)} in the form ${form.name}: ${describeForm(form)}`, 'bold'));
  for (let segment = 0; segment < segments.count; segment++) {
    if (isPause(segment)) yield progress('Writing strings', segment, segments.count);
    if (segments.tag(segment) === GAP) continue;
    const offset = segments.startOf(segment);
    const span = decoding.textIn(segment, form);
    const text = decodeText(bytes.peek(span.offset, Math.min(span.length, MAX_VALUE_BYTES)), encoding);
    if (text.length < min) continue;
    const isCut = span.length > MAX_VALUE_BYTES;
    if (!json) writeLine(`${styled(hex(offset, digits), 'dim')}  ${quote(text)}${isCut ? '…' : ''}`);
    else
      writeLine(
        `{"offset":${offset},"length":${segments.endOf(segment) - offset},"form":"${form.name}","text":${JSON.stringify(text)}${isCut ? ',"cut":true' : ''}}`,
      );
  }
}
