import type { Allocation } from '../../../dotnet/heap/allocation';
import { HeapModel } from '../../../dotnet/heap/heap-model';
import type { ObjectLayout } from '../../../dotnet/heap/object-layout';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import { REFERENCE } from '../../../dotnet/heap/storage';
import type { ObjectGraph } from '../data/graph';
import { perShape, type Shape } from '../records/shapes';
import { knownBaseOf } from './known-classes';
import type { StreamStorage } from './stream-storage';

/** A heap model that also sizes the classes that a stream describes. */
export class StreamHeapModel extends HeapModel<StreamStorage> {
  /** Of a class instance, or of a struct in a box. */
  readonly instance = perShape((shape) => this.instanceLayout(shape));

  constructor(
    private readonly graph: ObjectGraph,
    storage: StreamStorage,
    runtime: Runtime,
  ) {
    super(storage, runtime);
  }

  protected override layoutOf(allocation: Allocation & { kind: 'object' | 'named' }): ObjectLayout {
    // Only `Loading` makes such an allocation, and from a shape of this stream.
    return allocation.kind === 'object' ? this.instance(allocation.shape as Shape) : super.layoutOf(allocation);
  }

  private instanceLayout(shape: Shape): ObjectLayout {
    const { storage } = this;
    if (storage.ofType(shape.type) !== REFERENCE) return this.named(shape.type);
    const known = knownBaseOf(this.graph, shape);
    const levels = storage.levels(shape, known?.isOwn);
    return known ? this.laidOut({ base: { ...shape.type, base: known.name }, levels }) : this.placer.instance(levels);
  }
}
