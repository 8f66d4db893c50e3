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

// PKWARE's APPNOTE.TXT, section 4.3
const LOCAL = 'PK\x03\x04';
const CENTRAL = 'PK\x01\x02';
const LOCAL_LENGTH = 30;
const CENTRAL_LENGTH = 46;
const END_LENGTH = 22;
const LOCATOR_LENGTH = 20;
/** A field at its highest has its true value in the ZIP64 extra field. */
const IN_ZIP64 = 0xffffffff;
const enum Flag {
  Encrypted = 1,
  SizesFollow = 8,
}
const METHODS: Record<number, string> = {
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
const enum Extra {
  Zip64 = 1,
  UnicodePath = 0x7075,
}

interface Header {
  name: string;
  flags: number;
  method: number;
  crc: number;
  stored: number;
  localOffset: number;
  end: number;
}

export const zip: Archive = {
  name: 'zip',
  magic: LOCAL,
  ownBytes: 'ZIP headers',
  listsAll: true,
  entries(bytes, problems) {
    const directory = directoryOffset(bytes);
    return directory === undefined ? walkLocalHeaders(bytes, problems) : readDirectory(bytes, directory, problems);
  },
};

function directoryOffset(bytes: Bytes): number | undefined {
  const last = bytes.length - END_LENGTH;
  for (let at = last; at >= Math.max(0, last - 0xffff); at--) {
    if (!bytes.matches(at, 'PK\x05\x06')) continue;
    const end64 = bytes.matches(at - LOCATOR_LENGTH, 'PK\x06\x07') ? Number(bytes.u64(at - LOCATOR_LENGTH + 8)) : -1;
    const offset =
      end64 + 56 <= at && bytes.matches(end64, 'PK\x06\x06') ? Number(bytes.u64(end64 + 48)) : bytes.u32(at + 16);
    if (bytes.matches(offset, CENTRAL)) return offset;
  }
  return undefined;
}

function* readDirectory(bytes: Bytes, at: number, problems: Problems): Generator<Entry | Progress> {
  // Entries that share their bytes are how a small archive holds terabytes.
  for (let claimed = 0; (at = nextInDirectory(bytes, at, problems)) >= 0;) {
    const header = headerAt(bytes, at, true);
    if ((claimed += header.stored) > bytes.length)
      throw new Damage(at, 'Refused to go on: the entries claim more bytes than the archive has.');
    const { name, localOffset } = header;
    if (!bytes.matches(localOffset, LOCAL)) problems.error(at, `The directory puts ${name} where no entry starts.`);
    else if (!name.endsWith('/')) yield entryOf(bytes, header, headerAt(bytes, localOffset, false).end, problems);
    yield progress('Looking into entries', localOffset, bytes.length);
    at = header.end;
  }
}

/** The next header of the directory, or -1 at its end. */
function nextInDirectory(bytes: Bytes, from: number, problems: Problems): number {
  for (let at = from; (at = bytes.indexOf(0x50, at, bytes.length)) >= 0; at++) {
    const mark = [CENTRAL, 'PK\x05\x05', 'PK\x05\x06', 'PK\x06\x06'].find((one) => bytes.matches(at, one));
    if (!mark) continue;
    if (at > from)
      problems.error(from, `The directory is damaged: ${plural(at - from, 'byte')} of it describe no entry.`);
    return mark === CENTRAL ? at : -1;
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
  for (let at = 0; bytes.matches(at, LOCAL);) {
    const header = headerAt(bytes, at, false);
    const sizesFollow = (header.flags & Flag.SizesFollow) !== 0;
    if (sizesFollow) header.stored = yield* storedLength(bytes, header);
    const entry = entryOf(bytes, header, header.end, problems);
    if (!header.name.endsWith('/')) yield sizesFollow ? { ...entry, crc: undefined } : entry;
    yield progress('Looking into entries', at, bytes.length);
    const end = header.end + header.stored;
    // The sizes take 12 to 24 bytes.
    at = end + ((sizesFollow && [12, 16, 20, 24].find((length) => bytes.matches(end + length, LOCAL))) || 0);
  }
}

/** Only deflate says where it ends. */
function* storedLength(bytes: Bytes, { method, end }: Header): Generator<Progress, number> {
  if (method !== 8) return bytes.length - end;
  const inflater = new Inflater(bytes, end, bytes.length, 1 << 16);
  for (; !inflater.done; inflater.next()) yield progress('Looking into entries', inflater.offset, bytes.length);
  return inflater.offset - end;
}

/** The two kinds of header have the same fields from the flags to the extra field's length. */
function headerAt(bytes: Bytes, at: number, isCentral: boolean): Header {
  const [fixed, shared] = isCentral ? [CENTRAL_LENGTH, at + 8] : [LOCAL_LENGTH, at + 6];
  if (at + fixed > bytes.length) throw cutShort("an entry's header", at, fixed, bytes.length);
  const extra = at + fixed + bytes.u16(shared + 20);
  const extraEnd = extra + bytes.u16(shared + 22);
  if (extraEnd > bytes.length) throw cutShort("an entry's header", at, extraEnd - at, bytes.length);
  const wide = zip64Values(bytes, extraField(bytes, extra, extraEnd, Extra.Zip64));
  const field = (offset: number): number =>
    bytes.u32(offset) === IN_ZIP64 ? (wide.shift() ?? IN_ZIP64) : bytes.u32(offset);
  field(shared + 16); // The unpacked size comes first among the wide values.
  return {
    name: nameOf(
      bytes,
      bytes.slice(at + fixed, extra - at - fixed),
      extraField(bytes, extra, extraEnd, Extra.UnicodePath),
    ),
    flags: bytes.u16(shared),
    method: bytes.u16(shared + 2),
    crc: bytes.u32(shared + 8),
    stored: field(shared + 12),
    localOffset: isCentral ? field(at + 42) : at,
    end: extraEnd + (isCentral ? bytes.u16(at + 32) : 0),
  };
}

/** A name is in code page 437 unless a flag says UTF-8, but many writers use UTF-8 with no flag. */
function nameOf(bytes: Bytes, spelled: Uint8Array, unicodePath?: Span): string {
  // Section 4.6.9: a version, the CRC-32 of the name that it stands for, and UTF-8. A tool that renames may leave it stale.
  if (unicodePath && unicodePath.length > 5) {
    const { offset, length } = unicodePath;
    const isCurrent = bytes.u8(offset) === 1 && bytes.u32(offset + 1) === crc32(0, spelled);
    if (isCurrent) return decodeText(bytes.peek(offset + 5, length - 5), 'utf8');
  }
  const name = decodeText(spelled, 'utf8');
  if (!name.includes('\ufffd')) return name;
  return Array.from(spelled, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : CODE_PAGE_437[byte - 0x80])).join('');
}

/** The data of one of the extra fields in [at, end). */
function extraField(bytes: Bytes, at: number, end: number, id: Extra): Span | undefined {
  for (; at + 4 <= end; at += 4 + bytes.u16(at + 2))
    if (bytes.u16(at) === id) return { offset: at + 4, length: Math.min(bytes.u16(at + 2), end - at - 4) };
  return undefined;
}

function zip64Values(bytes: Bytes, { offset, length }: Span = { offset: 0, length: 0 }): number[] {
  return Array.from({ length: Math.min(3, length >> 3) }, (_, i) => Number(bytes.u64(offset + 8 * i)));
}

function entryOf(
  bytes: Bytes,
  { name, flags, method, crc, stored }: Header,
  offset: number,
  problems: Problems,
): Entry {
  const length = Math.min(stored, bytes.length - offset);
  if (length < stored)
    problems.error(offset, `Cut short: ${name} needs ${plural(stored, 'byte')}, and has ${count(length)}.`);
  const unreadable =
    flags & Flag.Encrypted
      ? 'it is encrypted'
      : method === 0 || method === 8
        ? undefined
        : `it is compressed with ${METHODS[method] ?? `method ${method}`}`;
  return {
    name,
    extents: [{ offset, length }],
    isDeflated: method === 8,
    crc: length < stored ? undefined : crc,
    unreadable,
  };
}
