import type { Bytes } from '../../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../../bytes/task';
import { Fields } from '../../../decode/fields';
import { damageIn, Problems } from '../../../decode/problems';
import { prefixedText } from '../../../dotnet/binary-reader';
import { HEADER_LENGTH } from '../../../size/serializers/binary-formatter/record-heads';
import { binaryMethod } from './methods';
import { RecordIndex } from './record-index';
import { HeaderField, RecordType } from './record-types';
import { arraySingle, binaryArray, binaryLibrary, classWithMembers, recordType } from './records';
import { hasAsciiHeaderId } from './remains';
import { isByteArray } from './shapes';
import { StreamIndexer } from './stream-indexer';

/** Of the first record. No real name is longer, and false headers must be cheap to refute. */
const MAX_FIRST_RECORD_BYTES = 1 << 20;
/** A stream that reads this far without damage is taken to be real. */
const TRIAL_BYTES = 1 << 12;
/** How far past its header a damaged stream at the start of a file must read. */
const MIN_BYTES_BEFORE_DAMAGE = 9;
/** How far a cut stream may have read into the next before something failed. */
const MAX_OVERRUN = 1 << 16;
const MESSAGE_END = '\x0b';
/** An ArraySingleObject record with the id 1, which holds the rest of a method message. */
const METHOD_ARRAY = '\x10\x01\0\0\0';

/** [MS-NRBF] 2.6.1: record type 0, two ids, version 1.0. */
export function hasHeader(bytes: Bytes, offset: number): boolean {
  return (
    offset >= 0 &&
    offset + HEADER_LENGTH <= bytes.length &&
    bytes.u8(offset) === RecordType.SerializationHeader &&
    bytes.i32(offset + HeaderField.MajorVersion) === 1 &&
    bytes.i32(offset + HeaderField.MinorVersion) === 0
  );
}

/** The ids that BinaryFormatter writes for a plain object: a header like this is one, whatever follows. */
export function hasUsualHeader(bytes: Bytes, offset: number): boolean {
  return (
    hasHeader(bytes, offset) &&
    bytes.i32(offset + HeaderField.RootId) === 1 &&
    bytes.i32(offset + HeaderField.HeaderId) === -1
  );
}

/** The header's bytes occur by chance in tables of integers, so a believable first record must follow. */
export function startsStream(bytes: Bytes, offset: number): boolean {
  if (!hasHeader(bytes, offset) || offset + HEADER_LENGTH === bytes.length) return false;
  const rootId = bytes.i32(offset + HeaderField.RootId);
  const headerId = bytes.i32(offset + HeaderField.HeaderId);
  const first = bytes.u8(offset + HEADER_LENGTH);
  if (rootId < 0 || headerId < -1 || first <= RecordType.ClassWithId || first > RecordType.BinaryMethodReturn)
    return false;
  let believable = false;
  damageIn(() => {
    const f = new Fields(bytes, offset + HEADER_LENGTH, Math.min(bytes.length, offset + MAX_FIRST_RECORD_BYTES), true);
    believable = isFirstRecord(f, (id) => id > 0 && (id === rootId || id === headerId));
  });
  const isUsual = rootId === 1 && (headerId === -1 || hasAsciiHeaderId(bytes, offset));
  return believable && (isUsual || passesTrial(bytes, offset));
}

/** Tables in programs have rows that pass for a header and one record, but never for a whole stream or a long start of one. */
function passesTrial(bytes: Bytes, offset: number): boolean {
  const index = new RecordIndex(bytes);
  const indexer = new StreamIndexer(index, new Problems());
  indexer.begin(offset, bytes.length);
  const damage = indexer.advance(TRIAL_BYTES);
  if (!damage) return !indexer.done || index.root(0) >= 0;
  // A header at the very start of a file is rarely chance, and the file may have been cut short.
  return offset === 0 && indexer.at >= HEADER_LENGTH + MIN_BYTES_BEFORE_DAMAGE;
}

function isFirstRecord(f: Fields, isIdInHeader: (id: number) => boolean): boolean {
  const isName = (name: string): boolean => /^[^\p{Cc}\ufffd]+$/u.test(name);
  const type = recordType(f);
  switch (type) {
    case RecordType.BinaryLibrary:
      return isName(binaryLibrary(f).name);
    case RecordType.SystemClassWithMembers:
    case RecordType.ClassWithMembers:
    case RecordType.SystemClassWithMembersAndTypes:
    case RecordType.ClassWithMembersAndTypes:
      return isName(classWithMembers(f, type).name);
    case RecordType.BinaryObjectString: {
      const id = f.int32('ObjectId');
      const text = prefixedText(f.bytes, f.offset);
      return isIdInHeader(id) && f.bytes.matches(text.offset + text.length, MESSAGE_END);
    }
    case RecordType.BinaryArray:
      return isIdInHeader(binaryArray(f).id);
    case RecordType.ArraySinglePrimitive:
    case RecordType.ArraySingleObject:
    case RecordType.ArraySingleString:
      return isIdInHeader(arraySingle(f, type).id);
    case RecordType.BinaryMethodCall:
      return binaryMethod(f, type).values.length > 0;
    case RecordType.BinaryMethodReturn:
      binaryMethod(f, type);
      return f.bytes.matches(f.offset, MESSAGE_END) || f.bytes.matches(f.offset, METHOD_ARRAY);
    default:
      return false;
  }
}

/** The offset of the first stream that starts in [from, end), or -1. */
export function* findStream(bytes: Bytes, from: number, end: number): Task<number> {
  // The search is for the 1 of the major version, since a header's first byte, 0, is far more common.
  const last = Math.min(end + HeaderField.MajorVersion, bytes.length);
  for (let stepStart = from + HeaderField.MajorVersion; stepStart < last; stepStart += BYTES_PER_STEP) {
    const stepEnd = Math.min(last, stepStart + BYTES_PER_STEP);
    for (let at = bytes.indexOf(1, stepStart, stepEnd); at >= 0; at = bytes.indexOf(1, at + 1, stepEnd)) {
      if (startsStream(bytes, at - HeaderField.MajorVersion)) return at - HeaderField.MajorVersion;
    }
    yield progress('Looking for streams', stepEnd, bytes.length);
  }
  return -1;
}

/**
 * A log that went on after a crash has a cut stream, and then a whole one that the first seems to continue into.
 * Given the damaged stream's start and where reading it stopped, returns the start of the whole one, or -1.
 */
export function overrunStream(index: RecordIndex, start: number, stop: number): number {
  const { bytes } = index;
  // The search is for the first byte of the usual header id, -1.
  const last = Math.min(stop + HeaderField.HeaderId, bytes.length);
  const from = Math.max(start + HEADER_LENGTH, stop - MAX_OVERRUN) + HeaderField.HeaderId;
  for (let at = bytes.indexOf(0xff, from, last); at >= 0; at = bytes.indexOf(0xff, at + 1, last)) {
    const header = at - HeaderField.HeaderId;
    if (!hasUsualHeader(bytes, header) || !startsStream(bytes, header)) continue;
    // A stream at the start of a byte array is that array's content.
    const record = index.recordAt(header);
    const isContent =
      record >= 0 &&
      isByteArray(index.shape(record)) &&
      index.offset(record) + index.shape(record).headLength === header;
    if (!isContent) return header;
  }
  return -1;
}
