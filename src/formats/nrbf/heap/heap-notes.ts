import type { Node } from '../../../decode/node';
import type { Content } from '../../../document/content';
import { runtimeFor } from '../../../document/size-analysis';
import { ObjectGraph } from '../data/graph';
import { NrbfDecoding } from '../decoding';
import { Loading } from './loading';
import { describeHeapSize } from './object-size';
import { StreamHeapModel } from './stream-heap-model';
import { StreamStorage } from './stream-storage';

/** A layout may take a pass over all objects, which is not repeated for each tooltip while a large index grows. */
const QUICK_RECORDS = 100_000;

/** Says in a tooltip what an object takes in memory. */
export class HeapNotes {
  private kept?: { graph: ObjectGraph; model: StreamHeapModel; loading: Loading };

  constructor(private readonly content: Content) {}

  on({ record, inline }: NonNullable<Node['object']>, runtimeName?: string): string | undefined {
    const { decoding, complete } = this.content;
    if (!(decoding instanceof NrbfDecoding) || (!complete && decoding.records.count > QUICK_RECORDS)) return undefined;
    const runtime = runtimeFor(this.content, runtimeName);
    const graph = this.kept?.graph ?? new ObjectGraph(decoding.records);
    const { model, loading } =
      this.kept?.model.runtime === runtime
        ? this.kept
        : {
            model: new StreamHeapModel(graph, new StreamStorage(graph), runtime),
            loading: new Loading(graph, runtime),
          };
    // Until the index is complete, later records may still show a type to be a struct.
    if (complete) this.kept = { graph, model, loading };
    return describeHeapSize(graph, model, loading, record, inline);
  }
}
