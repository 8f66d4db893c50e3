import type { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import type { Span } from '../../bytes/span';

export const TAG_KINDS = ['ID3v2', 'APE', 'ID3v1', 'ID3v1 extension', 'Lyrics3'] as const;
export type TagKind = (typeof TAG_KINDS)[number];

export interface TagLocation extends Span {
  kind: TagKind;
}

export const ID3V2_HEADER = 10;
export const APE_HEADER = 32;
const ID3V1_LENGTH = 128;
const ID3V1_EXTENSION = 227;
const MAX_LYRICS3_FIELDS = 64;
const LYRICS3_V1_MOST = 5100 + 20;

/** ID3v2's integer: seven bits a byte, high group first. */
export function syncsafe(word: number): number {
  return (word & 0x7f) | ((word >> 1) & 0x3f80) | ((word >> 2) & 0x1fc000) | ((word >>> 3) & 0xfe00000);
}

/** The whole length that an ID3v2 header or footer gives, or 0 where there is none. */
function id3v2Length(bytes: Bytes, offset: number, magic: string): number {
  if (!bytes.matches(offset, magic) || offset + ID3V2_HEADER > bytes.length) return 0;
  const [version, size] = [bytes.u8(offset + 3), bytes.u32(offset + 6, false)];
  if (version < 2 || version > 4 || bytes.u8(offset + 4) === 0xff || size & 0x80808080) return 0;
  const hasFooter = version === 4 && bytes.u8(offset + 5) & 0x10;
  return ID3V2_HEADER + syncsafe(size) + (hasFooter ? ID3V2_HEADER : 0);
}

/** The tag that starts at `offset`, as in files joined end to end. Its length is clipped to `end`. */
export function tagAt(bytes: Bytes, offset: number, end: number): TagLocation | undefined {
  if (offset + ID3V2_HEADER > end) return undefined;
  const clipped = (kind: TagKind, length: number): TagLocation => ({
    kind,
    offset,
    length: Math.min(length, end - offset),
  });
  const id3v2 = id3v2Length(bytes, offset, 'ID3');
  if (id3v2 > 0) return clipped('ID3v2', id3v2);
  if (offset + APE_HEADER <= end && bytes.matches(offset, 'APETAGEX') && bytes.u32(offset + 20) & (1 << 29)) {
    return clipped('APE', APE_HEADER + bytes.u32(offset + 12));
  }
  if (bytes.matches(offset, 'LYRICSBEGIN')) {
    const length = lyrics3Length(bytes, offset, end);
    return length > 0 ? clipped('Lyrics3', length) : undefined;
  }
  if (bytes.matches(offset, 'TAG+') && bytes.matches(offset + ID3V1_EXTENSION, 'TAG'))
    return clipped('ID3v1 extension', ID3V1_EXTENSION);
  return offset + ID3V1_LENGTH <= end && bytes.matches(offset, 'TAG') ? clipped('ID3v1', ID3V1_LENGTH) : undefined;
}

/** From the front: the fields of version 2 up to its end mark, or else the end mark of version 1. 0 where there is neither. */
function lyrics3Length(bytes: Bytes, offset: number, end: number): number {
  const text = (at: number, length: number): string => decodeText(bytes.peek(at, Math.min(length, end - at)), 'latin1');
  for (let at = offset + 11, fields = 0; fields < MAX_LYRICS3_FIELDS; fields++) {
    if (/^\d{6}LYRICS200$/.test(text(at, 15))) return at + 15 - offset;
    const size = /^[A-Z]{3}(\d{5})$/.exec(text(at, 8))?.[1];
    if (!size) break;
    at += 8 + Number(size);
  }
  const last = Math.min(end, offset + LYRICS3_V1_MOST) - 8;
  for (let at = offset + 11; (at = bytes.indexOf(0x4c, at, last)) >= 0 && !bytes.matches(at, 'LYRICSBEGIN'); at++)
    if (bytes.matches(at, 'LYRICSEND')) return at + 9 - offset;
  return 0;
}

/** Whether an ID3v1 tag is more than its three letters: it has a year, and its title is text. */
export function isBelievableV1(bytes: Bytes, offset: number): boolean {
  const text = decodeText(bytes.peek(offset, ID3V1_LENGTH), 'latin1');
  return /^TAG(?:[^\p{Cc}]|[\0\x80-\x9f]){90}[\d \0]{4}/u.test(text);
}

/** The first APE tag in [from, to) that is found by its footer. */
export function apeEndingIn(bytes: Bytes, from: number, to: number): TagLocation | undefined {
  for (let at = from; (at = bytes.indexOf(0x41, at, to - APE_HEADER + 1)) >= 0; at++) {
    const [kind, length] = (bytes.matches(at, 'APETAGEX') && tagBefore(bytes, from, at + APE_HEADER)) || [];
    if (kind === 'APE' && length) return { kind, offset: at + APE_HEADER - length, length };
  }
  return undefined;
}

/** Real files end in at most four tags; any before this many are found from the front. */
const MAX_TRAILING_TAGS = 64;

/** The tags that end at `end`, first one first. They are found before the frames, so that a cut frame cannot swallow them. */
export function trailingTags(bytes: Bytes, start: number, end: number): TagLocation[] {
  const tags: TagLocation[] = [];
  while (tags.length < MAX_TRAILING_TAGS) {
    const [kind, length] = tagBefore(bytes, start, end, tags[0]?.kind) ?? [];
    if (!kind || !length) break;
    tags.unshift({ kind, offset: (end -= length), length });
  }
  return tags;
}

function tagBefore(bytes: Bytes, start: number, end: number, next?: TagKind): [TagKind, number] | undefined {
  const starts = (length: number, magic: string): boolean =>
    length <= end - start && bytes.matches(end - length, magic);
  if (starts(APE_HEADER, 'APETAGEX')) {
    const length = bytes.u32(end - APE_HEADER + 12);
    if (length >= APE_HEADER && length <= end - start)
      return ['APE', starts(length + APE_HEADER, 'APETAGEX') ? length + APE_HEADER : length];
  }
  const id3v2 = end - start >= ID3V2_HEADER ? id3v2Length(bytes, end - ID3V2_HEADER, '3DI') : 0;
  if (id3v2 > 0 && id3v2 <= end - start && id3v2Length(bytes, end - id3v2, 'ID3') === id3v2) return ['ID3v2', id3v2];
  if (end - start >= 15 && starts(9, 'LYRICS200')) {
    const length = Number(decodeText(bytes.peek(end - 15, 6), 'latin1')) + 15;
    if (Number.isInteger(length) && length >= 26 && starts(length, 'LYRICSBEGIN')) return ['Lyrics3', length];
  }
  if (starts(9, 'LYRICSEND')) {
    for (let length = 20; length <= LYRICS3_V1_MOST; length++)
      if (starts(length, 'LYRICSBEGIN')) return ['Lyrics3', length];
  }
  if (next === 'ID3v1' && starts(ID3V1_EXTENSION, 'TAG+')) return ['ID3v1 extension', ID3V1_EXTENSION];
  return starts(ID3V1_LENGTH, 'TAG') && !starts(ID3V1_LENGTH + 3, 'APETAGEX') ? ['ID3v1', ID3V1_LENGTH] : undefined;
}
