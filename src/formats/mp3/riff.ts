// MPEG audio inside a RIFF (WAVE) file. Each chunk is an id, a size and its content, padded to an even length.
import type { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { hex } from '../../bytes/format';
import type { Span } from '../../bytes/span';
import type { Fields } from '../../decode/fields';
import { FrameFinder } from './sync';
import { checkItemCount } from './tag';
import { tagAt } from './tag-locations';

const FORMATS = new Map([
  [0x50, 'MPEG layer I or II'],
  [0x55, 'MPEG layer III'],
]);
const MAX_CHUNKS = 1000;
/** Layer II at 160 kbit/s and 8,000 Hz, with padding. */
const MAX_FRAME_LENGTH = 2881;
/** "RIFF", a size, and the kind of file. */
const RIFF_HEADER = 12;
const CHUNK_HEADER = 8;
/** A writer that streams cannot know the size, and leaves it at 0, or at this or more. */
const MIN_UNKNOWN_SIZE = 0x7fffffff;

export interface RiffAudio extends Span {
  /** The format chunk names another coding. */
  isMislabelled: boolean;
  /** Set where the data chunk claims less than there is. */
  declaredLength?: number;
}

/** The content of the `data` chunk, where a RIFF file that starts at `start` holds MPEG audio. */
export function riffAudio(bytes: Bytes, start: number): RiffAudio | undefined {
  if (!bytes.matches(start, 'RIFF')) return undefined;
  let isMpeg = bytes.matches(start + 8, 'RMP3');
  let at = start + RIFF_HEADER;
  // The format code is the two bytes after a chunk's header.
  for (let chunks = 0; at + CHUNK_HEADER + 2 <= bytes.length && chunks < MAX_CHUNKS; chunks++) {
    const size = bytes.u32(at + 4);
    if (bytes.matches(at, 'fmt ')) isMpeg = FORMATS.has(bytes.u16(at + CHUNK_HEADER));
    if (bytes.matches(at, 'data')) return audioInChunk(bytes, at + CHUNK_HEADER, size, isMpeg);
    at += CHUNK_HEADER + padded(size);
  }
  return undefined;
}

function padded(size: number): number {
  return size + (size & 1);
}

function audioInChunk(bytes: Bytes, offset: number, size: number, isLabelledMpeg: boolean): RiffAudio | undefined {
  const finder = new FrameFinder(bytes, bytes.length);
  const isMislabelled = !isLabelledMpeg;
  if (isMislabelled && tagAt(bytes, offset, bytes.length)?.kind !== 'ID3v2' && !finder.startsSureAudio(offset))
    return undefined;
  const length = size === 0 || size >= MIN_UNKNOWN_SIZE ? bytes.length - offset : size;
  // The size is too small if frames follow the chunk, and not another chunk.
  const end = offset + length;
  const searchEnd = Math.min(bytes.length, end + MAX_FRAME_LENGTH);
  const isChunkNext = /^\0?[\w ]{4}/.test(decodeText(bytes.peek(end, 5), 'latin1'));
  if (isChunkNext || finder.nextFrame(end, searchEnd) === searchEnd) return { offset, length, isMislabelled };
  return { offset, length: bytes.length - offset, isMislabelled, declaredLength: length };
}

/** Where the content of each `id3 ` chunk starts, among the chunks from `start` on. */
export function* riffTags(bytes: Bytes, start: number, end: number): Generator<number> {
  const hasPadByte = start < end && bytes.u8(start) === 0;
  let at = hasPadByte ? start + 1 : start;
  for (let chunks = 0; at + CHUNK_HEADER <= end && chunks < MAX_CHUNKS; chunks++) {
    if (bytes.matches(at, 'id3 ') || bytes.matches(at, 'ID3 ')) yield at + CHUNK_HEADER;
    at += CHUNK_HEADER + padded(bytes.u32(at + 4));
  }
}

/** The chunks before the audio, or those after it. */
export function riffChunks(f: Fields): void {
  if (f.bytes.matches(f.offset, 'RIFF')) {
    f.text('Id', 4, 'latin1');
    f.u32('Size', 'The length of the file after this field');
    f.text('Form', 4, 'latin1');
  } else if (f.bytes.u8(f.offset) === 0) f.blob('Pad', 1);
  for (let chunks = 0; f.left >= CHUNK_HEADER; chunks++) {
    checkItemCount(chunks, f.offset);
    f.group(
      'Chunk',
      () => chunk(f),
      (id) => ({ name: `${id.trim()} chunk` }),
    );
  }
}

function chunk(f: Fields): string {
  const id = f.text('Id', 4, 'latin1');
  const size = f.u32('Size', id === 'data' ? 'The length of the audio that follows' : undefined);
  f.within(padded(size), () => {
    if (id === 'fmt ') {
      f.u16('Format', (value) => ({ shown: `${hex(value, 4)} ${FORMATS.get(value) ?? ''}` }));
      f.u16('Channels');
      f.u32('Sample rate');
      f.u32('Bytes per second');
      f.u16('Block size');
      f.u16('Bits per sample');
    }
    f.blob('Data', f.left, { content: { offset: f.offset, length: f.left } });
  });
  return id;
}
