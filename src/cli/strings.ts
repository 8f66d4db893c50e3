import { decodeText, unitSize } from '../bytes/encodings';
import { hex, quote } from '../bytes/format';
import type { Task } from '../bytes/task';
import type { Span } from '../decoders/node';
import { StringsDecoding } from '../decoders/strings/decoding';
import { describeForm, type Form, readingEncoding } from '../decoders/strings/forms';
import { type BinaryDocument, MAX_VALUE_BYTES } from '../document/document';
import { ByteLines } from './byte-lines';
import { withFile } from './input';
import { run, styled, writeLine } from './terminal';

interface StringsOptions {
  json?: boolean;
  form?: string;
  min?: number;
}

export function strings(path: string, options: StringsOptions): void {
  const list = ({ content: { decoding } }: BinaryDocument): void => {
    if (!(decoding instanceof StringsDecoding)) return;
    const form = run(decoding.chooseForm());
    run(form ? writeStrings(decoding, form, options) : decoding.scan(() => {}));
  };
  withFile(path, { format: 'strings', form: options.form }, list, { indexes: false });
}

function* writeStrings(decoding: StringsDecoding, form: Form, { json = false, min = 0 }: StringsOptions): Task<void> {
  const { bytes } = decoding;
  const encoding = readingEncoding(form);
  const unit = unitSize(encoding);
  const digits = hex(bytes.length).length - 2;
  const [dim, undim] = styled('|', 'dim').split('|');
  const [beforeOffset, beforeText] = json
    ? ['{"offset":', `,"form":"${form.name}","text":`]
    : [`${dim}0x`, `${undim}  `];
  const lines = new ByteLines();

  const textOf = (span: Span): string =>
    decodeText(bytes.peek(span.offset, Math.min(span.length, MAX_VALUE_BYTES)), encoding);

  function writeString(offset: number, end: number): void {
    const span = decoding.textIn(offset, end, form);
    const isCut = span.length > MAX_VALUE_BYTES;
    if (span.length < min * unit || (span.length < min * 3 && textOf(span).length < min)) return;
    lines.ascii(beforeOffset);
    if (json) lines.ascii(`${offset},"length":${end - offset}`);
    else lines.hex(offset, digits);
    lines.ascii(beforeText);
    if (unit > 1 || !lines.quotedIfPlain(bytes, span))
      lines.text(json ? JSON.stringify(textOf(span)) : quote(textOf(span)));
    if (isCut) lines.text(json ? ',"cut":true' : '…');
    lines.ascii(json ? '}\n' : '\n');
  }

  if (!json) writeLine(styled(`${form.name}: ${describeForm(form)}`, 'bold'));
  yield* decoding.scan(writeString);
  lines.flush();
}
