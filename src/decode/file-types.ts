import type { Bytes } from '../bytes/bytes';
import { decodeText } from '../bytes/encodings';

/** A format that ByteLens knows by sight but does not decode. */
export interface FileType {
  /** With its article. */
  name: string;
  /** What to look for inside it. */
  mayHold?: Contents[];
  /** It is known only by marks further in. */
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
const CHECKPOINT = 'Open the database beside it in sqlite3 and close it again, which moves these pages into it.';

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
  [0, '\x37\x7f\x06\x82', paged('an SQLite write-ahead log', CHECKPOINT)],
  [0, '\x37\x7f\x06\x83', paged('an SQLite write-ahead log', CHECKPOINT)],
  [0, '\xd9\xd5\x05\xf9\x20\xa1\x63\xd7', paged('an SQLite rollback journal', CHECKPOINT)],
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

const FONT_TABLES = /cmap[^]{12}(?:[^]{16})*?head[^]{12}(?:[^]{16})*?maxp/;
const DOS_STUB = /This program (?:cannot be run in DOS mode|must be run under Win)/;

/** Marks further in, by which a file that has lost its first bytes is still known. */
const REMNANTS: [where: 'head' | 'tail', mark: RegExp, type: string | FileType][] = [
  ['head', FONT_TABLES, 'a font'],
  ['head', DOS_STUB, PROGRAM],
  ['head', /^[^]{0,16}IHDR|^[^]{0,6}JFIF\0/, 'an image'],
  // eslint-disable-next-line no-control-regex
  ['tail', /PK\x01\x02[^]*PK\x05\x06[^]{16}\0\0$/, holding(['data'], 'a ZIP archive')],
  ['tail', /startxref\s+\d+\s+%%EOF\s*$/, 'a PDF document'],
  ['tail', /\0\.(?:shstrtab|symtab)\0/, 'an ELF program'],
];
const HEAD = 512;
const TAIL = 1 << 13;

/** Data is appended to pictures and programs, or kept in them as a resource. */
function typeOf(entry: string | FileType): FileType {
  return typeof entry === 'string' ? holding(['data'], entry) : entry;
}

export function otherFileType(bytes: Bytes, start = 0): FileType | undefined {
  const entry =
    SIGNATURES.find(([offset, magic]) => bytes.matches(start + offset, magic))?.[2] ?? byLayout(bytes, start);
  return entry === undefined ? undefined : typeOf(entry);
}

export function remnantOfFileType(bytes: Bytes): FileType | undefined {
  const texts = { head: textAt(bytes, 0, HEAD), tail: textAt(bytes, Math.max(0, bytes.length - TAIL), TAIL) };
  const entry = REMNANTS.find(([where, mark]) => mark.test(texts[where]))?.[2];
  return entry === undefined ? undefined : { ...typeOf(entry), hasLostStart: true };
}

/** A name as a heading. */
export function titleOf({ name }: FileType): string {
  return name.replace(/^(an? )?(.)/, (_all, _article, first: string) => first.toUpperCase());
}

function textAt(bytes: Bytes, offset: number, length: number): string {
  return decodeText(bytes.peek(offset, length), 'latin1');
}

/** The types whose signature alone is too short to go by. */
function byLayout(bytes: Bytes, start: number): string | FileType | undefined {
  if (isAdts(bytes, start)) return media('AAC audio (ADTS)');
  if (start + 64 > bytes.length) return undefined;
  const has = (magic: string): boolean => bytes.matches(start, magic);
  const [u16, u32] = [(at: number) => bytes.u16(start + at), (at: number) => bytes.u32(start + at)];
  if ([0, 1, 2, 3, 4].every((packet) => bytes.matches(start + packet * 188, 'G')) && bytes.u8(start + 2) < 0x20)
    return media('an MPEG transport stream');
  if (has('MZ') && bytes.matches(start + u32(60), 'PE\0\0')) return PROGRAM;
  if ((has('\0\x01\0\0\0') || has('OTTO') || has('true')) && FONT_TABLES.test(textAt(bytes, start, HEAD)))
    return 'a font';
  if (has('BM') && u32(6) === 0 && [12, 40, 56, 108, 124].includes(u32(14))) return 'a BMP image';
  if (has('\0\0\x01\0') && u16(4) > 0 && u32(18) === 6 + 16 * u16(4)) return 'an icon';
  if (
    (u16(0) === 0x11a || u16(0) === 0x21e) &&
    u16(2) > 1 &&
    bytes.indexOf(0, start + 12, bytes.length) === start + 11 + u16(2)
  )
    return 'a terminfo entry';
  return undefined;
}

/** ADTS has MPEG audio's sync word with the layer at 0. Two frames in a row settle it. */
function isAdts(bytes: Bytes, start: number): boolean {
  const syncs = (offset: number): boolean =>
    offset + 7 <= bytes.length && (bytes.u16(offset, false) & 0xfff6) === 0xfff0;
  if (!syncs(start)) return false;
  const length = (bytes.u32(start + 2, false) >>> 5) & 0x1fff;
  return length >= 7 && (start + length === bytes.length || syncs(start + length));
}
