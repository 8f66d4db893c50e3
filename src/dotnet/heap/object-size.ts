import { byteSize } from '../../bytes/format';
import type { ObjectGraph } from '../graph';
import { type HeapModel, utf16Length } from './heap-model';
import { roundUp } from './layout';

/** A longer string is not read for a tooltip. */
const MAX_MEASURED_TEXT = 1 << 24;

/** One object's heap size in words, for its tooltip. */
export function describeHeapSize(
  graph: ObjectGraph,
  model: HeapModel,
  record: number,
  inline: boolean,
): string | undefined {
  const { index } = graph;
  const shape = index.shape(record);
  const on = ` on the heap (${model.runtime.name})`;
  if (shape.kind === 'array') return byteSize(roundUp(model.unroundedArray(record), model.runtime.pointer)) + on;
  if (shape.kind === 'string') {
    const text = index.text(record);
    if (text.length > MAX_MEASURED_TEXT) return `at most ${byteSize(model.string(text.length))}${on}`;
    return text.length === 0
      ? 'nothing: the empty string is shared'
      : byteSize(model.string(utf16Length(index.bytes, text))) + on;
  }
  if (shape.kind !== 'class') return undefined;
  if (inline) return `${byteSize(model.placer.sizeOf(model.storage.ofType(shape.type)))} inside its holder${on}`;
  const rebuilt = model.rebuiltBytes(model.rebuilt(record, graph.collectionParts(record)));
  return `${byteSize(model.instance(shape).size)}${rebuilt > 0 ? ` and ${byteSize(rebuilt)} more for its entries` : ''}${on}`;
}
