// Names the formats that ByteLens does not decode, by their signatures (magic numbers).
import type { Bytes } from '../bytes/bytes';
import { decodeText } from '../bytes/encodings';

/** A format that ByteLens recognises but does not decode. */
export interface FileType {
  /** With its article, for use in a sentence. */
  name: string;
  /** What to look for inside it. */
  mayHold?: Contents[];
  /** Its signature is missing, and it was recognised by a pattern further in. */
  hasLostStart?: boolean;
  /** Audio or video of another kind, where MPEG frames would be a track and not the file. */
  isMedia?: boolean;
  /** How to get at what it holds. */
  advice?: string;
  /** What to say in place of "not decoded", for a format whose values are listed. */
  note?: string;
}

type Contents = 'data' | 'audio';

const holding = (mayHold: Contents[], name: string): FileType => ({ name, mayHold });
const media = (name: string): FileType => ({ name, mayHold: ['data'], isMedia: true });
/** Its values are cut into pages, so bytes read straight through would give wrong ones. */
const paged = (name: string, advice?: string): FileType => ({ name, advice });
const SQLITE_LOG_ADVICE = 'Open the database beside it in sqlite3 and close it again, which moves these pages into it.';

const PROGRAM = holding(['data'], 'a Windows program');
const SIGNATURES: [offset: number, magic: string, type: string | FileType][] = [
  [4, 'ftypM4', media('M4A (AAC) audio')],
  [4, 'ftyp', media('an MP4 container')],
  [0, 'ADIF', media('AAC audio (ADIF)')],
  [0, 'OggS\0', media('an Ogg container')],
  [0, 'fLaC', media('FLAC audio')],
  [8, 'WAVE', holding(['audio'], 'WAVE audio')],
  [8, 'AIFF', media('AIFF audio')],
  [0, 'MThd\0\0\0\x06', 'MIDI music'],
  [0, '\x30\x26\xb2\x75\x8e\x66', media('Windows Media')],
  [0, '\x1a\x45\xdf\xa3', media('a Matroska or WebM container')],
  [8, 'AVI LIST', media('an AVI video')],
  [0, 'FLV\x01', media('a Flash video')],
  [0, '\0\0\x01\xba', media('an MPEG program stream')],
  [0, '\x89PNG\r\n', holding(['data', 'audio'], 'a PNG image')],
  [0, '\xff\xd8\xff', holding(['data', 'audio'], 'a JPEG image')],
  [0, 'GIF8', 'a GIF image'],
  [8, 'WEBPVP8', 'a WebP image'],
  [0, 'II*\0', 'a TIFF image'],
  [0, 'MM\0*', 'a TIFF image'],
  [36, 'acsp', 'an ICC colour profile'],
  [0, 'wOFF', 'a WOFF font'],
  [0, 'wOF2', 'a WOFF font'],
  [0, 'ttcf\0', 'a font collection'],
  [
    0,
    '\xce\xca\xef\xbe',
    { ...holding(['data'], 'a .resources file'), note: 'Its pictures and byte arrays are listed as its data.' },
  ],
  [0, '%PDF-', 'a PDF document'],
  [0, 'PK\x03\x04', paged('a ZIP archive')],
  [0, 'PK\x05\x06', paged('a ZIP archive')],
  [0, 'JM\x01\0PK', 'a Java module'],
  [0, '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', paged('a compound file')],
  [0, 'SQLite format 3\0', paged('an SQLite database')],
  [0, '\x37\x7f\x06\x82', paged('an SQLite write-ahead log', SQLITE_LOG_ADVICE)],
  [0, '\x37\x7f\x06\x83', paged('an SQLite write-ahead log', SQLITE_LOG_ADVICE)],
  [0, '\xd9\xd5\x05\xf9\x20\xa1\x63\xd7', paged('an SQLite rollback journal', SQLITE_LOG_ADVICE)],
  [0, '7z\xbc\xaf', 'a 7-Zip archive'],
  [0, 'Rar!\x1a', 'a RAR archive'],
  [0, 'MSCF\0\0\0\0', 'a cabinet archive'],
  [0, '!<arch>\n', 'an ar archive'],
  [0, '\xfd7zXZ', 'xz-compressed data'],
  [0, '\x28\xb5\x2f\xfd', 'Zstandard-compressed data'],
  [0, '\x04\x22\x4d\x18', 'LZ4-compressed data'],
  [4, '1AY&SY', 'bzip2-compressed data'],
  [0, '\x7fELF', 'an ELF program'],
  [0, '\xcf\xfa\xed\xfe', 'a Mach-O program'],
  [0, '\0asm\x01', 'a WebAssembly module'],
  [0, 'BC\xc0\xde', 'LLVM bitcode'],
  [0, 'Microsoft C/C++ MSF', 'a program database'],
  [0, '\xde\x12\x04\x95', 'a gettext catalogue'],
  [0, 'TZif', 'a time zone file'],
  [0, 'Salted__', 'data encrypted by OpenSSL'],
];

