import { deflateSync } from 'node:zlib';
import { bytesOf, fixture } from './files';

// Tags that no encoder on hand writes, built from their specifications.

const be32 = (value: number) => [value >>> 24, (value >> 16) & 255, (value >> 8) & 255, value & 255];
const le32 = (value: number) => be32(value).reverse();
const syncsafe = (value: number) => [21, 14, 7, 0].map((shift) => (value >> shift) & 127);
const unsynchronised = (data: Buffer) => bytesOf([...data].flatMap((byte) => (byte === 255 ? [255, 0] : [byte])));

export const frame2 = (id: string, body: Buffer) => bytesOf(id, be32(body.length).slice(1), body);
export const frame3 = (id: string, body: Buffer, flags = 0) => bytesOf(id, be32(body.length), [0, flags], body);
export const frame4 = (id: string, body: Buffer, flags = 0) => bytesOf(id, syncsafe(body.length), [0, flags], body);
export const id3v2 = (version: number, flags: number, ...body: Buffer[]) =>
  bytesOf('ID3', [version, 0, flags], syncsafe(bytesOf(...body).length), ...body);
export const latin1 = (text: string) => bytesOf([0], text);
const utf16 = (text: string) => bytesOf([1, 0xff, 0xfe], Buffer.from(text, 'utf16le'));

export const id3v1 = (title: string) =>
  bytesOf('TAG', title.padEnd(30, '\0'), 'V1 artist'.padEnd(60, '\0'), '1999', '\0'.repeat(29), [7, 17]);

export function ape(title: string): Buffer {
  const item = bytesOf(le32(title.length), le32(0), 'Title\0', title);
  const frame = (flags: number) =>
    bytesOf('APETAGEX', le32(2000), le32(item.length + 32), le32(1), [0, 0, 0, flags], new Uint8Array(8));
  return bytesOf(frame(0xa0), item, frame(0x80));
}

export const lyrics3 = bytesOf('LYRICSBEGIN', 'LYR00005la la', '000024LYRICS200');

export function withFooter(...frames: Buffer[]): Buffer {
  const tag = id3v2(4, 0x10, ...frames);
  return bytesOf(tag, '3DI', tag.subarray(3, 10));
}

/** Eight frames from LAME, with no tag and no Xing frame. */
export const AUDIO = fixture('mp3/mpeg25-bare.mp3');
export const TITLE = 'ÿes title';
const long = latin1('x'.repeat(300));

/** Each is a whole file whose title is TITLE. */
export const handMadeTags: Record<string, Buffer> = {
  'ID3v2.2': bytesOf(
    id3v2(2, 0, frame2('TT2', latin1(TITLE)), frame2('PIC', bytesOf([0], 'PNG', [3, 0], '\x89PNG'))),
    AUDIO,
  ),
  'ID3v2.2 ids in a 2.3 tag': bytesOf(id3v2(3, 0, frame3('TT2\0', latin1(TITLE))), AUDIO),
  'ID3v2.3, unsynchronised': bytesOf(id3v2(3, 0x80, unsynchronised(frame3('TIT2', utf16(TITLE)))), AUDIO),
  'ID3v2.3, compressed': bytesOf(
    id3v2(3, 0, frame3('TIT2', bytesOf(be32(10), deflateSync(latin1(TITLE))), 0x80)),
    AUDIO,
  ),
  'ID3v2.3, extended header': bytesOf(
    id3v2(3, 0x40, bytesOf(be32(6), [0, 0], be32(0)), frame3('TIT2', latin1(TITLE))),
    AUDIO,
  ),
  'ID3v2.3, text after the terminator': bytesOf(id3v2(3, 0, frame3('TIT2', latin1(`${TITLE}\0old`))), AUDIO),
  'ID3v2.3, UTF-16 of odd length': bytesOf(id3v2(3, 0, frame3('TIT2', bytesOf(utf16(TITLE), [0]))), AUDIO),
  'ID3v2.4, one frame unsynchronised': bytesOf(
    id3v2(4, 0, frame4('TIT2', bytesOf(syncsafe(21), unsynchronised(utf16(TITLE))), 3)),
    AUDIO,
  ),
  'ID3v2.4, compressed': bytesOf(
    id3v2(4, 0, frame4('TIT2', bytesOf(syncsafe(10), deflateSync(latin1(TITLE))), 9)),
    AUDIO,
  ),
  'ID3v2.4, UTF-16BE': bytesOf(
    id3v2(4, 0, frame4('TIT2', bytesOf([2], Buffer.from(TITLE, 'utf16le').swap16()))),
    AUDIO,
  ),
  "ID3v2.4 with iTunes' plain sizes": bytesOf(id3v2(4, 0, frame3('TALB', long), frame3('TIT2', latin1(TITLE))), AUDIO),
  'ID3v2.4, extended header announced but absent': bytesOf(id3v2(4, 0x40, frame4('TIT2', latin1(TITLE))), AUDIO),
  'two ID3v2 tags in a row': bytesOf(
    id3v2(3, 0, frame3('TALB', long)),
    id3v2(4, 0, frame4('TIT2', latin1(TITLE))),
    AUDIO,
  ),
  'ID3v2.4 appended after ID3v1': bytesOf(AUDIO, id3v1('other'), withFooter(frame4('TIT2', latin1(TITLE)))),
  'APEv2, Lyrics3 and ID3v1': bytesOf(AUDIO, ape(Buffer.from(TITLE).toString('latin1')), lyrics3, id3v1('other')),
  'ID3v1 alone': bytesOf(AUDIO, id3v1(TITLE)),
};
