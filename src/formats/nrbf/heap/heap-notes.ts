import type { NodeObject } from '../../../decode/node';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import type { ObjectGraph } from '../data/graph';
import { graphOf } from '../data/graph-of';
import { RecordIndex } from '../records/record-index';
import { Loading } from './loading';
import { describeHeapSize } from './object-size';
import { StreamHeapModel } from './stream-heap-model';
import { StreamStorage } from './stream-storage';

/** A layout may take a pass over all objects, which is not repeated for each tooltip while a large index grows. */
const QUICK_RECORDS = 100_000;

/** Says in a tooltip what an object takes in memory. */
export class HeapNotes {
  private kept?: { graph: ObjectGraph; model: StreamHeapModel; loading: Loading };

  constructor(private readonly index: RecordIndex) {}

  on({ record, inline }: NodeObject, runtime: Runtime, isIndexed: boolean): string | undefined {
    if (!isIndexed && this.index.count > QUICK_RECORDS) return undefined;
    const graph = this.kept?.graph ?? graphOf(this.index);
    const { model, loading } =
      this.kept?.model.runtime === runtime
        ? this.kept
        : {
            model: new StreamHeapModel(graph, new StreamStorage(graph), runtime),
            loading: new Loading(graph, runtime),
          };
    // Until the index is complete, later records may still show a type to be a struct.
    if (isIndexed) this.kept = { graph, model, loading };
    return describeHeapSize(graph, model, loading, record, inline);
  }
}