/** Three tables that every font has, in its directory of 16-byte entries. */
const FONT_TABLES = /cmap[^]{12}(?:[^]{16})*?head[^]{12}(?:[^]{16})*?maxp/;
const DOS_STUB = /This program (?:cannot be run in DOS mode|must be run under Win)/;

/** Patterns further in, by which a file that has lost its first bytes is still recognised. */
const REMNANTS: [where: 'head' | 'tail', pattern: RegExp, type: string | FileType][] = [
  ['head', FONT_TABLES, 'a font'],
  ['head', DOS_STUB, PROGRAM],
  ['head', /^[^]{0,16}IHDR|^[^]{0,6}JFIF\0/, 'an image'],
  // eslint-disable-next-line no-control-regex
  ['tail', /PK\x01\x02[^]*PK\x05\x06[^]{16}\0\0$/, holding(['data'], 'a ZIP archive')],
  ['tail', /startxref\s+\d+\s+%%EOF\s*$/, 'a PDF document'],
  ['tail', /\0\.(?:shstrtab|symtab)\0/, 'an ELF program'],
];
const HEAD_BYTES = 512;
const TAIL_BYTES = 1 << 13;

/** A bare name stands for a type that may hold data: appended to it, or kept in it as a resource. */
function typeOf(entry: string | FileType): FileType {
  return typeof entry === 'string' ? holding(['data'], entry) : entry;
}

export function otherFileType(bytes: Bytes, start = 0): FileType | undefined {
  const entry =
    SIGNATURES.find(([offset, magic]) => bytes.matches(start + offset, magic))?.[2] ?? byStructure(bytes, start);
  return entry === undefined ? undefined : typeOf(entry);
}

export function remnantOfFileType(bytes: Bytes): FileType | undefined {
  const texts = {
    head: textAt(bytes, 0, HEAD_BYTES),
    tail: textAt(bytes, Math.max(0, bytes.length - TAIL_BYTES), TAIL_BYTES),
  };
  const entry = REMNANTS.find(([where, pattern]) => pattern.test(texts[where]))?.[2];
  return entry === undefined ? undefined : { ...typeOf(entry), hasLostStart: true };
}

/** The name as a heading: without its article, and with a capital. */
export function titleOf({ name }: FileType): string {
  return name.replace(/^(an? )?(.)/, (_all, _article, first: string) => first.toUpperCase());
}

function textAt(bytes: Bytes, offset: number, length: number): string {
  return decodeText(bytes.peek(offset, length), 'latin1');
}

/** The tests below read this far without checking the length. */
const MIN_STRUCTURED_BYTES = 64;

