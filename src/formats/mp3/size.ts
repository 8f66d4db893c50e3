import { Bytes } from '../../bytes/bytes';
import { isPause, progress, type Task } from '../../bytes/task';
import { listOf, type Node, type Role } from '../../decode/node';
import { walk } from '../../decode/walk';
import type { SizePart } from '../../size/report';
import { SegmentKind } from './frame-index';
import { HEADER_LENGTH, sideInfoLength } from './header';
import { Mp3File } from './mp3-file';

const CRC_LENGTH = 2;

type PartKey = 'audio' | 'headers' | 'tags' | 'pictures' | 'padding' | 'junk';

const PARTS: [key: PartKey, name: string, role: Role][] = [
  ['audio', 'Audio', 'payload'],
  ['headers', 'Headers', 'framing'],
  ['tags', 'Tags', 'typeMetadata'],
  ['pictures', 'Pictures', 'typeMetadata'],
  ['padding', 'Padding', 'framing'],
  ['junk', 'Junk', 'other'],
];

export function* mp3Parts(bytes: Bytes, file: Mp3File): Task<SizePart[]> {
  const totals: Record<PartKey, number> = { audio: 0, headers: 0, tags: 0, pictures: 0, padding: 0, junk: 0 };
  const { segments } = file.frames;
  for (let segment = 0; segment < segments.count; segment++) {
    const piece = segments.tag(segment);
    const offset = segments.startOf(segment);
    const length = segments.endOf(segment) - offset;
    if (piece >= 0) {
      const header = file.headerIn(segment);
      const sideInfo = header.layer === 3 ? sideInfoLength(header, bytes.i32(offset, false)) : 0;
      const head = Math.min(length, HEADER_LENGTH + (header.hasCrc ? CRC_LENGTH : 0) + sideInfo);
      totals.headers += head;
      totals.audio += length - head;
    } else if (piece <= SegmentKind.FirstTag) {
      for (const { node, closed } of walk(listOf([file.segmentNode(segment)])))
        if (closed) totals[partOfTagField(node)] += node.length;
    } else {
      totals[partOfPiece(piece)] += length;
    }
    if (isPause(segment)) yield progress('Measuring', segment, segments.count);
  }
  return PARTS.map(([key, name, role]) => ({ key, name, role, bytes: totals[key] }));
}

function partOfTagField(node: Node): PartKey {
  if (node.picture) return 'pictures';
  return node.isPadding ? 'padding' : 'tags';
}

function partOfPiece(piece: SegmentKind): PartKey {
  if (piece === SegmentKind.InfoFrame || piece === SegmentKind.Riff) return 'headers';
  return piece === SegmentKind.Zeros ? 'padding' : 'junk';
}
