import { isPause, progress, type Task } from '../../bytes/task';
import type { Role } from '../../decode/node';
import { GAP } from '../../decode/segments';
import type { SizePart } from '../../size/report';
import { StringsFile } from './strings-file';

function part(key: string, name: string, role: Role): SizePart {
  return { key, name, role, bytes: 0 };
}

export function* stringParts(decoding: StringsFile): Task<SizePart[]> {
  const parts = [
    part('text', 'Text', 'payload'),
    part('prefixes', 'Prefixes and terminators', 'framing'),
    part('gaps', 'Gaps', 'other'),
  ];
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
