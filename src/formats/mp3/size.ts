import type { Bytes } from '../../bytes/bytes';
import { isPause, progress, type Task } from '../../bytes/task';
import { listOf, type Role } from '../../decode/node';
import { walk } from '../../decode/walk';
import type { SizePart } from '../../size/report';
import { Piece } from './frame-index';
import { sideInfoLength } from './header';
import type { Mp3File } from './mp3-file';

function part(key: string, name: string, role: Role): SizePart {
  return { key, name, role, bytes: 0 };
}

export function* mp3Parts(bytes: Bytes, decoding: Mp3File): Task<SizePart[]> {
  const parts = [
    part('audio', 'Audio', 'payload'),
    part('headers', 'Headers', 'framing'),
    part('tags', 'Tags', 'typeMetadata'),
    part('pictures', 'Pictures', 'typeMetadata'),
    part('padding', 'Padding', 'framing'),
    part('junk', 'Junk', 'other'),
  ];
  const [audio, headers, tags, pictures, padding, junk] = parts;
  const { segments } = decoding.frames;
  for (let segment = 0; segment < segments.count; segment++) {
    const piece = segments.tag(segment);
    const offset = segments.startOf(segment);
    const length = segments.endOf(segment) - offset;
    if (piece >= 0) {
      const header = decoding.headerIn(segment);
      const head = Math.min(
        length,
        4 + (header.hasCrc ? 2 : 0) + (header.layer === 3 ? sideInfoLength(header, bytes.i32(offset, false)) : 0),
      );
      headers.bytes += head;
      audio.bytes += length - head;
    } else if (piece <= Piece.FirstTag) {
      for (const { node, closed } of walk(listOf([decoding.segmentNode(segment)]))) {
        if (closed)
          (node.picture ? pictures : node.name === 'Padding' && node.value === undefined ? padding : tags).bytes +=
            node.length;
      }
    } else
      (piece === Piece.InfoFrame || piece === Piece.Riff ? headers : piece === Piece.Zeros ? padding : junk).bytes +=
        length;
    if (isPause(segment)) yield progress('Measuring', segment, segments.count);
  }
  return parts;
}
