import type { Bytes } from '../../../bytes/bytes';
import { crc32 } from '../../../bytes/checksums';
import { decodeText } from '../../../bytes/encodings';
import { count, plural } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { type Progress, progress } from '../../../bytes/task';
import { cutShort } from '../../fields';
import { Damage, type Problems } from '../../problems';
import { Inflater } from '../inflate';
import type { Archive, Entry } from './entry';

// Section numbers are those of PKWARE's APPNOTE.TXT. The members of the enums for records are the offsets of their
// fields.

/** 4.3.7: the local file header, which stands before each entry's data. */
const LOCAL_SIGNATURE = 'PK\x03\x04';
const LOCAL_LENGTH = 30;
const enum Local {
  SharedFields = 6,
}

/** 4.3.12: an entry's header in the central directory. */
const CENTRAL_SIGNATURE = 'PK\x01\x02';
const CENTRAL_LENGTH = 46;
const enum Central {
  SharedFields = 8,
  CommentLength = 32,
  LocalHeaderOffset = 42,
}

/** The run of fields that both kinds of header have, counted from its start. */
const enum Shared {
  Flags = 0,
  Method = 2,
  Crc32 = 8,
  CompressedSize = 12,
  UncompressedSize = 16,
  NameLength = 20,
  ExtraLength = 22,
}

/** 4.3.16: the end of central directory record. Only a comment follows it. */
const END_SIGNATURE = 'PK\x05\x06';
const END_LENGTH = 22;
const MAX_COMMENT_LENGTH = 0xffff;
const enum End {
  DirectoryOffset = 16,
}

/** 4.3.14: the ZIP64 end of central directory record. */
const ZIP64_END_SIGNATURE = 'PK\x06\x06';
const ZIP64_END_LENGTH = 56;
const enum Zip64End {
  DirectoryOffset = 48,
}

/** 4.3.15: the locator of that record, which stands just before the ordinary one. */
const LOCATOR_SIGNATURE = 'PK\x06\x07';
const LOCATOR_LENGTH = 20;
const enum Locator {
  Zip64EndOffset = 8,
}

/** 4.3.13 */
const DIGITAL_SIGNATURE = 'PK\x05\x05';
const DIRECTORY_SIGNATURES = [CENTRAL_SIGNATURE, DIGITAL_SIGNATURE, END_SIGNATURE, ZIP64_END_SIGNATURE];
const FIRST_SIGNATURE_BYTE = 'P'.charCodeAt(0);
/** 4.3.9: a data descriptor has a CRC-32 and two sizes of four or eight bytes, with or without a signature. */
const DATA_DESCRIPTOR_LENGTHS = [12, 16, 20, 24];

/** A field at its highest has its true value in the ZIP64 extra field. */
const IN_ZIP64 = 0xffffffff;
/** 4.5.3: that field has up to three values of eight bytes: both sizes, and the offset of the local header. */
const MAX_ZIP64_VALUES = 3;

/** 4.4.4 */
const enum Flag {
  Encrypted = 1,
  HasDataDescriptor = 8,
}

/** 4.4.5 */
const enum Method {
  Stored = 0,
  Deflate = 8,
}
const METHOD_NAMES: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

/** From 0x80 on. */
const CODE_PAGE_437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

/** 4.5.1: an extra field has an id and a length of two bytes each, and then its data. */
const EXTRA_HEADER_LENGTH = 4;
const enum Extra {
  Zip64 = 1,
  UnicodePath = 0x7075,
}

/** 4.6.9: the data of the Unicode path extra field. */
const enum UnicodePath {
  Version = 0,
  NameCrc32 = 1,
  Name = 5,
}

const MEASURING_CHUNK_SIZE = 1 << 16;

interface Header {
  name: string;
  flags: number;
  method: number;
  crc: number;
  compressedSize: number;
  localOffset: number;
  /** Where the header ends. */
  end: number;
}

export const zip: Archive = {
  name: 'zip',
  magic: LOCAL_SIGNATURE,
  ownBytes: 'ZIP headers',
  listsAll: true,
  entries(bytes, problems) {
    const directory = directoryOffset(bytes);
    return directory === undefined ? walkLocalHeaders(bytes, problems) : readDirectory(bytes, directory, problems);
  },
};

