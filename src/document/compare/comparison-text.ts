import type { Bytes } from '../../bytes/bytes';
import { adler32, crc32, fingerprint } from '../../bytes/checksums';
import { decodeText, type Encoding } from '../../bytes/encodings';
import { hexBytes, visible } from '../../bytes/format';
import { eachStoredPiece } from '../../bytes/stored-text';
import { BYTES_PER_STEP, isPause, progress, type Task } from '../../bytes/task';
import { TextSink, type Write } from '../../bytes/text-sink';
import { OutputBudget } from '../../data/budget';
import { lineLength } from '../../data/byte-lines';
import { StableText } from '../../data/stable-text';
import type { Data } from '../../data/value';
import type { Content } from '../content';
import { writeWrapperText } from './wrapper-text';

const SNIFFED_BYTES = 1 << 16;
/**
 * The first line of a text form: a named part of a file, or a type's name. Other texts tend to start with markup or to
 * open a block, so a line that starts with a bracket or a quote, or ends in `:{,;`, does not match.
 */
const FIRST_LINE = /^(?:\[.+\] = .*|(?![\s<{["]).*(?<![:{,;]))$/;
/** A later line: an item, a line of text, a note, a member with its value, or hex bytes. */
const INDENTED_LINE = /^(?: {2})+(?:- |\| |\(from |missing: |\S.* = |[\dA-F]{2}(?: |$))/;

/** Any file as text in which one changed value is one changed line. */
export function* writeComparisonText(content: Content, data: Data | undefined, write: Write): Task<void> {
  const { decoding, bytes, layers } = content;
  const sink = new TextSink(new OutputBudget(Math.max(bytes.length, layers[0].bytes.length)).guard(write));
  // Git may have run this converter on its side already. Base64 or hex among the values must not be decoded now.
  if (isTextForm(layers[0].bytes)) {
    copyText(layers[0].bytes, 0, 'utf8', sink);
    return sink.flush();
  }
  // A `.resx` with only plain bytes and strings has data, but is still compared as text.
  if (data && !decoding?.showsOnly) yield* writeData(data, bytes, sink);
  else if (decoding?.text) copyText(bytes, decoding.text.start, decoding.text.encoding, sink);
  else yield* writeHex(bytes, sink);
  yield* writeWrapperText(content, sink);
  for (const problem of content.problems())
    if (problem.severity === 'error') sink.add(`error: ${visible(problem.message)}\n`);
  sink.flush();
}

/** Whether two files may differ though their text forms do not. */
export function leavesBytesOut({ decoding, layers }: Content, data: Data | undefined): boolean {
  return layers.length > 1 || (data !== undefined && !decoding?.showsOnly);
}

/** Two checksums, since a CRC-32 does not change when data changes together with its own CRC-32. */
export function* checksumOf(bytes: Bytes): Task<string> {
  let crc = 0;
  let adler = 1;
  for (let at = 0; at < bytes.length; at += BYTES_PER_STEP) {
    const piece = bytes.slice(at, BYTES_PER_STEP);
    crc = crc32(crc, piece);
    adler = adler32(adler, piece);
    yield progress('Reading', at, bytes.length);
  }
  return [bytes.length, crc, adler].join(' ');
}

/** Whether the file is itself a text form. A false match only copies a text as it is, so it hides no change. */
function isTextForm(bytes: Bytes): boolean {
  const head = decodeText(bytes.peek(0, SNIFFED_BYTES), 'utf8');
  const hasControlCharacters = /[^\P{Cc}\n]/u.test(head);
  if (hasControlCharacters) return false;
  const [first, ...rest] = head.split('\n');
  // The last line is empty or cut, and may be all of a long value.
  const lines = rest.length > 1 ? rest.slice(0, -1) : rest;
  const indented = lines.filter((line) => line.startsWith(' '));
  const hasFittingSecondLine = lines[0]?.startsWith(' ') || (first.startsWith('[') && lines[0]?.startsWith('['));
  return FIRST_LINE.test(first) && hasFittingSecondLine && indented.every((line) => INDENTED_LINE.test(line));
}

function* writeData(data: Data, bytes: Bytes, sink: TextSink): Task<void> {
  yield* new StableText(data, sink).write();
  let steps = 0;
  for (const span of data.leftovers()) {
    sink.add(`${span.name}: ${fingerprint(bytes, span)}\n`);
    if (isPause(steps++)) yield progress('Writing text', span.offset, bytes.length);
  }
}

function copyText(bytes: Bytes, offset: number, encoding: Encoding, sink: TextSink): void {
  eachStoredPiece({ bytes, offset, length: bytes.length - offset, encoding }, (piece) => sink.add(piece));
}

function* writeHex(bytes: Bytes, sink: TextSink): Task<void> {
  for (let done = 0, lines = 0; done < bytes.length; lines++) {
    const length = lineLength(bytes, done);
    sink.add(`${hexBytes(bytes.peek(done, length))}\n`);
    done += length;
    if (isPause(lines)) yield progress('Writing text', done, bytes.length);
  }
}
