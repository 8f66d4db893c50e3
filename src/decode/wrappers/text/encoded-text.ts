import { Bytes } from '../../../bytes/bytes';
import { decodeText, unitSize } from '../../../bytes/encodings';
import { byteSize, quote } from '../../../bytes/format';
import { progress, type Task } from '../../../bytes/task';
import { Fields } from '../../fields';
import { gap } from '../../node';
import { Damage, damageIn, type Problems } from '../../problems';
import type { SniffedText } from '../../text-sniffing';
import { type IsKnown, MIN_EXPLAINED_SHARE, type Output, type Unwrapped, type Wrapping } from '../wrapper';
import { charactersAt, TextCursor, type ValueReader } from './cursor';
import { type Alphabet, BASE64, DigitReader, HEX, MAX_WORD_LENGTH } from './digit-reader';
import { dumpStyleAt } from './dump-reader';
import { MIN_ENCODED_LINE, notationsAt, type Site } from './notations';

const SAMPLE_LENGTH = 4096;
const CHUNK_SIZE = 1 << 14;
/** The MessageEnd record, which is the last byte of a BinaryFormatter stream. */
const END_OF_STREAM = 0x0b;
/** What may stand before a value that is all of a file: space, a quote, SQL's X'…', or a data URL's start. */
const OPENING = /^\s*(?:data:[\w/+.-]*;base64,|[xX]'|["'])?/;
/** What may stand after it: a quote, a semicolon, space, zeros, or the Ctrl+Z that ends a DOS text. */
// eslint-disable-next-line no-control-regex -- Both control characters are meant.
const CLOSING = /^["']?[;\s\0\x1a]*$/;

/** Hashes and UUIDs, one to a line. */
const LIST_OF_IDS = /^(?:[\da-f]{32}|[\da-f]{40}|[\da-f]{64}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\s/i;

/** Finds base64 or hex that is all of a text. */
export function findEncodedText(bytes: Bytes, text: SniffedText, isKnown: IsKnown): Wrapping | undefined {
  const start = valueStart(bytes, text);
  const cursor = new TextCursor(bytes, text);
  // A dump's offsets are hex digits too.
  if (dumpStyleAt(cursor, start)) return undefined;
  for (const digits of [HEX, BASE64]) {
    const reader = new DigitReader(cursor, digits, start, { allowsSeveral: true });
    const head = reader.read(new Uint8Array(SAMPLE_LENGTH));
    const isWhole = !reader.stopped || CLOSING.test(charactersAt(bytes, text, reader.offset, SAMPLE_LENGTH));
    const isPlausible =
      isWhole && !reader.hasStrayDigit && looksEncoded(charactersAt(bytes, text, start, SAMPLE_LENGTH), digits);
    if (!isWhole && readsFurther({ cursor, offset: start, limit: bytes.length }, head.length)) return undefined;
    if (isPlausible || isKnown(Bytes.of(head))) return wholeText(bytes, text, digits);
  }
  return undefined;
}

/**
 * Whether a string literal or a list of numbers starts here, and gives more bytes than the `length` that plain digits
 * give.
 */
function readsFurther(site: Site, length: number): boolean {
  const others = notationsAt(site).filter(({ name }) => name === 'escapes' || name === 'numbers');
  return others.some((notation) => (notation.open(site)?.read(new Uint8Array(2 * SAMPLE_LENGTH)).length ?? 0) > length);
}

/** For text that the user says is encoded: hex if it has no other characters, else base64 unless it is words. */
export function assumeEncodedText(bytes: Bytes, text: SniffedText): Wrapping | undefined {
  const sample = charactersAt(bytes, text, valueStart(bytes, text), SAMPLE_LENGTH).trim();
  if (/^(?:\\?x|[\da-f\s,:"';-])+$/i.test(sample)) return wholeText(bytes, text, HEX);
  const isWords = sample
    .split(/\s+/)
    .slice(1, -1)
    .some((line) => line.length < MAX_WORD_LENGTH);
  return isWords ? undefined : wholeText(bytes, text, BASE64);
}

function valueStart(bytes: Bytes, text: SniffedText): number {
  const opening = OPENING.exec(charactersAt(bytes, text, text.start, SAMPLE_LENGTH))?.[0].length ?? 0;
  return text.start + opening * unitSize(text.encoding);
}

function wholeText(bytes: Bytes, text: SniffedText, digits: Alphabet): Wrapping {
  return { name: digits.name, unwrap: (output, problems) => unwrapWhole(bytes, text, digits, output, problems) };
}

/** Words and numbers are made of the same characters, so unknown content needs an encoder's regular lines. */
function looksEncoded(sample: string, { name }: Alphabet): boolean {
  if (name === 'hex') {
    if (/^0x[\da-f]{16}/i.test(sample)) return true;
    // More than the 64 bytes of the longest common hash, and not only decimal digits.
    return /^(?:[\da-f]{2}[\s-]*){65}/i.test(sample) && /[a-f]/i.test(sample) && !LIST_OF_IDS.test(sample);
  }
  const lines = sample.trim().split(/\s+/);
  const width = lines[0].length;
  const regular = lines.length === 1 || (width % 4 === 0 && lines.slice(0, -1).every((line) => line.length === width));
  return regular && width >= MIN_ENCODED_LINE && [/[A-Z]/, /[a-z]/, /[\d+/=]/].every((kind) => kind.test(sample));
}

function* unwrapWhole(
  bytes: Bytes,
  text: SniffedText,
  digits: Alphabet,
  output: Output,
  problems: Problems,
): Task<Unwrapped> {
  const start = valueStart(bytes, text);
  const f = new Fields(bytes, 0, bytes.length);
  const reader = new DigitReader(new TextCursor(bytes, text), digits, start, { allowsSeveral: true });
  f.blob('Byte-order mark', text.start);
  surroundingText(f, text, start);
  const complete = yield* decodeValue(f, text, reader, `${digits.name} text`, output, problems);
  let doubt: Unwrapped['doubt'];
  // Among the lines of a log, the words would pass for digits.
  if (reader.hasWords) doubt = 'wrong';
  const rest = charactersAt(bytes, text, reader.offset, SAMPLE_LENGTH);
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
    if (complete) doubt ??= doubtAfterEarlyStop(reader, bytes.length);
  }
  return { nodes: f.nodes, doubt };
}

function doubtAfterEarlyStop(reader: DigitReader, inputLength: number): Unwrapped['doubt'] {
  // A value that has ended properly is only the first thing in a larger text.
  const hasEnded = reader.padded || reader.lastByte === END_OF_STREAM;
  if (hasEnded) return 'wrong';
  return reader.end < inputLength * MIN_EXPLAINED_SHARE ? 'sliver' : undefined;
}

/** Decodes one value. Returns false where a limit stopped it. */
export function* decodeValue(
  f: Fields,
  text: SniffedText,
  reader: ValueReader,
  name: string,
  output: Output,
  problems: Problems,
): Task<boolean> {
  const first = output.length;
  const buffer = new Uint8Array(CHUNK_SIZE);
  let damage: Damage | undefined;
  while (!reader.stopped && !damage) {
    damage = damageIn(() => output.write(reader.read(buffer), reader.offset));
    yield progress('Decoding text', reader.offset, f.end);
  }
  if (damage) problems.error(damage.offset, damage.message);
  else if (reader.fault) problems.error(reader.offset, reader.fault);
  if (reader.warning) problems.add(reader.warning);
  const link = output.since(first);
  const meaning = `${unitSize(text.encoding) === 2 ? 'UTF-16 text' : 'Text'} that spells the bytes of the next layer`;
  f.blob(name, reader.end - f.offset, { role: 'payload', shown: `→ ${byteSize(link.length)}`, meaning, link });
  return !damage;
}

export function surroundingText(f: Fields, text: SniffedText, end: number): void {
  if (end > f.offset) f.longText('Text', end - f.offset, text.encoding);
}
