import { isPause, progress, type Task } from '../../bytes/task';
import { GAP } from '../../decode/segments';
import type { SizePart } from '../../size/report';
import { StringsFile } from './strings-file';

export function* stringParts(file: StringsFile): Task<SizePart[]> {
  const { segments } = file;
  let text = 0;
  let gaps = 0;
  for (let segment = 0; segment < segments.count; segment++) {
    if (segments.tag(segment) === GAP) gaps += segments.endOf(segment) - segments.startOf(segment);
    else text += file.textIn(segment).length;
    if (isPause(segment)) yield progress('Measuring', segment, segments.count);
  }
  return [
    { key: 'text', name: 'Text', role: 'payload', bytes: text },
    { key: 'prefixes', name: 'Prefixes and terminators', role: 'framing', bytes: segments.end - text - gaps },
    { key: 'gaps', name: 'Gaps', role: 'other', bytes: gaps },
  ];
}
