import { SharedTask, type Task } from '../../../bytes/task';
import type { OnHit } from '../../../data/hit';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import type { SizeProvider } from '../../../size/provider';
import type { Measure, SizeFindings, Subject, Tile, Zoom } from '../../../size/report';
import { Treemap } from '../../../size/treemap/treemap';
import { graphOf } from '../data/graph-of';
import { RecordSearch } from '../record-search';
import { NrbfFile } from '../records/nrbf-file';
import { Measurements } from './measured-streams';
import { NrbfSize } from './nrbf-size';
import { RecordSizeTree } from './record-size-tree';

export class NrbfSizeProvider implements SizeProvider {
  readonly objectsIn = 'stream';
  readonly writerCode = 'formatter.Serialize(gzip, data);';
  private analysis?: { size: NrbfSize; measuring: SharedTask<void> };

  constructor(
    private readonly file: NrbfFile,
    private readonly measurements: Measurements,
    private readonly layer: number,
  ) {}

  /** Named streams are resources, which Visual Studio's designer writes. */
  get isGenerated(): boolean {
    return this.file.hasNames;
  }

  get memoryNeeded(): number {
    return this.measurements.memoryNeeded(this.file.records);
  }

  *findings(runtime: Runtime): Task<SizeFindings> {
    const size = yield* this.measured();
    return yield* size.report(runtime, this.layer);
  }

  *tile(measure: Measure, zoom?: Zoom): Task<Tile | undefined> {
    const treemap = yield* this.treemap(measure);
    return yield* treemap.tile(zoom);
  }

  *listInstances(subject: Subject, onHit: OnHit): Task<void> {
    if ('type' in subject) {
      yield* this.search().instances(subject.type, subject.member, onHit);
    } else if ('tile' in subject) {
      const treemap = yield* this.treemap(subject.measure);
      yield* treemap.list(subject.tile, onHit);
    } else if ('boxed' in subject) {
      yield* this.search().boxes(subject.boxed, onHit);
    } else {
      yield* this.search().copies(subject.copiesOf, onHit);
    }
  }

  private search(): RecordSearch {
    return new RecordSearch(graphOf(this.file.records), this.file, this.layer);
  }

  private *treemap(measure: Measure): Task<Treemap<number>> {
    const size = yield* this.measured();
    const weights = yield* size.weights(measure);
    const measurement = yield* this.measurements.of(this.file.records);
    return new Treemap(new RecordSizeTree(measurement, weights, this.layer, this.search()));
  }

  /** Measuring adds to the census and must not run twice, so a cancelled job is resumed where it stopped. */
  private *measured(): Task<NrbfSize> {
    const measurement = yield* this.measurements.of(this.file.records);
    if (!this.analysis) {
      const size = new NrbfSize(this.file, measurement);
      this.analysis = { size, measuring: new SharedTask(size.measure()) };
    }
    yield* this.analysis.measuring.result();
    return this.analysis.size;
  }
}
