import type { Bytes } from '../../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../../bytes/task';
import { Fields } from '../../../decode/fields';
import { damageIn, Problems } from '../../../decode/problems';
import { prefixedText } from '../../../dotnet/binary-reader';
import { HEADER_LENGTH } from '../../../size/serializers/binary-formatter/record-heads';
import { binaryMethod } from './methods';
import { RecordIndex } from './record-index';
import { RecordType } from './record-types';
import { arraySingle, binaryArray, binaryLibrary, classWithMembers, recordType } from './records';
import { isByteArray } from './shapes';
import { StreamIndexer } from './stream-indexer';

const VERSION_OFFSET = 9;
/** No real name is longer, and false headers must be cheap to refute. */
const PROBE_BYTES = 1 << 20;
const TRIED_BYTES = 1 << 12;

/** [MS-NRBF] 2.6.1: record type 0, two ids, version 1.0. */
export function hasHeader(bytes: Bytes, offset: number): boolean {
  return (
    offset >= 0 &&
    offset + HEADER_LENGTH <= bytes.length &&
    bytes.u8(offset) === RecordType.SerializationHeader &&
    bytes.i32(offset + VERSION_OFFSET) === 1 &&
    bytes.i32(offset + VERSION_OFFSET + 4) === 0
  );
}

/** The ids that BinaryFormatter writes for a plain object: a header like this is one, whatever follows. */
export function hasUsualHeader(bytes: Bytes, offset: number): boolean {
  return hasHeader(bytes, offset) && bytes.i32(offset + 1) === 1 && bytes.i32(offset + 5) === -1;
}

/** The header's bytes occur by chance in tables of integers, so a believable first record must follow. */
export function startsStream(bytes: Bytes, offset: number): boolean {
  if (!hasHeader(bytes, offset) || offset + HEADER_LENGTH === bytes.length) return false;
  const [rootId, headerId] = [bytes.i32(offset + 1), bytes.i32(offset + 5)];
  const first = bytes.u8(offset + HEADER_LENGTH);
  if (rootId < 0 || headerId < -1 || first <= RecordType.ClassWithId || first > RecordType.BinaryMethodReturn)
    return false;
  let believable = false;
  damageIn(() => {
    const f = new Fields(bytes, offset + HEADER_LENGTH, Math.min(bytes.length, offset + PROBE_BYTES), true);
    believable = isFirstRecord(f, (id) => id > 0 && (id === rootId || id === headerId));
  });
  const isUsual = rootId === 1 && (headerId === -1 || bytes.matches(offset + 5, '????'));
  return believable && (isUsual || readsOn(bytes, offset));
}

/** Tables in programs have rows that pass for a header and one record, but never for a whole stream or a long start of one. */
function readsOn(bytes: Bytes, offset: number): boolean {
  const index = new RecordIndex(bytes);
  const indexer = new StreamIndexer(index, new Problems());
  indexer.begin(offset, bytes.length);
  const damage = indexer.advance(TRIED_BYTES);
  if (!damage) return !indexer.done || index.root(0) >= 0;
  // A file that starts so has less to prove, and may be cut.
  return offset === 0 && indexer.at > HEADER_LENGTH + 8;
}

function isFirstRecord(f: Fields, isTopId: (id: number) => boolean): boolean {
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
      return isTopId(id) && f.bytes.matches(text.offset + text.length, '\x0b');
    }
    case RecordType.BinaryArray:
      return isTopId(binaryArray(f).id);
    case RecordType.ArraySinglePrimitive:
    case RecordType.ArraySingleObject:
    case RecordType.ArraySingleString:
      return isTopId(arraySingle(f, type).id);
    case RecordType.BinaryMethodCall:
      return binaryMethod(f, type).values.length > 0;
    case RecordType.BinaryMethodReturn:
      binaryMethod(f, type);
      return f.bytes.matches(f.offset, '\x0b') || f.bytes.matches(f.offset, '\x10\x01\0\0\0');
    default:
      return false;
  }
}

/** The offset of the first stream that starts in [from, end), or -1. */
export function* findStream(bytes: Bytes, from: number, end: number): Task<number> {
  const last = Math.min(end + VERSION_OFFSET, bytes.length);
  for (let at = from + VERSION_OFFSET; at < last;) {
    const pause = Math.min(last, at + BYTES_PER_STEP);
    for (at = bytes.indexOf(1, at, pause); at >= 0; at = bytes.indexOf(1, at + 1, pause)) {
      if (startsStream(bytes, at - VERSION_OFFSET)) return at - VERSION_OFFSET;
    }
    at = pause;
    yield progress('Looking for streams', at, bytes.length);
  }
  return -1;
}

/** How far a cut stream may have read into the next before something failed. */
const OVERRUN = 1 << 16;

/** The start of a stream that a damaged one, read up to `stop`, ran into, as in a log that went on after a crash; or -1. */
export function overrunStream(index: RecordIndex, start: number, stop: number): number {
  const { bytes } = index;
  const last = Math.min(stop + 5, bytes.length);
  const from = Math.max(start + HEADER_LENGTH, stop - OVERRUN);
  for (let at = bytes.indexOf(0xff, from + 5, last); at >= 0; at = bytes.indexOf(0xff, at + 1, last)) {
    const header = at - 5;
    if (!hasUsualHeader(bytes, header) || !startsStream(bytes, header)) continue;
    const holder = index.recordAt(header);
    const isContent =
      holder >= 0 &&
      isByteArray(index.shape(holder)) &&
      index.offset(holder) + index.shape(holder).headLength === header;
    if (!isContent) return header;
  }
  return -1;
}
