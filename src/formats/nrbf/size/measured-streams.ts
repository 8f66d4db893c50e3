import type { Task } from '../../../bytes/task';
import type { ObjectGraph } from '../data/graph';
import { graphOf } from '../data/graph-of';
import { StreamStorage } from '../heap/stream-storage';
import { NrbfFile } from '../records/nrbf-file';
import { RecordIndex } from '../records/record-index';
import { Census } from './census';
import { memoryForSizes } from './memory-need';
import { Retention } from './retention';

/** The census and the dominator tree of one index, which both the Objects view and the size report need. */
export interface Measurement {
  graph: ObjectGraph;
  storage: StreamStorage;
  census: Census;
  retention: Retention;
}

/** Measures each index of a file once: its own, and those of the streams that are nested in it. */
export class Measurements {
  private readonly byIndex = new Map<RecordIndex, Measurement>();

  constructor(private readonly file: NrbfFile) {}

  /** Absent until it is measured. */
  known(index: RecordIndex): Measurement | undefined {
    return this.byIndex.get(index);
  }

  /** The memory that measuring the index would still take. */
  memoryNeeded(index: RecordIndex): number {
    return this.byIndex.has(index) ? 0 : memoryForSizes(index);
  }

  *of(index: RecordIndex): Task<Measurement> {
    const known = this.byIndex.get(index);
    if (known) return known;
    const graph = graphOf(index);
    const storage = new StreamStorage(graph);
    const census = new Census(graph, storage);
    yield* census.take();
    const retention = new Retention(this.file, census, index);
    yield* retention.compute();
    // Another task may have finished during a pause.
    const measurement = this.byIndex.get(index) ?? { graph, storage, census, retention };
    this.byIndex.set(index, measurement);
    return measurement;
  }
}
