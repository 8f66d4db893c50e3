import { Bytes } from '../../bytes/bytes';
import { decodeText, unitSize } from '../../bytes/encodings';
import { byteSize, count, quote } from '../../bytes/format';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import type { Part } from '../decoder';
import { Fields } from '../fields';
import { gap } from '../node';
import type { TextForm } from '../plain/text-sniffing';
import { Damage, damageIn, type Problems } from '../problems';
import {
  type Alphabet,
  BASE64,
  charactersAt,
  DigitReader,
  EMBEDDED_BASE64,
  EMBEDDED_HEX,
  HEX,
  unitAt,
} from './digit-reader';
import { Inflater } from './inflate';
import { type IsKnown, MAX_PIECES, type Output, type Unwrapped, type Wrapping } from './wrapper';

const SAMPLE = 4096;
/** What may stand before a value that is all of a file: space, a quote, SQL's X'…', or a data URL's start. */
const OPENING = /^\s*(?:data:[\w/+.-]*;base64,|[xX]'|["'])?/;
// eslint-disable-next-line no-control-regex
const CLOSING = /^["']?[;\s\0\x1a]*$/;

/** Finds base64 or hex that is all of a text. */
export function findEncodedText(bytes: Bytes, text: TextForm, isKnown: IsKnown): Wrapping | undefined {
  const start = valueStart(bytes, text);
  for (const digits of [HEX, BASE64]) {
    const reader = new DigitReader(bytes, text, digits, start, true);
    const head = reader.read(new Uint8Array(SAMPLE));
    const isWhole = !reader.stopped || CLOSING.test(charactersAt(bytes, text, reader.offset, SAMPLE));
    const isPlausible =
      isWhole && !reader.hasStrayDigit && looksEncoded(charactersAt(bytes, text, start, SAMPLE), digits);
    if (isPlausible || isKnown(Bytes.of(head))) return wholeText(bytes, text, digits);
  }
  return undefined;
}

/** For text that the user says is encoded: hex if it has no other characters, else base64. */
export function assumeEncodedText(bytes: Bytes, text: TextForm): Wrapping {
  const sample = charactersAt(bytes, text, valueStart(bytes, text), SAMPLE);
  return wholeText(bytes, text, /^(?:0x|\\x|[\da-f\s,:"';-])+$/i.test(sample) ? HEX : BASE64);
}

function valueStart(bytes: Bytes, text: TextForm): number {
  const opening = OPENING.exec(charactersAt(bytes, text, text.start, SAMPLE))?.[0].length ?? 0;
  return text.start + opening * unitSize(text.encoding);
}

function wholeText(bytes: Bytes, text: TextForm, digits: Alphabet): Wrapping {
  return { name: digits.name, unwrap: (output, problems) => unwrapWhole(bytes, text, digits, output, problems) };
}

/** Words and numbers are made of the same characters, so unknown content needs an encoder's regular lines. */
function looksEncoded(sample: string, { name }: Alphabet): boolean {
  if (name === 'hex')
    return /^0x[\da-f]{16}/i.test(sample) || (/^(?:[\da-f]{2}[\s-]*){65}/i.test(sample) && /[a-f]/i.test(sample));
  const lines = sample.trim().split(/\s+/);
  const [{ length: width }] = lines;
  const regular = lines.length === 1 || (width % 4 === 0 && lines.slice(0, -1).every((line) => line.length === width));
  return regular && width >= 40 && [/[A-Z]/, /[a-z]/, /[\d+/=]/].every((kind) => kind.test(sample));
}

function* unwrapWhole(
  bytes: Bytes,
  text: TextForm,
  digits: Alphabet,
  output: Output,
  problems: Problems,
): Task<Unwrapped> {
  const start = valueStart(bytes, text);
  const f = new Fields(bytes, 0, bytes.length);
  const reader = new DigitReader(bytes, text, digits, start, true);
  f.blob('Byte-order mark', text.start);
  surroundingText(f, text, start);
  const complete = yield* value(f, text, reader, `${digits.name} text`, output, problems);
  const rest = charactersAt(bytes, text, reader.offset, SAMPLE);
  if (complete && CLOSING.test(rest)) {
    if (reader.hasStrayDigit)
      problems.error(
        reader.end - unitSize(text.encoding),
        `Cut short: the last ${digits.name} digit makes no whole byte.`,
      );
    surroundingText(f, text, bytes.length);
  } else {
    const found = [...decodeText(bytes.peek(reader.offset, 4), text.encoding)][0] ?? '';
    if (complete)
      problems.error(reader.offset, `${quote(found)} is not a ${digits.name} digit, so decoding stops here.`);
    if (f.left > 0) f.nodes.push(gap('Not decoded', f.offset, f.end));
  }
  return { nodes: f.nodes };
}

/** Decodes one value. Returns false where a limit stopped it. */
function* value(
  f: Fields,
  text: TextForm,
  reader: DigitReader,
  name: string,
  output: Output,
  problems: Problems,
): Task<boolean> {
  const first = output.length;
  const buffer = new Uint8Array(1 << 14);
  let damage: Damage | undefined;
  while (!reader.stopped && !damage) {
    damage = damageIn(() => output.write(reader.read(buffer), reader.offset));
    yield progress('Decoding text', reader.offset, f.end);
  }
  if (damage) problems.error(damage.offset, damage.message);
  const link = { offset: first, length: output.length - first };
  const meaning = `${unitSize(text.encoding) === 2 ? 'UTF-16 text' : 'Text'} that spells the bytes of the next layer`;
  f.blob(name, reader.end - f.offset, { role: 'payload', shown: `→ ${byteSize(link.length)}`, meaning, link });
  return !damage;
}

function surroundingText(f: Fields, text: TextForm, end: number): void {
  if (end > f.offset) f.longText('Text', end - f.offset, text.encoding);
}

interface Embedded {
  offset: number;
  digits: Alphabet;
  gzipped: boolean;
}

const NRBF_START = '\0\x01\0\0\0\xff\xff\xff\xff';

/** Finds streams spelled in base64 or hex among other text: in `.resx` and other XML, JSON, or a query's result. */
export function* findEmbeddedText(bytes: Bytes, text: TextForm): Task<Wrapping | undefined> {
  const first = yield* nextEmbedded(bytes, text, text.start);
  if (!first) return undefined;
  const isXml = /^\s*</.test(charactersAt(bytes, text, text.start, SAMPLE));
  return {
    name: `${first.digits.name}-in-${isXml ? 'xml' : 'text'}`,
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, 0, bytes.length);
      const parts: Part[] = [];
      for (let next: Embedded | undefined = first; next;) {
        if (parts.length === MAX_PIECES) {
          problems.error(next.offset, `There are more than ${count(MAX_PIECES)} values, which is the limit.`);
          break;
        }
        const reader: DigitReader = new DigitReader(bytes, text, next.digits, next.offset, false);
        if (next.gzipped === first.gzipped) {
          const part = { name: nameBefore(bytes, text, f.offset, next.offset), offset: output.length, length: 0 };
          surroundingText(f, text, next.offset);
          const complete = yield* value(f, text, reader, part.name || `${next.digits.name} text`, output, problems);
          parts.push({ ...part, length: output.length - part.offset });
          if (!complete) break;
        } else {
          problems.warn(
            next.offset,
            `This value is ${next.gzipped ? '' : 'not '}compressed, unlike the first: use "Decode selected text" on it.`,
          );
          reader.read(new Uint8Array(NRBF_START.length));
        }
        next = yield* nextEmbedded(bytes, text, reader.end);
      }
      surroundingText(f, text, bytes.length);
      return { nodes: f.nodes, parts };
    },
  };
}

function* nextEmbedded(bytes: Bytes, text: TextForm, from: number): Task<Embedded | undefined> {
  const unit = unitSize(text.encoding);
  let previous = 0;
  for (let offset = from, pause = from + BYTES_PER_STEP; offset < bytes.length; offset += unit) {
    const code = unitAt(bytes, text, offset);
    // A value starts with "AA", "H4" or "0", and not in the middle of a word.
    if ((code === 0x41 || code === 0x48 || code === 0x30) && !(EMBEDDED_BASE64.values[previous] >= 0)) {
      const found = embeddedAt(bytes, text, offset, code === 0x30 ? EMBEDDED_HEX : EMBEDDED_BASE64);
      if (found) return found;
    }
    previous = code;
    if (offset < pause) continue;
    pause += BYTES_PER_STEP;
    yield progress('Looking for encoded streams', offset, bytes.length);
  }
  return undefined;
}

function embeddedAt(bytes: Bytes, text: TextForm, offset: number, digits: Alphabet): Embedded | undefined {
  const decode = (length: number): Uint8Array =>
    new DigitReader(bytes, text, digits, offset, false).read(new Uint8Array(length));
  const startsStream = (data: Uint8Array): boolean =>
    String.fromCharCode(...data.subarray(0, NRBF_START.length)) === NRBF_START;
  const head = decode(NRBF_START.length);
  if (startsStream(head)) return { offset, digits, gzipped: false };
  if (head[0] !== 0x1f || head[1] !== 0x8b) return undefined;
  const gzip = Bytes.of(decode(1024));
  return gzip.length > 10 && startsStream(new Inflater(gzip, 10, gzip.length, 32).next())
    ? { offset, digits, gzipped: true }
    : undefined;
}

/** The `name` attribute, element or JSON key that a value stands in. */
function nameBefore(bytes: Bytes, text: TextForm, from: number, offset: number): string {
  const start = Math.max(from, offset - 1024);
  const before = decodeText(bytes.slice(start, offset - start), text.encoding);
  const match =
    /\sname\s*=\s*(?:"([^"]*)"|'([^']*)')[^<>]*>\s*(?:<value[^<>]*>\s*)?(?:<!\[CDATA\[\s*)?$/i.exec(before) ??
    /<([\w:.-]+)[^<>]*>\s*(?:<!\[CDATA\[\s*)?$/.exec(before) ??
    /([\w.-]+)"?\s*[:=]\s*["']$/.exec(before);
  return match?.[1] ?? match?.[2] ?? '';
}
