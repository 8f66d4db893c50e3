import { plural } from '../bytes/format';
import { type ObjectLayout, withPadding } from '../dotnet/heap/object-layout';
import type { HeapRow } from './report';

/** `where` ends the caption, as in "24 bytes as an object". */
export function diagram(layout: ObjectLayout, where: string): HeapRow['layout'] {
  return { caption: `${plural(layout.size, 'byte')} ${where}`, fields: withPadding(layout) };
}
