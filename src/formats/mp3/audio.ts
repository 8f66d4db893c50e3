// What the editor's player needs: a timeline of bit rates, the cover picture, and clips of audio to play.
import type { Bytes } from '../../bytes/bytes';
import { listOf, type Node } from '../../decode/node';
import { sliceOfNode } from '../../decode/slices';
import { walk } from '../../decode/walk';
import type { AudioClip, Timeline } from '../format';
import { SegmentKind } from './frame-index';
import { kbpsOf } from './header';
import type { Mp3File } from './mp3-file';

const MAX_COLUMNS = 240;
/** A column of a long file is drawn from this many of its frames. */
const MAX_SAMPLED_FRAMES = 64;
/** A cover is looked for in this many segments at each end of the file. */
const SEGMENTS_SEARCHED = 4;
const MAX_CLIP_BYTES = 16 << 20;

export function timelineOf(decoding: Mp3File, layer: number): Timeline {
  const { segments, frames, firstFrameSegment, lastFrameSegment, seconds } = decoding.frames;
  const span = lastFrameSegment + 1 - firstFrameSegment;
  const count = Math.min(MAX_COLUMNS, frames);
  const firstSegmentOf = (column: number): number => firstFrameSegment + Math.floor((column * span) / count);
  const columns: Timeline['columns'] = [];
  for (let column = 0; column < count; column++) {
    const from = firstSegmentOf(column);
    const to = firstSegmentOf(column + 1);
    const sampled = Array.from({ length: Math.min(to - from, MAX_SAMPLED_FRAMES) }, (_, i) => from + i).filter(
      (segment) => segments.tag(segment) >= 0,
    );
    if (sampled.length === 0) continue;
    const lengthOf = (segment: number): number => segments.endOf(segment) - segments.startOf(segment);
    const rates = sampled.map((segment) => kbpsOf(decoding.headerIn(segment), lengthOf(segment)));
    columns.push({
      seconds: decoding.secondsAt(segments.tag(sampled[0])),
      low: Math.min(...rates),
      mean: rates.reduce((sum, rate) => sum + rate) / rates.length,
      high: Math.max(...rates),
      frame: { layer, offset: segments.startOf(sampled[0]), length: lengthOf(sampled[0]) },
    });
  }
  return { seconds, columns, cover: coverOf(decoding, layer) };
}

/** The front cover, or else the first picture, of the tags before and after the audio. */
function coverOf(decoding: Mp3File, layer: number): Timeline['cover'] {
  const { segments } = decoding.frames;
  const ends = Array.from({ length: SEGMENTS_SEARCHED }, (_, i) => [i, segments.count - 1 - i]).flat();
  const tags = [...new Set(ends)]
    .filter((segment) => segment >= 0 && segment < segments.count && segments.tag(segment) <= SegmentKind.FirstTag)
    .sort((a, b) => a - b)
    .map((segment) => decoding.segmentNode(segment));
  const pictures: Node[] = [];
  for (const { node } of walk(listOf(tags), { enters: (_, depth) => depth === 0 }))
    if (node.picture) pictures.push(node);
  for (const node of [...pictures.filter(({ isFrontCover }) => isFrontCover), ...pictures]) {
    const picture = node.picture?.();
    if (picture) return { picture, content: sliceOfNode(node, layer) };
  }
  return undefined;
}

/** The segment of the first frame at or after `offset`. Past the last frame, it wraps around to the first. */
function frameFrom(decoding: Mp3File, offset: number): number | undefined {
  const { segments, firstFrameSegment, lastFrameSegment, frames } = decoding.frames;
  if (frames === 0) return undefined;
  let segment = Math.max(firstFrameSegment, segments.indexAt(offset));
  if (segment > lastFrameSegment) segment = firstFrameSegment;
  while (segments.tag(segment) < 0) segment++;
  return segment;
}

/** Where playing from a byte would start. */
export function secondsFrom(decoding: Mp3File, offset: number): number | undefined {
  const segment = frameFrom(decoding, offset);
  return segment === undefined ? undefined : decoding.secondsAt(decoding.frames.segments.tag(segment));
}

/** The audio from the frame at `offset` on, without the tags and junk that might stop a player. */
export function clipFrom(bytes: Bytes, decoding: Mp3File, offset: number): AudioClip | undefined {
  const { segments, lastFrameSegment } = decoding.frames;
  let segment = frameFrom(decoding, offset);
  if (segment === undefined) return undefined;
  const startSeconds = decoding.secondsAt(segments.tag(segment));
  const data = new Uint8Array(Math.min(MAX_CLIP_BYTES, bytes.length));
  let filled = 0;
  for (; segment <= lastFrameSegment; segment++) {
    if (segments.tag(segment) < 0) continue;
    const start = segments.startOf(segment);
    const end = segments.endOf(segment);
    if (filled + end - start > data.length) return { data: data.slice(0, filled), startSeconds, next: start };
    data.set(bytes.peek(start, end - start), filled);
    filled += end - start;
  }
  return { data: data.slice(0, filled), startSeconds };
}
