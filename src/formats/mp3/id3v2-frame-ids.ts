// Recognises the header of an ID3v2 frame, also where the writer has broken the rules for ids or for sizes.
import type { Fields } from '../../decode/fields';
import { syncsafe } from './tag-locations';

/** Enough to tell which kind of size is right. */
const MAX_COUNTED_FRAMES = 1000;
/** This many zeros are taken as padding without a look at the rest. */
const MAX_CHECKED_PADDING = 1024;

/** The width of a frame's id, and also of its size. */
export function idWidth(version: number): number {
  return version === 2 ? 3 : 4;
}

/** The id, the size and, from ID3v2.3 on, two bytes of flags. */
function headerLength(version: number): number {
  return version === 2 ? 6 : 10;
}

function rawIdAt(f: Fields, offset: number, version: number): string {
  return String.fromCharCode(...f.bytes.peek(offset, idWidth(version)));
}

/** Where the frame at `offset` ends, by its size. */
function frameEnd(f: Fields, offset: number, version: number, isPlainSize: boolean): number {
  const word = version === 2 ? f.bytes.u32(offset + 2, false) & 0xffffff : f.bytes.u32(offset + 4, false);
  return offset + headerLength(version) + (isPlainSize ? word : syncsafe(word));
}

/**
 * An id of capitals and digits. Some writers put three-letter ids, padded with a zero or a space, in later versions.
 */
export function validIdAt(f: Fields, offset: number, version: number): string | undefined {
  if (offset + headerLength(version) > f.end) return undefined;
  return /^([A-Z\d]{3,4})[\0 ]?$/.exec(rawIdAt(f, offset, version))?.[1];
}

/** The id of the frame at `offset`, valid or not, if a frame starts there. */
export function frameIdAt(f: Fields, offset: number, version: number, isPlainSize: boolean): string | undefined {
  return validIdAt(f, offset, version) ?? invalidIdAt(f, offset, version, isPlainSize);
}

/**
 * An id with other characters still heads a frame if its size leads to a valid id. If it is printable, it is enough
 * that the size leads to another printable id, or to the end of the frames.
 */
function invalidIdAt(f: Fields, offset: number, version: number, isPlainSize: boolean): string | undefined {
  const header = headerLength(version);
  const isPrintable = (at: number): boolean =>
    at + header <= f.end && /^[!-~\xa0-\xfe][ -~\xa0-\xfe]+\0?$/.test(rawIdAt(f, at, version));
  if (offset + header > f.end || f.bytes.u8(offset) === 0) return undefined;
  const next = frameEnd(f, offset, version, isPlainSize);
  const isLast = next <= f.end && f.bytes.isZero(next, Math.min(f.end, next + header));
  const leadsOn = validIdAt(f, next, version) !== undefined || (isPrintable(offset) && (isPrintable(next) || isLast));
  return leadsOn ? rawIdAt(f, offset, version).replace(/[\0 ]+$/, '') : undefined;
}

/** How many frames in a row fit when their sizes are read this way. Reaching the padding counts for one more. */
export function framesThatFit(f: Fields, version: number, isPlainSize: boolean): number {
  let frames = 0;
  let at = f.offset;
  while (frames < MAX_COUNTED_FRAMES && frameIdAt(f, at, version, isPlainSize)) {
    at = frameEnd(f, at, version, isPlainSize);
    if (at > f.end) return frames;
    frames++;
  }
  const reachesPadding = f.bytes.isZero(at, Math.min(f.end, at + MAX_CHECKED_PADDING));
  return reachesPadding ? frames + 1 : frames;
}
