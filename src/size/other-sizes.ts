import type { Bytes } from '../bytes/bytes';
import { isPause, progress, type Task } from '../bytes/task';
import { listOf, type Role } from '../decode/node';
import { GAP } from '../decode/segments';
import { walk } from '../decode/walk';
import type { Mp3Decoding } from '../formats/mp3/decoding';
import { Piece } from '../formats/mp3/frame-index';
import { sideInfoLength } from '../formats/mp3/header';
import type { StringsDecoding } from '../formats/strings/decoding';
import type { SizeReport } from './report';

type Parts = SizeReport['parts'];

function part(name: string, role: Role): Parts[number] {
  return { name, role, bytes: 0 };
}

export function* mp3Parts(bytes: Bytes, decoding: Mp3Decoding): Task<Parts> {
  const parts = [
    part('Audio', 'payload'),
    part('Headers', 'framing'),
    part('Tags', 'typeMetadata'),
    part('Pictures', 'typeMetadata'),
    part('Padding', 'framing'),
    part('Junk', 'other'),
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

export function* stringParts(decoding: StringsDecoding): Task<Parts> {
  const parts = [part('Text', 'payload'), part('Prefixes and terminators', 'framing'), part('Gaps', 'other')];
  const [text, prefixes, gaps] = parts;
  const { segments } = decoding;
  for (let segment = 0; segment < segments.count; segment++) {
    const length = segments.endOf(segment) - segments.startOf(segment);
    const textLength = segments.tag(segment) === GAP ? undefined : decoding.textIn(segment).length;
    text.bytes += textLength ?? 0;
    (textLength === undefined ? gaps : prefixes).bytes += length - (textLength ?? 0);
    if (isPause(segment)) yield progress('Measuring', segment, segments.count);
  }
  return parts;
}
