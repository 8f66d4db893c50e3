import type { Content } from '../decoders/content';
import type { Node } from '../decoders/node';
import { NrbfDecoding } from '../decoders/nrbf/decoding';
import { ObjectGraph } from '../dotnet/graph';
import { HeapModel } from '../dotnet/heap/heap-model';
import { describeHeapSize } from '../dotnet/heap/object-size';
import { runtimeNamed } from '../dotnet/heap/runtimes';
import { StorageResolver } from '../dotnet/heap/storage';

/** Says in a tooltip what an object takes in memory. */
export class HeapNotes {
  private kept?: { graph: ObjectGraph; model: HeapModel };

  constructor(private readonly content: Content) {}

  on({ record, inline }: NonNullable<Node['object']>, runtimeName?: string): string | undefined {
    const { decoding, complete } = this.content;
    if (!(decoding instanceof NrbfDecoding)) return undefined;
    const runtime = runtimeNamed(runtimeName);
    const graph = this.kept?.graph ?? new ObjectGraph(decoding.records);
    const model =
      this.kept?.model.runtime === runtime
        ? this.kept.model
        : new HeapModel(graph, new StorageResolver(graph.index), runtime);
    // Until the index is complete, later records may still show a type to be a struct.
    if (complete) this.kept = { graph, model };
    return describeHeapSize(graph, model, record, inline);
  }
}
