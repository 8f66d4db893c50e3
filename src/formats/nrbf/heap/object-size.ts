import { byteSize } from '../../../bytes/format';
import { STRING } from '../../../dotnet/heap/allocation';
import type { ObjectGraph } from '../data/graph';
import type { Loading } from './loading';
import type { StreamHeapModel } from './stream-heap-model';

/** A longer string is not read for a tooltip. */
const MAX_MEASURED_TEXT = 1 << 24;

/** One object's heap size in words, for its tooltip. */
export function describeHeapSize(
  graph: ObjectGraph,
  model: StreamHeapModel,
  loading: Loading,
  record: number,
  inline: boolean,
): string | undefined {
  const { index } = graph;
  const shape = index.shape(record);
  const on = ` on the heap (${model.runtime.name})`;
  const bytesOf = (part: 'itself' | 'rebuilt'): number => {
    let bytes = 0;
    loading[part](record, (allocation, length, times = 1) => {
      bytes += times * model.sizeOf(allocation, length);
    });
    return bytes;
  };
  if (shape.kind === 'array') return byteSize(bytesOf('itself')) + on;
  if (shape.kind === 'string') {
    const { length } = index.text(record);
    if (length > MAX_MEASURED_TEXT) return `at most ${byteSize(model.sizeOf(STRING, length))}${on}`;
    return length === 0 ? 'nothing: the empty string is shared' : byteSize(bytesOf('itself')) + on;
  }
  if (shape.kind !== 'class') return undefined;
  if (inline) return `${byteSize(model.placer.sizeOf(model.storage.ofType(shape.type)))} inside its holder${on}`;
  // Such a record has no object of its own, and sizing what it becomes could mean reading a whole table.
  if (loading.loaderOf(shape)?.vanishes) return undefined;
  const rebuilt = bytesOf('rebuilt');
  const entries = rebuilt > 0 ? ` and ${byteSize(rebuilt)} more for its entries` : '';
  return byteSize(model.instance(shape).size) + entries + on;
}