function directoryOffset(bytes: Bytes): number | undefined {
  const last = bytes.length - END_LENGTH;
  for (let at = last; at >= Math.max(0, last - MAX_COMMENT_LENGTH); at--) {
    if (!bytes.matches(at, END_SIGNATURE)) continue;
    const offset = zip64DirectoryOffset(bytes, at) ?? bytes.u32(at + End.DirectoryOffset);
    if (bytes.matches(offset, CENTRAL_SIGNATURE)) return offset;
  }
  return undefined;
}

function zip64DirectoryOffset(bytes: Bytes, endRecord: number): number | undefined {
  const locator = endRecord - LOCATOR_LENGTH;
  if (!bytes.matches(locator, LOCATOR_SIGNATURE)) return undefined;
  const record = Number(bytes.u64(locator + Locator.Zip64EndOffset));
  if (record + ZIP64_END_LENGTH > endRecord || !bytes.matches(record, ZIP64_END_SIGNATURE)) return undefined;
  return Number(bytes.u64(record + Zip64End.DirectoryOffset));
}

function* readDirectory(bytes: Bytes, start: number, problems: Problems): Generator<Entry | Progress> {
  let claimedBytes = 0;
  let at = nextInDirectory(bytes, start, problems);
  while (at >= 0) {
    const header = headerAt(bytes, at, true);
    // In a ZIP bomb entries share their bytes, so that a small archive holds terabytes.
    claimedBytes += header.compressedSize;
    if (claimedBytes > bytes.length)
      throw new Damage(at, 'Refused to go on: the entries claim more bytes than the archive has.');
    const { name, localOffset } = header;
    if (!bytes.matches(localOffset, LOCAL_SIGNATURE))
      problems.error(at, `The directory puts ${name} where no entry starts.`);
    else if (!name.endsWith('/')) yield entryOf(bytes, header, headerAt(bytes, localOffset, false).end, problems);
    yield progress('Looking into entries', localOffset, bytes.length);
    at = nextInDirectory(bytes, header.end, problems);
  }
}

/** The next header of the directory, or -1 at its end. */
function nextInDirectory(bytes: Bytes, from: number, problems: Problems): number {
  for (let at = from; ; at++) {
    at = bytes.indexOf(FIRST_SIGNATURE_BYTE, at, bytes.length);
    if (at < 0) break;
    const signature = DIRECTORY_SIGNATURES.find((one) => bytes.matches(at, one));
    if (!signature) continue;
    if (at > from)
      problems.error(from, `The directory is damaged: ${plural(at - from, 'byte')} of it describe no entry.`);
    return signature === CENTRAL_SIGNATURE ? at : -1;
  }
  problems.error(Math.min(from, bytes.length), 'The directory is damaged: it has no end.');
  return -1;
}

/** For an archive that has lost its end. */
function* walkLocalHeaders(bytes: Bytes, problems: Problems): Generator<Entry | Progress> {
  problems.error(
    bytes.length,
    "Cut short: the archive's directory is missing, so its entries are read from the front.",
  );
  let at = 0;
  while (bytes.matches(at, LOCAL_SIGNATURE)) {
    const header = headerAt(bytes, at, false);
    // With a data descriptor, the CRC-32 and the sizes follow the data, and the header has zeros.
    const hasDescriptor = (header.flags & Flag.HasDataDescriptor) !== 0;
    if (hasDescriptor) header.compressedSize = yield* measureCompressedSize(bytes, header);
    const entry = entryOf(bytes, header, header.end, problems);
    if (!header.name.endsWith('/')) yield hasDescriptor ? { ...entry, crc: undefined } : entry;
    yield progress('Looking into entries', at, bytes.length);
    at = header.end + header.compressedSize;
    if (hasDescriptor) at += descriptorLengthAt(bytes, at);
  }
}

/** The length after which the next entry starts, or 0 where none does. */
function descriptorLengthAt(bytes: Bytes, offset: number): number {
  return DATA_DESCRIPTOR_LENGTHS.find((length) => bytes.matches(offset + length, LOCAL_SIGNATURE)) ?? 0;
}

/** Only deflate says where it ends. Any other data is taken to run to the end of the archive. */
function* measureCompressedSize(bytes: Bytes, { method, end }: Header): Generator<Progress, number> {
  if (method !== Method.Deflate) return bytes.length - end;
  const inflater = new Inflater(bytes, end, bytes.length, MEASURING_CHUNK_SIZE);
  while (!inflater.done) {
    yield progress('Looking into entries', inflater.offset, bytes.length);
    inflater.next();
  }
  return inflater.offset - end;
}

