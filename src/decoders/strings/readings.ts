import type { Bytes } from '../../bytes/bytes';
import { count, quote } from '../../bytes/format';
import { textDetails } from '../fields';
import type { Span } from '../node';
import { Candidate, WEIGHED_BYTES } from './candidate';
import { describeForm, FORMS, readingEncoding } from './forms';
import { NOT_TEXT } from './weights';

export interface StringReading extends Span {
  form: string;
  description: string;
  text: string;
  note?: string;
}

/** Every form in which a string starts at `offset`, the likeliest first. */
export function stringsAt(bytes: Bytes, offset: number): StringReading[] {
  const data = bytes.slice(offset, WEIGHED_BYTES + 16);
  const found = FORMS.flatMap((form) => {
    const candidate = new Candidate(form).over(data, bytes.length - offset);
    const textWeight = candidate.measure(0) ? candidate.textWeight() : NOT_TEXT;
    if (textWeight === NOT_TEXT) return [];
    const span = { offset: offset + candidate.textStart, length: candidate.textEnd - candidate.textStart };
    const text = String(textDetails(bytes, span, readingEncoding(form)).value);
    const { declared } = candidate;
    const note =
      form.unit === 'chars' && candidate.unit === 2
        ? `The length ${count(declared)} counts characters. Read as bytes, it would give half the text: ${quote(text.slice(0, declared >> 1), 40)}.`
        : undefined;
    const reading = { offset, length: candidate.end, form: form.name, description: describeForm(form), text, note };
    return [{ reading, weight: textWeight + candidate.frameWeight(0) }];
  });
  return found.sort((a, b) => b.weight - a.weight).map(({ reading }) => reading);
}
