import { type Change, Design } from '../../dotnet/csharp/design';
import { SourceStorage } from '../../dotnet/csharp/source-storage';
import type { SourceTypes } from '../../dotnet/csharp/source-types';
import { Population } from '../../dotnet/heap/allocation';
import { HeapModel } from '../../dotnet/heap/heap-model';
import type { Runtime } from '../../dotnet/heap/runtimes';
import type { TypeName } from '../../dotnet/type-names';
import { writtenSize } from '../serializers/binary-formatter/written-size';
import { type Assumptions, type InstanceCounts, instanceCountsIn, type Sample } from './sample';
import { Sampler } from './sampler';
import type { SourceDoubts } from './source-doubts';

/** One value of a type, as counts of what it holds. It takes no longer for a billion items than for one. */
export class Estimate {
  readonly root: Sample;
  readonly instanceCounts: Map<Sample, InstanceCounts>;
  readonly population = new Population();
  readonly file: ReturnType<typeof writtenSize>;
  readonly doubts: SourceDoubts;
  private readonly design: Design;

  constructor(
    readonly types: SourceTypes,
    readonly type: TypeName,
    readonly assumptions: Assumptions,
    change?: Change,
  ) {
    this.design = new Design(types, change);
    const sampler = new Sampler(this.design, assumptions);
    this.root = sampler.root(type);
    this.doubts = sampler.doubts;
    this.instanceCounts = instanceCountsIn(this.root);
    for (const [sample, { inMemory }] of this.instanceCounts)
      if (inMemory > 0) sample.allocate?.(this.population.add, inMemory);
    this.file = writtenSize(this.instanceCounts);
  }

  modelOn(runtime: Runtime): HeapModel {
    return new HeapModel(new SourceStorage(this.design, runtime), runtime);
  }

  heapBytes(runtime: Runtime): number {
    return this.modelOn(runtime).bytesOf(this.population);
  }

  after(change: Change): Estimate {
    return new Estimate(this.types, this.type, this.assumptions, change);
  }
}