function headerAt(bytes: Bytes, at: number, isCentral: boolean): Header {
  const fixedLength = isCentral ? CENTRAL_LENGTH : LOCAL_LENGTH;
  if (at + fixedLength > bytes.length) throw cutShort("an entry's header", at, fixedLength, bytes.length);
  const shared = at + (isCentral ? Central.SharedFields : Local.SharedFields);
  const name = at + fixedLength;
  const extra = name + bytes.u16(shared + Shared.NameLength);
  const extraEnd = extra + bytes.u16(shared + Shared.ExtraLength);
  if (extraEnd > bytes.length) throw cutShort("an entry's header", at, extraEnd - at, bytes.length);

  // Each field that overflows takes the next ZIP64 value, so even the unused uncompressed size must be read, in this
  // order.
  const wideValues = zip64Values(bytes, extraField(bytes, extra, extraEnd, Extra.Zip64));
  const readWide = (offset: number): number => {
    const value = bytes.u32(offset);
    return value === IN_ZIP64 ? (wideValues.shift() ?? value) : value;
  };
  readWide(shared + Shared.UncompressedSize);
  const compressedSize = readWide(shared + Shared.CompressedSize);
  const localOffset = isCentral ? readWide(at + Central.LocalHeaderOffset) : at;

  return {
    name: nameOf(bytes, bytes.slice(name, extra - name), extraField(bytes, extra, extraEnd, Extra.UnicodePath)),
    flags: bytes.u16(shared + Shared.Flags),
    method: bytes.u16(shared + Shared.Method),
    crc: bytes.u32(shared + Shared.Crc32),
    compressedSize,
    localOffset,
    end: extraEnd + (isCentral ? bytes.u16(at + Central.CommentLength) : 0),
  };
}

/** A name is in code page 437 unless a flag says UTF-8, but many writers use UTF-8 with no flag. */
function nameOf(bytes: Bytes, encoded: Uint8Array, unicodePath?: Span): string {
  if (unicodePath && unicodePath.length > UnicodePath.Name) {
    const { offset, length } = unicodePath;
    // A tool that renames an entry may leave this field stale, which its CRC-32 of the ordinary name shows.
    const isCurrent =
      bytes.u8(offset + UnicodePath.Version) === 1 && bytes.u32(offset + UnicodePath.NameCrc32) === crc32(0, encoded);
    if (isCurrent) return decodeText(bytes.peek(offset + UnicodePath.Name, length - UnicodePath.Name), 'utf8');
  }
  const name = decodeText(encoded, 'utf8');
  if (!name.includes('\ufffd')) return name;
  return Array.from(encoded, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : CODE_PAGE_437[byte - 0x80])).join('');
}

/** The data of one of the extra fields in [at, end). */
function extraField(bytes: Bytes, at: number, end: number, id: Extra): Span | undefined {
  while (at + EXTRA_HEADER_LENGTH <= end) {
    const offset = at + EXTRA_HEADER_LENGTH;
    const length = bytes.u16(at + 2);
    if (bytes.u16(at) === id) return { offset, length: Math.min(length, end - offset) };
    at = offset + length;
  }
  return undefined;
}

function zip64Values(bytes: Bytes, field: Span | undefined): number[] {
  if (!field) return [];
  const total = Math.min(MAX_ZIP64_VALUES, Math.floor(field.length / 8));
  return Array.from({ length: total }, (_, i) => Number(bytes.u64(field.offset + 8 * i)));
}

function whyUnreadable(flags: number, method: number): string | undefined {
  if (flags & Flag.Encrypted) return 'it is encrypted';
  if (method === Method.Stored || method === Method.Deflate) return undefined;
  const name = METHOD_NAMES[method] ?? `method ${method}`;
  return `it is compressed with ${name}`;
}

function entryOf(
  bytes: Bytes,
  { name, flags, method, crc, compressedSize }: Header,
  offset: number,
  problems: Problems,
): Entry {
  const length = Math.min(compressedSize, bytes.length - offset);
  if (length < compressedSize)
    problems.error(offset, `Cut short: ${name} needs ${plural(compressedSize, 'byte')}, and has ${count(length)}.`);
  return {
    name,
    extents: [{ offset, length }],
    isDeflated: method === Method.Deflate,
    crc: length < compressedSize ? undefined : crc,
    unreadable: whyUnreadable(flags, method),
  };
}
