import { plural } from '../bytes/format';
import { type Layout, withPadding } from '../dotnet/heap/layout';
import type { HeapRow } from './report';
export function diagram(layout: Layout, where: string): HeapRow['layout'] {
  return { caption: `${plural(layout.size, 'byte')} ${where}`, fields: withPadding(layout) };
}
