import type { Bytes } from '../../bytes/bytes';
import { channelsOf, type Header } from './header';
import { findInfoHeader } from './info-frame';
import { hasSoundSideInfo } from './side-info';

/** The protection, copyright, original and emphasis bits, which an encoder sets once. */
const FIXED_BITS = 0x1000f;
const PRIVATE_BIT = 0x100;
const RESERVED_EMPHASIS = 2;
/** Enough to reach past any side information. */
const OPENING_BYTES = 40;

const LAYER1_ALLOCATION = 16;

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

export function isSound({ bytes, header, offset, length }: Frame): boolean {
  if (header.layer === 3) return hasSoundSideInfo(bytes, header, offset, length);
  // Layer I opens with four bits for each subband, and forbids all four to be set.
  const allocation = bytes.peek(offset + (header.hasCrc ? 6 : 4), header.layer === 1 ? LAYER1_ALLOCATION : 0);
  return allocation.every((byte) => byte < 0xf0 && (byte & 15) < 15);
}

export function sharesChannels(a: Frame, b: Frame): boolean {
  return channelsOf(wordOf(a)) === channelsOf(wordOf(b));
}

/** Whether an encoder that wrote the header `word` could have written this frame, and it is more than a header. */
export function isFromSameEncoder(frame: Frame, word: number): boolean {
  const own = wordOf(frame);
  const isBlank = frame.bytes.isZero(frame.offset + 4, Math.min(endOf(frame), frame.offset + OPENING_BYTES));
  return ((own ^ word) & FIXED_BITS) === 0 && channelsOf(own) === channelsOf(word) && !isBlank && isSound(frame);
}

/** Tables full of 0xFF mimic frames, but a real stream keeps its flags, and only layer III is met in free format. */
export function isSteady(frame: Frame, first: Frame): boolean {
  const { layer, kbps } = frame.header;
  const keepsFlags = ((wordOf(frame) ^ wordOf(first)) & (FIXED_BITS | PRIVATE_BIT)) === 0;
  const keepsRate = layer !== 1 || kbps === first.header.kbps;
  return keepsFlags && keepsRate && (wordOf(frame) & 3) !== RESERVED_EMPHASIS && (kbps > 0 || layer === 3);
}

/** Coded audio has many different bytes, and no rows. */
export function isLively({ bytes, header, offset, length }: Frame): boolean {
  const data = bytes.peek(offset, Math.min(length, header.layer === 3 ? 256 : 512));
  const repeats = (stride: number): boolean =>
    data.filter((byte, i) => byte === data[i - stride]).length > data.length / 2;
  return (
    new Set(data).size >= Math.min(data.length / 3, 64) && !(header.layer < 3 && [2, 3, 4, 8, 12, 16].some(repeats))
  );
}

/** A header that recurs inside its own frame is a row of a table, or a pixel. */
export function standsAlone(frame: Frame): boolean {
  const { bytes, offset } = frame;
  const [word, last] = [wordOf(frame), endOf(frame) - 3];
  for (let at = bytes.indexOf(0xff, offset + 1, last); at >= 0; at = bytes.indexOf(0xff, at + 1, last))
    if (bytes.i32(at, false) === word) return false;
  return true;
}
