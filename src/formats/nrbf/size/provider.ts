import { SharedTask, type Task } from '../../../bytes/task';
import type { OnHit } from '../../../data/hit';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import type { SizeProvider } from '../../../size/provider';
import type { Measure, SizeFindings, Subject, Tile, Zoom } from '../../../size/report';
import { ObjectGraph } from '../data/graph';
import { RecordSearch } from '../record-search';
import { NrbfFile } from '../records/nrbf-file';
import { Measurements } from './measured-streams';
import { NrbfSize } from './nrbf-size';

export class NrbfSizeProvider implements SizeProvider {
  readonly objectsIn = 'stream';
  readonly writerCode = 'formatter.Serialize(gzip, data);';
  private analysis?: { size: NrbfSize; measuring: SharedTask<void> };

  constructor(
    private readonly file: NrbfFile,
    private readonly measurements: Measurements,
    private readonly layer: number,
  ) {}

  /** A designer writes a file of resources. */
  get isGenerated(): boolean {
    return this.file.hasNames;
  }

  get memoryNeeded(): number {
    return this.measurements.memoryNeeded(this.file.records);
  }

  *findings(runtime: Runtime): Task<SizeFindings> {
    return yield* (yield* this.measured()).report(runtime);
  }

  *tile(measure: Measure, zoom?: Zoom): Task<Tile> {
    return yield* (yield* this.measured()).tile(measure, zoom);
  }

  *listInstances(subject: Subject, onHit: OnHit): Task<void> {
    const records = new RecordSearch(new ObjectGraph(this.file.records), this.file, this.layer, onHit);
    if ('type' in subject) yield* records.instances(subject.type, subject.member);
    else if ('tile' in subject) yield* (yield* this.measured()).listPlaces(subject.tile, records);
    else if ('boxed' in subject) yield* records.boxes(subject.boxed);
    else yield* records.copies(subject.copiesOf);
  }

  /** This adds to the census, so a job that was cancelled is taken up where it stopped. */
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
