import { perShape, type Shape } from '../../decoders/nrbf/shapes';
import type { ObjectGraph } from '../graph';
import type { Allocation } from './allocation';
import { HeapModel } from './heap-model';
import { knownBaseOf } from './known-classes';
import type { Layout } from './layout';
import type { Runtime } from './runtimes';
import { REFERENCE } from './storage';
import type { StreamStorage } from './stream-storage';
/** Also sizes the classes that a stream describes. */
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

  protected override layoutOf(allocation: Allocation & { kind: 'object' | 'named' }): Layout {
    return allocation.kind === 'object' ? this.instance(allocation.shape) : super.layoutOf(allocation);
  }

  private instanceLayout(shape: Shape): Layout {
    const { storage } = this;
    if (storage.ofType(shape.type) !== REFERENCE) return this.named(shape.type);
    const known = knownBaseOf(this.graph, shape);
    const levels = storage.levels(shape, known?.isOwn);
    return known ? this.laidOut({ base: { ...shape.type, base: known.name }, levels }) : this.placer.instance(levels);
  }
}
