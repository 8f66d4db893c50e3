// Answers questions about one offset, with the finder's candidates and scores but without a scan.
import type { Bytes } from '../../bytes/bytes';
import { unitSize } from '../../bytes/encodings';
import { count, quote } from '../../bytes/format';
import { textDetails } from '../../decode/fields';
import { describeForm, type Form, FORMS, readingEncoding, type StringReading } from '../../decode/string-forms';
import { BIT } from './characters';
import { LOOK_AHEAD, Proposer } from './propose';
import { encodingsOf } from './scanner';
import { score } from './score';
import { TextWindow } from './text-window';

/** With more than this after the last string, the rest is taken as other data and not as a string that is cut short. */
const MAX_CUT_BYTES = 1 << 14;
/** Any number may exceed what is left of the input, so a few letters must follow it. */
const MIN_CUT_WEIGHT = 10 * BIT;

/** Every form in which a string starts at `offset`, the likeliest first. */
export function stringsAt(bytes: Bytes, offset: number): StringReading[] {
  const window = new TextWindow(bytes).load(offset, offset + LOOK_AHEAD);
  const candidates = FORMS.flatMap((form) => new Proposer(window, form).at(0) ?? []);
  const encodings = encodingsOf(window, FORMS);
  score(candidates, { window, encodings, rivals: encodings });
  return candidates
    .sort((a, b) => b.score - a.score)
    .map(({ form, declared, textStart, textEnd, end }) => {
      const span = { offset: offset + textStart, length: textEnd - textStart };
      const text = String(textDetails(bytes, span, readingEncoding(form)).value);
      const note =
        form.unit === 'chars' && unitSize(form.encoding) === 2
          ? `The length ${count(declared)} counts characters. Read as bytes, it would give half the text: ${quote(text.slice(0, declared >> 1), 40)}.`
          : undefined;
      return { offset, length: end, form: form.name, description: describeForm(form), text, note };
    });
}

/** The declared length of the string at `offset`, if the input seems to end in the middle of it. */
export function cutStringAt(bytes: Bytes, offset: number, form: Form): number | undefined {
  if (bytes.length - offset > MAX_CUT_BYTES) return undefined;
  const window = new TextWindow(bytes).load(offset, bytes.length);
  const proposer = new Proposer(window, form);
  const declared = proposer.lengthAt(0);
  const { textStart } = proposer;
  const bytesPerCount = form.unit === 'chars' ? unitSize(form.encoding) : 1;
  if (declared <= 0 || textStart + declared * bytesPerCount <= window.inputEnd) return undefined;
  const weight = window
    .weightsIn(form.encoding)
    .weightOf(textStart, proposer.endOfWholeCharacters(textStart, Infinity));
  return weight >= MIN_CUT_WEIGHT ? declared : undefined;
}
