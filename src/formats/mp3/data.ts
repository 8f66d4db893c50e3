import type { Bytes } from '../../bytes/bytes';
import { fingerprint } from '../../bytes/checksums';
import { plural } from '../../bytes/format';
import { list, objectOf, scalar, typeNamed, valueBase } from '../../data/make';
import { treeData } from '../../data/parts';
import { type Data, type ListValue, NO_ID, type ObjectValue } from '../../data/value';
import { dataOfNode } from '../../decode/node-data';
import { SegmentKind } from './frame-index';
import { kbpsOf, modeOf, MODES } from './header';
import type { Mp3File } from './mp3-file';
import { timedLists } from './timed-lists';

const FRAME_HEADER = 4;
const FRAME_TYPE = typeNamed('frame');
const COLUMNS = ['seconds', 'kbps', 'sampleRate', 'channelMode', 'mpegVersion', 'layer', 'offset', 'length'];

/** The tags by their kind, and a row for each audio frame. */
export function mp3Data(decoding: Mp3File, bytes: Bytes, layer: number): Data {
  const { segments } = decoding.frames;
  const whole = valueBase({ layer, offset: 0, length: bytes.length });
  const tagSegments: number[] = [];
  const others: number[] = [];
  for (let segment = 0; segment < segments.count; segment++) {
    const piece = segments.tag(segment);
    if (piece <= SegmentKind.FirstTag) tagSegments.push(segment);
    else if (piece < 0) others.push(segment);
  }
  const tags = tagSegments.map((segment) => {
    const node = decoding.segmentNode(segment);
    return [
      node.key ?? node.name,
      dataOfNode(node, bytes, layer) ?? objectOf(valueBase({ ...node, layer }), []),
    ] as const;
  });
  // Tags stand at both ends of a file, so together they have no one range.
  const allTags = valueBase({ layer, offset: tags[0]?.[1].offset ?? 0, length: 0 });
  const tagBytes = tags.reduce((sum, [, tag]) => sum + tag.length, 0);
  const root = objectOf(whole, [
    [
      'tags',
      {
        ...objectOf(allTags, tags),
        wholeBytes: tagBytes,
        brief: () => tags.map(([name]) => name).join(', ') || 'none',
      },
    ],
    ['frames', framesOf(decoding, bytes, layer)],
    ...timedLists(decoding, layer),
  ]);
  const brief = (): string => `${plural(tags.length, 'tag')} and ${plural(decoding.frames.frames, 'frame')}`;
  return treeData({ ...root, brief }, bytes.length, () => others.map((segment) => decoding.segmentNode(segment)));
}

function framesOf(decoding: Mp3File, bytes: Bytes, layer: number): ListValue {
  const { segments, frames, audioBytes, firstFrameSegment, lastFrameSegment } = decoding.frames;
  const start = frames > 0 ? segments.startOf(firstFrameSegment) : 0;
  const end = frames > 0 ? segments.endOf(lastFrameSegment) : 0;

  function frame(number: number): ObjectValue {
    const segment = segments.withNumber(number);
    const offset = segments.startOf(segment);
    const header = decoding.headerIn(segment);
    const length = segments.endOf(segment) - offset;
    const mode = MODES[modeOf(bytes.i32(offset, false))];
    const seconds = Math.round(decoding.secondsAt(number) * 1e6) / 1e6;
    const cells = [
      seconds,
      kbpsOf(header, length),
      header.sampleRate,
      mode,
      header.version,
      header.layer,
      offset,
      length,
    ];
    return {
      kind: 'object',
      layer,
      offset,
      length,
      id: NO_ID,
      type: FRAME_TYPE,
      names: COLUMNS,
      at: (i) => scalar(valueBase({ layer, offset, length: FRAME_HEADER }), cells[i], i === 0 ? 'float' : undefined),
      brief: () => decoding.segmentNode(segment).shown ?? '',
      digest: () => fingerprint(bytes, { offset, length }),
    };
  }

  const indexAt = (offset: number): number =>
    offset >= start && offset < end ? segments.tag(segments.indexAt(offset)) : -1;
  const head = valueBase({ layer, offset: start, length: end - start }, typeNamed('frame[]'));
  return {
    ...list(head, frames, frame, indexAt),
    columns: COLUMNS,
    needsNumbering: true,
    itemBytes: () => audioBytes,
    wholeBytes: audioBytes,
  };
}
