import type { NodeObject } from '../../../decode/node';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import type { ObjectGraph } from '../data/graph';
import { graphOf } from '../data/graph-of';
import { RecordIndex } from '../records/record-index';
import { Loading } from './loading';
import { describeHeapSize } from './object-size';
import { StreamHeapModel } from './stream-heap-model';
import { StreamStorage } from './stream-storage';

/** Sizing a class may take a pass over all objects. While an index grows, each tooltip would have to repeat that. */
const MAX_RECORDS_WHILE_INDEXING = 100_000;

interface Sizing {
  graph: ObjectGraph;
  model: StreamHeapModel;
  loading: Loading;
}

/** Says in a tooltip what an object takes in memory. */
export class HeapNotes {
  private cached?: Sizing;

  constructor(private readonly index: RecordIndex) {}

  on({ record, inline }: NodeObject, runtime: Runtime, isIndexed: boolean): string | undefined {
    if (!isIndexed && this.index.count > MAX_RECORDS_WHILE_INDEXING) return undefined;
    const sizing = this.sizingFor(runtime);
    // Until the index is complete, later records may still show a type to be a struct.
    if (isIndexed) this.cached = sizing;
    return describeHeapSize(sizing.graph, sizing.model, sizing.loading, record, inline);
  }

  private sizingFor(runtime: Runtime): Sizing {
    if (this.cached?.model.runtime === runtime) return this.cached;
    const graph = this.cached?.graph ?? graphOf(this.index);
    const model = new StreamHeapModel(graph, new StreamStorage(graph), runtime);
    return { graph, model, loading: new Loading(graph, runtime) };
  }
}
