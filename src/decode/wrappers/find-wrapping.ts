import { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { MemoryStore } from '../../bytes/source';
import type { Task } from '../../bytes/task';
import { isRecognized } from '../../formats/detect';
import { findStream, hasUsualHeader } from '../../formats/nrbf/records/find-stream';
import { remainsOfStream } from '../../formats/nrbf/records/remains';
import { otherFileType } from '../file-types';
import { Problems } from '../problems';
import { sniffText, type TextForm } from '../text-sniffing';
import { archiveOf, findArchive } from './archives/archive';
import { findCompression } from './compression';
import { findEmbeddedText } from './text/embedded-text';
import { assumeEncodedText, findEncodedText } from './text/encoded-text';
import { findReencoding } from './text/reencoded';
import { mayHoldValue } from './text/spellings';
import { PEEKED_BYTES, peekedOutput, type Wrapping } from './wrapper';

/** How many wrappers deep a look goes before one of them is taken off. */
const MAX_PEEKS = 3;

const SMALL_VALUE = 1 << 12;
/** A header's zeros, text in UTF-16, or how gzip, zlib and the fixed codes of deflate start. */
// eslint-disable-next-line no-control-regex
const MAY_LEAD_ON = /\0{3}|\0.\0.\0|^(?:\x1f\x8b|x[\x01\x5e\x9c\xda]|[bc]`)/;
const LEAST_DYNAMIC_DEFLATE = 64;

export interface Search {
  /** The user says that the input spells bytes. */
  isEncodedText?: boolean;
  /** The wrapper that seemed to be all of the input has turned out not to be. */
  skipsWhole?: boolean;
  depth?: number;
}

export function* findWrapping(bytes: Bytes, search: Search = {}): Task<Wrapping | undefined> {
  const { isEncodedText = false, skipsWhole = false, depth = 0 } = search;
  const holds = (content: Bytes): Task<boolean> => holdsStream(content, depth + 1);
  if (isRecognized(bytes)) return undefined;
  if (archiveOf(bytes)) return yield* findArchive(bytes, holds);
  if (otherFileType(bytes)) return undefined;
  const text = sniffText(bytes);
  const whole = skipsWhole
    ? undefined
    : text
      ? findEncodedText(bytes, text, isKnown)
      : (findReencoding(bytes) ?? findCompression(bytes, isKnown));
  const around = text ?? escapedBinary(bytes);
  if (whole || !around) return whole;
  const embedded = yield* findEmbeddedText(bytes, around, holds, isEncodedText);
  return embedded ?? (isEncodedText && text ? assumeEncodedText(bytes, text) : undefined);
}

/** An SQL dump escapes zeros, and leaves every other byte as it is. */
function escapedBinary(bytes: Bytes): TextForm | undefined {
  const hasZero = bytes.indexOf(0, 0, Math.min(bytes.length, PEEKED_BYTES)) >= 0;
  return hasZero ? undefined : { encoding: 'windows1252', start: 0 };
}

export function* holdsStream(content: Bytes, depth = 0): Task<boolean> {
  if (isPlainlyNoStream(content)) return false;
  // A program's resources are streams too, but no one opens an archive of programs for them.
  if (!archiveOf(content) && otherFileType(content)) return false;
  if (hasUsualHeader(content, 0) || (yield* findStream(content, 0, content.length)) >= 0) return true;
  // A spoilt stream is a part too, so that it is named and not passed over.
  if (remainsOfStream(content)) return true;
  const wrapping = depth < MAX_PEEKS ? yield* findWrapping(content, { depth }) : undefined;
  if (!wrapping) return false;
  const store = new MemoryStore();
  yield* wrapping.unwrap(peekedOutput(store), new Problems());
  return yield* holdsStream(new Bytes(store), depth + 1);
}

/** A quick test for the small values that a database or a log has by the million. */
function isPlainlyNoStream(content: Bytes): boolean {
  if (content.length > SMALL_VALUE) return false;
  const text = decodeText(content.peek(0, content.length), 'latin1');
  return (
    !MAY_LEAD_ON.test(text) &&
    (/^[ -~\s\x80-\xff]*$/.test(text) ? !mayHoldValue(text) : content.length < LEAST_DYNAMIC_DEFLATE)
  );
}

function isKnown(head: Bytes, depth = 1): boolean {
  if (head.length < 16) return false;
  if (isRecognized(head) || head.matches(0, '\x1f\x8b\x08') || archiveOf(head) || findReencoding(head)) return true;
  if (depth === MAX_PEEKS) return false;
  let found = false;
  const look = (inner: Bytes): boolean => (found ||= isKnown(inner, depth + 1));
  const text = sniffText(head);
  if (text) findEncodedText(head, text, look);
  else findCompression(head, look);
  return found;
}
