// Finds where tags start and end, from their front or from their back, without reading their content.
import type { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import type { Span } from '../../bytes/span';

export const TAG_KINDS = ['ID3v2', 'APE', 'ID3v1', 'ID3v1 extension', 'Lyrics3'] as const;
export type TagKind = (typeof TAG_KINDS)[number];

export interface TagLocation extends Span {
  kind: TagKind;
}

export const ID3V2_HEADER = 10;
/** A flag of an ID3v2.4 tag. */
export const ID3V2_HAS_FOOTER = 0x10;

/** An APE tag's header and its footer have the same length and the same fields. */
export const APE_HEADER = 32;
const APE_SIZE_OFFSET = 12;
const APE_FLAGS_OFFSET = 20;
const APE_IS_HEADER = 1 << 29;

export const ID3V1_LENGTH = 128;
const ID3V1_EXTENSION = 227;

/** The lengths of "LYRICSBEGIN", and of "LYRICSEND" or "LYRICS200". */
export const LYRICS3_BEGIN = 11;
export const LYRICS3_END = 9;
/** Version 2 ends in its size, as decimal digits, and then "LYRICS200". */
export const LYRICS3_SIZE_DIGITS = 6;
export const LYRICS3_V2_FOOTER = LYRICS3_SIZE_DIGITS + LYRICS3_END;
/** An id of three letters and a size of five digits. */
const LYRICS3_FIELD_HEADER = 8;
const MAX_LYRICS3_FIELDS = 64;
/** Version 1 has no size, but allows at most 5,100 bytes of lyrics. */
const MAX_LYRICS3_V1_LENGTH = LYRICS3_BEGIN + 5100 + LYRICS3_END;

/** ID3v2's integer: seven bits a byte, high group first. */
export function syncsafe(word: number): number {
  return (word & 0x7f) | ((word >> 1) & 0x3f80) | ((word >> 2) & 0x1fc000) | ((word >>> 3) & 0xfe00000);
}

/** The whole length that an ID3v2 header or footer gives, or 0 where there is none. */
function id3v2Length(bytes: Bytes, offset: number, magic: string): number {
  if (!bytes.matches(offset, magic) || offset + ID3V2_HEADER > bytes.length) return 0;
  const version = bytes.u8(offset + 3);
  const revision = bytes.u8(offset + 4);
  const flags = bytes.u8(offset + 5);
  const size = bytes.u32(offset + 6, false);
  if (version < 2 || version > 4 || revision === 0xff || size & 0x80808080) return 0;
  const hasFooter = version === 4 && flags & ID3V2_HAS_FOOTER;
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
  if (
    offset + APE_HEADER <= end &&
    bytes.matches(offset, 'APETAGEX') &&
    bytes.u32(offset + APE_FLAGS_OFFSET) & APE_IS_HEADER
  ) {
    return clipped('APE', APE_HEADER + bytes.u32(offset + APE_SIZE_OFFSET));
  }
  if (bytes.matches(offset, 'LYRICSBEGIN')) {
    const length = lyrics3Length(bytes, offset, end);
    return length > 0 ? clipped('Lyrics3', length) : undefined;
  }
  if (bytes.matches(offset, 'TAG+') && bytes.matches(offset + ID3V1_EXTENSION, 'TAG'))
    return clipped('ID3v1 extension', ID3V1_EXTENSION);
  return offset + ID3V1_LENGTH <= end && bytes.matches(offset, 'TAG') ? clipped('ID3v1', ID3V1_LENGTH) : undefined;
}

/**
 * From the front: the fields of version 2 up to its footer, or else the end marker of version 1. 0 where there is
 * neither.
 */
function lyrics3Length(bytes: Bytes, offset: number, end: number): number {
  const text = (at: number, length: number): string => decodeText(bytes.peek(at, Math.min(length, end - at)), 'latin1');
  let field = offset + LYRICS3_BEGIN;
  for (let fields = 0; fields < MAX_LYRICS3_FIELDS; fields++) {
    if (/^\d{6}LYRICS200$/.test(text(field, LYRICS3_V2_FOOTER))) return field + LYRICS3_V2_FOOTER - offset;
    const size = /^[A-Z]{3}(\d{5})$/.exec(text(field, LYRICS3_FIELD_HEADER))?.[1];
    if (!size) break;
    field += LYRICS3_FIELD_HEADER + Number(size);
  }
  const searchEnd = Math.min(end, offset + MAX_LYRICS3_V1_LENGTH) - LYRICS3_END + 1;
  const nextL = (from: number): number => bytes.indexOf('L'.charCodeAt(0), from, searchEnd);
  for (let at = nextL(offset + LYRICS3_BEGIN); at >= 0; at = nextL(at + 1)) {
    if (bytes.matches(at, 'LYRICSBEGIN')) break;
    if (bytes.matches(at, 'LYRICSEND')) return at + LYRICS3_END - offset;
  }
  return 0;
}

/** Whether an ID3v1 tag is more than its three letters: its title, artist and album are text, and it has a year. */
export function isBelievableV1(bytes: Bytes, offset: number): boolean {
  const text = decodeText(bytes.peek(offset, ID3V1_LENGTH), 'latin1');
  return /^TAG(?:[^\p{Cc}]|[\0\x80-\x9f]){90}[\d \0]{4}/u.test(text);
}

/** The first APE tag in [from, to) that is found by its footer. */
export function apeEndingIn(bytes: Bytes, from: number, to: number): TagLocation | undefined {
  const nextA = (start: number): number => bytes.indexOf('A'.charCodeAt(0), start, to - APE_HEADER + 1);
  for (let at = nextA(from); at >= 0; at = nextA(at + 1)) {
    if (!bytes.matches(at, 'APETAGEX')) continue;
    const [kind, length] = tagBefore(bytes, from, at + APE_HEADER) ?? [];
    if (kind === 'APE' && length) return { kind, offset: at + APE_HEADER - length, length };
  }
  return undefined;
}

/** Real files end in at most four tags. Any beyond this limit are still found, from the front. */
const MAX_TRAILING_TAGS = 64;

/**
 * The tags that end at `end`, first one first. They are found before the frames, so that a cut frame cannot swallow
 * them.
 */
export function trailingTags(bytes: Bytes, start: number, end: number): TagLocation[] {
  const tags: TagLocation[] = [];
  let offset = end;
  while (tags.length < MAX_TRAILING_TAGS) {
    const [kind, length] = tagBefore(bytes, start, offset, tags[0]?.kind) ?? [];
    if (!kind || !length) break;
    offset -= length;
    tags.unshift({ kind, offset, length });
  }
  return tags;
}

/** The kind and length of the tag that ends at `end`. `next` is the kind of the tag after it. */
function tagBefore(bytes: Bytes, start: number, end: number, next?: TagKind): [TagKind, number] | undefined {
  const hasAtDistance = (length: number, magic: string): boolean =>
    length <= end - start && bytes.matches(end - length, magic);
  if (hasAtDistance(APE_HEADER, 'APETAGEX')) {
    const length = bytes.u32(end - APE_HEADER + APE_SIZE_OFFSET);
    if (length >= APE_HEADER && length <= end - start)
      return ['APE', hasAtDistance(length + APE_HEADER, 'APETAGEX') ? length + APE_HEADER : length];
  }
  const id3v2 = end - start >= ID3V2_HEADER ? id3v2Length(bytes, end - ID3V2_HEADER, '3DI') : 0;
  if (id3v2 > 0 && id3v2 <= end - start && id3v2Length(bytes, end - id3v2, 'ID3') === id3v2) return ['ID3v2', id3v2];
  if (end - start >= LYRICS3_V2_FOOTER && hasAtDistance(LYRICS3_END, 'LYRICS200')) {
    const length =
      Number(decodeText(bytes.peek(end - LYRICS3_V2_FOOTER, LYRICS3_SIZE_DIGITS), 'latin1')) + LYRICS3_V2_FOOTER;
    if (Number.isInteger(length) && length >= LYRICS3_BEGIN + LYRICS3_V2_FOOTER && hasAtDistance(length, 'LYRICSBEGIN'))
      return ['Lyrics3', length];
  }
  if (hasAtDistance(LYRICS3_END, 'LYRICSEND')) {
    for (let length = LYRICS3_BEGIN + LYRICS3_END; length <= MAX_LYRICS3_V1_LENGTH; length++)
      if (hasAtDistance(length, 'LYRICSBEGIN')) return ['Lyrics3', length];
  }
  if (next === 'ID3v1' && hasAtDistance(ID3V1_EXTENSION, 'TAG+')) return ['ID3v1 extension', ID3V1_EXTENSION];
  // The letters TAG also occur in APETAGEX, three bytes in.
  return hasAtDistance(ID3V1_LENGTH, 'TAG') && !hasAtDistance(ID3V1_LENGTH + 3, 'APETAGEX')
    ? ['ID3v1', ID3V1_LENGTH]
    : undefined;
}
