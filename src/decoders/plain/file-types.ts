import type { Bytes } from '../../bytes/bytes';

const SIGNATURES: [offset: number, magic: string, name: string][] = [
  [4, 'ftypM4', 'M4A (AAC) audio'],
  [4, 'ftyp', 'an MP4 container'],
  [0, 'ADIF', 'AAC audio (ADIF)'],
  [0, 'OggS\0', 'an Ogg container'],
  [0, 'fLaC', 'FLAC audio'],
  [8, 'WAVE', 'WAVE audio'],
  [0, '\x30\x26\xb2\x75\x8e\x66', 'Windows Media'],
  [0, '\x1a\x45\xdf\xa3', 'a Matroska or WebM container'],
  [0, '\x89PNG\r\n', 'a PNG image'],
  [0, '\xff\xd8\xff', 'a JPEG image'],
  [0, 'GIF8', 'a GIF image'],
  [0, '%PDF-', 'a PDF document'],
  [0, 'PK\x03\x04', 'a ZIP archive'],
  [0, '7z\xbc\xaf', 'a 7-Zip archive'],
  [0, 'Rar!\x1a', 'a RAR archive'],
  [0, '\xfd7zXZ', 'xz-compressed data'],
  [0, '\x28\xb5\x2f\xfd', 'Zstandard-compressed data'],
  [0, '\x04\x22\x4d\x18', 'LZ4-compressed data'],
  [4, '1AY&SY', 'bzip2-compressed data'],
  [0, 'SQLite format 3\0', 'an SQLite database'],
  [0, '\x7fELF', 'an ELF program'],
  [0, 'MZ\x90\0', 'a Windows program'],
  [0, 'TZif', 'a time zone file'],
  [0, '!<arch>\n', 'an ar archive'],
  [8, 'AIFF', 'AIFF audio'],
  [0, 'FLV\x01', 'a Flash video'],
  [0, '\0\0\x01\xba', 'an MPEG program stream'],
  [0, 'Salted__', 'data encrypted by OpenSSL'],
];

/** Names the formats that ByteLens knows by sight but does not decode. */
export function otherFileType(bytes: Bytes, start = 0): string | undefined {
  if (isAdts(bytes, start)) return 'AAC audio (ADTS)';
  if ([0, 1, 2, 3, 4].every((packet) => bytes.matches(start + packet * 188, 'G')) && bytes.u8(start + 2) < 0x20)
    return 'an MPEG transport stream';
  return SIGNATURES.find(([offset, magic]) => bytes.matches(start + offset, magic))?.[2];
}

/** ADTS has MPEG audio's sync word with the layer at 0. Two frames in a row settle it. */
function isAdts(bytes: Bytes, start: number): boolean {
  const syncs = (offset: number): boolean =>
    offset + 7 <= bytes.length && (bytes.u16(offset, false) & 0xfff6) === 0xfff0;
  if (!syncs(start)) return false;
  const length = (bytes.u32(start + 2, false) >>> 5) & 0x1fff;
  return length >= 7 && (start + length === bytes.length || syncs(start + length));
}
