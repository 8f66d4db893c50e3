// Tests of whether a frame is real. A header has only eleven fixed bits, so tables, pixels and junk often hold one by
// chance. sync.ts combines these tests.
import type { Bytes } from '../../bytes/bytes';
import { afterHeader, channelsOf, type Header, HEADER_LENGTH } from './header';
import { findInfoHeader } from './info-frame';
import { hasSoundSideInfo } from './side-info';

/** The protection, copyright, original and emphasis bits, which an encoder sets once. */
const FIXED_BITS = 0x1000f;
const PRIVATE_BIT = 0x100;
const RESERVED_EMPHASIS = 2;
/** Enough to reach past any side information. */
const OPENING_BYTES = 40;
const LAYER1_ALLOCATION_BYTES = 16;
/** How much of a frame is tested for variety. Layers I and II open with long, repetitive tables, so they need more. */
const LAYER3_TESTED_BYTES = 256;
const TESTED_BYTES = 512;
/** Coded audio is close to random: one byte in three is new, until there are this many different ones. */
const AMPLE_DISTINCT_BYTES = 64;
/** The usual sizes of a pixel or of a table's row. */
const ROW_SIZES = [2, 3, 4, 8, 12, 16];

/** A header, and the bytes that it claims. The end of the input may cut them. */
export interface Frame {
  bytes: Bytes;
  header: Header;
  offset: number;
  length: number;
}

function wordOf({ bytes, offset }: Frame): number {
  return bytes.i32(offset, false);
}

function endOf({ bytes, offset, length }: Frame): number {
  return Math.min(bytes.length, offset + length);
}

export function holdsInfoHeader(frame: Frame): boolean {
  return findInfoHeader(frame.bytes, frame.header, frame.offset, endOf(frame)) !== undefined;
}

/** Whether what follows the header is valid. Layer II has nothing that is cheap to check. */
export function hasValidContent({ bytes, header, offset, length }: Frame): boolean {
  if (header.layer === 3) return hasSoundSideInfo(bytes, header, offset, length);
  if (header.layer === 2) return true;
  // Layer I opens with four bits for each subband, and forbids all four to be set.
  const allocation = bytes.peek(afterHeader(header, offset), LAYER1_ALLOCATION_BYTES);
  return allocation.every((byte) => byte < 0xf0 && (byte & 15) < 15);
}

export function sharesChannels(a: Frame, b: Frame): boolean {
  return channelsOf(wordOf(a)) === channelsOf(wordOf(b));
}

/** Whether an encoder that wrote the header `word` could have written this frame, and it is more than a header. */
export function isFromSameEncoder(frame: Frame, word: number): boolean {
  const own = wordOf(frame);
  const isBlank = frame.bytes.isZero(
    frame.offset + HEADER_LENGTH,
    Math.min(endOf(frame), frame.offset + OPENING_BYTES),
  );
  return (
    ((own ^ word) & FIXED_BITS) === 0 && channelsOf(own) === channelsOf(word) && !isBlank && hasValidContent(frame)
  );
}

/** Tables full of 0xFF mimic frames, but a real stream keeps its flags, and only layer III is met in free format. */
export function keepsStreamSettings(frame: Frame, first: Frame): boolean {
  const { layer, kbps } = frame.header;
  const keepsFlags = ((wordOf(frame) ^ wordOf(first)) & (FIXED_BITS | PRIVATE_BIT)) === 0;
  const keepsRate = layer !== 1 || kbps === first.header.kbps;
  return keepsFlags && keepsRate && (wordOf(frame) & 3) !== RESERVED_EMPHASIS && (kbps > 0 || layer === 3);
}

/** Coded audio has many different bytes, and does not repeat as the rows of a table do. */
export function looksLikeAudio({ bytes, header, offset, length }: Frame): boolean {
  const data = bytes.peek(offset, Math.min(length, header.layer === 3 ? LAYER3_TESTED_BYTES : TESTED_BYTES));
  if (new Set(data).size < Math.min(data.length / 3, AMPLE_DISTINCT_BYTES)) return false;
  const repeats = (rowSize: number): boolean =>
    data.filter((byte, i) => byte === data[i - rowSize]).length > data.length / 2;
  return header.layer === 3 || !ROW_SIZES.some(repeats);
}

/** A header that recurs inside its own frame is a row of a table, or a pixel. */
export function hasUniqueHeader(frame: Frame): boolean {
  const { bytes, offset } = frame;
  const word = wordOf(frame);
  const last = endOf(frame) - HEADER_LENGTH + 1;
  for (let at = bytes.indexOf(0xff, offset + 1, last); at >= 0; at = bytes.indexOf(0xff, at + 1, last))
    if (bytes.i32(at, false) === word) return false;
  return true;
}
