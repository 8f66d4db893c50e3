import { plural } from '../bytes/format';
import { type ObjectLayout, withPadding } from '../dotnet/heap/object-layout';
import type { HeapRow } from './report';
export function diagram(layout: ObjectLayout, where: string): HeapRow['layout'] {
  return { caption: `${plural(layout.size, 'byte')} ${where}`, fields: withPadding(layout) };
}
