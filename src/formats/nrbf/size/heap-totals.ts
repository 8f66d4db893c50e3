import { isPause, progress, type Task } from '../../../bytes/task';
import { type Allocate, BOXES, Population, STRING } from '../../../dotnet/heap/allocation';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import { REFERENCE } from '../../../dotnet/heap/storage';
import type { ObjectGraph } from '../data/graph';
import { Loading } from '../heap/loading';
import { StreamHeapModel } from '../heap/stream-heap-model';
import { type Redesign, StreamStorage } from '../heap/stream-storage';
import type { Shape } from '../records/shapes';
import { Item, Slots } from '../records/slots';
import { type Census, Flag } from './census';
import { unreachableWithout } from './liveness';

const LABEL = 'Estimating the heap';

/** What a file's objects are and take on one runtime's heap. */
export class HeapTotals {
  readonly population = new Population();
  readonly model: StreamHeapModel;
  readonly loading: Loading;
  /** By the name of a report's row. */
  readonly byRow = new Map<string, number>();
  bytes = 0;
  /** By record, 1 for an object that nothing refers to once loading is done. */
  private garbage?: Uint8Array;
  private readonly slots: Slots;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly census: Census,
    storage: StreamStorage,
    runtime: Runtime,
  ) {
    this.model = new StreamHeapModel(graph, storage, runtime);
    this.loading = new Loading(graph, runtime);
    this.slots = new Slots(graph.index);
  }

  /** Most objects come from the census's counts. Only arrays, rebuilt objects and garbage are looked at one by one. */
  *compute(): Task<void> {
    const { census, loading, population } = this;
    const { index } = this.graph;
    for (const shape of index.shapes.all)
      if (shape.kind === 'class' && !loading.loaderOf(shape)?.vanishes)
        population.add(loading.objectOf(shape), 0, census.shapes[shape.number].onHeap);
    population.addAll(STRING, census.strings.all);
    census.boxes.forEach(({ count }, primitive) => population.add(BOXES[primitive], 0, count));
    for (let i = 0; i < census.arrays.length; i++) {
      if (!(census.flags[census.arrays.get(i)] & Flag.Temporary)) loading.itself(census.arrays.get(i), population.add);
      if (isPause(i)) yield progress(LABEL, i, census.arrays.length);
    }
    for (let i = 0; i < census.rebuilt.length; i++) {
      loading.rebuilt(census.rebuilt.get(i), population.add);
      if (isPause(i)) yield progress(LABEL, i, census.rebuilt.length);
    }
    const garbage = yield* unreachableWithout(index, census, (shape, slot) => this.isDropped(shape, slot));
    if (garbage) yield* this.takeAway(garbage, population);
    this.garbage = garbage;
    this.bytes = this.model.bytesOf(population, ({ row }, bytes) =>
      this.byRow.set(row, (this.byRow.get(row) ?? 0) + bytes),
    );
  }

  isGarbage(record: number): boolean {
    return this.garbage?.[record] === 1;
  }

  /** The bytes that a change saves: the size before it, less the size after. */
  saving(change: Population, redesign?: Redesign): number {
    let model = this.model;
    let redesignedBytes = this.bytes;
    if (redesign) {
      model = new StreamHeapModel(this.graph, new StreamStorage(this.graph, redesign), this.model.runtime);
      redesignedBytes = model.bytesOf(this.population);
    }
    return this.bytes - redesignedBytes - model.bytesOf(change);
  }

  /** Takes the marked records out of a population. */
  *takeAway(marked: Uint8Array, population: Population): Task<void> {
    const remove: Allocate = (allocation, length, times = 1) => population.add(allocation, length, -times);
    for (let record = 0; record < marked.length; record++) {
      if (marked[record]) this.allocationsOf(record, remove);
      if (isPause(record)) yield progress(LABEL, record, marked.length);
    }
  }

  /** All that is on the heap for one record: itself, what it rebuilds, and its boxes. */
  allocationsOf(record: number, allocate: Allocate): void {
    if (this.isGarbage(record)) return;
    const shape = this.graph.index.shape(record);
    const { storages } = this.census.shapes[shape.number];
    if (!(this.census.flags[record] & (Flag.Inline | Flag.Temporary))) this.loading.itself(record, allocate);
    this.loading.rebuilt(record, allocate);
    if (!storages.includes(REFERENCE)) return;
    const slots = this.slots.open(record);
    while (slots.next())
      if (slots.kind === Item.Boxed && storages[shape.kind === 'class' ? slots.slot : 0] === REFERENCE)
        allocate(BOXES[slots.primitive]);
  }

  private isDropped(shape: Shape, slot: number): boolean {
    const { name, primitive } = shape.members[slot];
    return !primitive && this.loading.loaderOf(shape)?.drops?.(name, this.model.runtime) === true;
  }
}
