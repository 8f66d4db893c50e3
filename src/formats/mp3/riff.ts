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
const LONGEST_FRAME = 2881;

interface RiffAudio extends Span {
  /** The format chunk names another coding. */
  isMislabelled: boolean;
  /** Set where the data chunk claims less than there is. */
  declaredLength?: number;
}

/** The content of the `data` chunk, where a RIFF file that starts at `start` holds MPEG audio. */
export function riffAudio(bytes: Bytes, start: number): RiffAudio | undefined {
  if (!bytes.matches(start, 'RIFF')) return undefined;
  let isMpeg = bytes.matches(start + 8, 'RMP3');
  for (let at = start + 12, chunks = 0; at + 10 <= bytes.length && chunks < MAX_CHUNKS; chunks++) {
    const size = bytes.u32(at + 4);
    if (bytes.matches(at, 'fmt ')) isMpeg = FORMATS.has(bytes.u16(at + 8));
    // A writer that streams leaves the size at 0 or at its highest.
    const length = size === 0 || size >= 0x7fffffff ? bytes.length - at - 8 : size;
    if (bytes.matches(at, 'data')) {
      const [offset, finder] = [at + 8, new FrameFinder(bytes, bytes.length)];
      if (!isMpeg && tagAt(bytes, offset, bytes.length)?.kind !== 'ID3v2' && !finder.convinces(offset))
        return undefined;
      const [next, near] = [offset + length, Math.min(bytes.length, offset + length + LONGEST_FRAME)];
      const isChunk = /^\0?[\w ]{4}/.test(decodeText(bytes.peek(next, 5), 'latin1'));
      if (isChunk || finder.nextFrame(next, near) === near) return { offset, length, isMislabelled: !isMpeg };
      return { offset, length: bytes.length - offset, isMislabelled: !isMpeg, declaredLength: length };
    }
    at += 8 + size + (size & 1);
  }
  return undefined;
}

/** Where the content of each `id3 ` chunk starts, among the chunks from `start` on. */
export function* riffTags(bytes: Bytes, start: number, end: number): Generator<number> {
  for (
    let at = start < end && bytes.u8(start) === 0 ? start + 1 : start, chunks = 0;
    at + 8 <= end && chunks < MAX_CHUNKS;
    chunks++
  ) {
    if (bytes.matches(at, 'id3 ') || bytes.matches(at, 'ID3 ')) yield at + 8;
    at += 8 + bytes.u32(at + 4) + (bytes.u8(at + 4) & 1);
  }
}

/** The chunks before the audio, or those after it. */
export function riffChunks(f: Fields): void {
  if (f.bytes.matches(f.offset, 'RIFF')) {
    f.text('Id', 4, 'latin1');
    f.u32('Size', 'The length of the file after this field');
    f.text('Form', 4, 'latin1');
  } else if (f.bytes.u8(f.offset) === 0) f.blob('Pad', 1);
  for (let chunks = 0; f.left >= 8; chunks++) {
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
  f.within(size + (size & 1), () => {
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