/** The types whose signature alone is too short to go by. */
function byStructure(bytes: Bytes, start: number): string | FileType | undefined {
  if (isAdts(bytes, start)) return media('AAC audio (ADTS)');
  if (start + MIN_STRUCTURED_BYTES > bytes.length) return undefined;
  if (isTransportStream(bytes, start)) return media('an MPEG transport stream');
  if (isWindowsProgram(bytes, start)) return PROGRAM;
  if (isFont(bytes, start)) return 'a font';
  if (isBmp(bytes, start)) return 'a BMP image';
  if (isIcon(bytes, start)) return 'an icon';
  if (isTerminfo(bytes, start)) return 'a terminfo entry';
  return undefined;
}

const TRANSPORT_PACKET_BYTES = 188;

/** Each packet starts with a G. Text could too, so the third byte, the low byte of a stream's id, must be a control. */
function isTransportStream(bytes: Bytes, start: number): boolean {
  const syncs = (packet: number): boolean => bytes.matches(start + packet * TRANSPORT_PACKET_BYTES, 'G');
  return [0, 1, 2, 3, 4].every(syncs) && bytes.u8(start + 2) < 0x20;
}

/** Where the DOS header has the offset of the PE header (`e_lfanew`). */
const PE_POINTER_OFFSET = 60;

function isWindowsProgram(bytes: Bytes, start: number): boolean {
  return bytes.matches(start, 'MZ') && bytes.matches(start + bytes.u32(start + PE_POINTER_OFFSET), 'PE\0\0');
}

const FONT_SIGNATURES = ['\0\x01\0\0\0', 'OTTO', 'true'];

function isFont(bytes: Bytes, start: number): boolean {
  return (
    FONT_SIGNATURES.some((magic) => bytes.matches(start, magic)) && FONT_TABLES.test(textAt(bytes, start, HEAD_BYTES))
  );
}

/** The sizes of the common versions of the bitmap info header. */
const BMP_INFO_SIZES = [12, 40, 56, 108, 124];

function isBmp(bytes: Bytes, start: number): boolean {
  if (!bytes.matches(start, 'BM')) return false;
  const reserved = bytes.u32(start + 6);
  const infoSize = bytes.u32(start + 14);
  return reserved === 0 && BMP_INFO_SIZES.includes(infoSize);
}

const ICON_HEADER_BYTES = 6;
const ICON_ENTRY_BYTES = 16;

/** The first image starts right after the directory. */
function isIcon(bytes: Bytes, start: number): boolean {
  if (!bytes.matches(start, '\0\0\x01\0')) return false;
  const images = bytes.u16(start + 4);
  const firstImageOffset = bytes.u32(start + 18);
  return images > 0 && firstImageOffset === ICON_HEADER_BYTES + ICON_ENTRY_BYTES * images;
}

/** Of the formats with 16-bit and with 32-bit numbers: see term(5). */
const TERMINFO_MAGICS = [0x11a, 0x21e];
const TERMINFO_HEADER_BYTES = 12;

/** The names follow the header, and their only zero is their last byte. */
function isTerminfo(bytes: Bytes, start: number): boolean {
  if (!TERMINFO_MAGICS.includes(bytes.u16(start))) return false;
  const names = start + TERMINFO_HEADER_BYTES;
  const namesLength = bytes.u16(start + 2);
  return namesLength > 1 && bytes.indexOf(0, names, bytes.length) === names + namesLength - 1;
}

const ADTS_HEADER_BYTES = 7;

/** ADTS has MPEG audio's sync word with the layer at 0. Two frames in a row settle it. */
function isAdts(bytes: Bytes, start: number): boolean {
  const syncs = (offset: number): boolean =>
    offset + ADTS_HEADER_BYTES <= bytes.length && (bytes.u16(offset, false) & 0xfff6) === 0xfff0;
  if (!syncs(start)) return false;
  const length = (bytes.u32(start + 2, false) >>> 5) & 0x1fff;
  return length >= ADTS_HEADER_BYTES && (start + length === bytes.length || syncs(start + length));
}
