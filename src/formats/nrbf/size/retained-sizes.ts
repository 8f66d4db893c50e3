import type { Task } from '../../../bytes/task';
import { isContainer } from '../../../data/children';
import { NO_ID, type Value } from '../../../data/value';
import type { RetainedSizes } from '../../format';
import { NrbfData } from '../data/nrbf-data';
import { RecordIndex } from '../records/record-index';
import { Measurements } from './measured-streams';

/** The whole size of each row in Objects. */
export class NrbfRetainedSizes implements RetainedSizes {
  private readonly indexes: RecordIndex[];

  constructor(
    private readonly data: NrbfData,
    private readonly measurements: Measurements,
  ) {
    this.indexes = data.levels.map(({ graph }) => graph.index);
  }

  get isMeasured(): boolean {
    return this.indexes.every((index) => this.measurements.known(index));
  }

  get memoryNeeded(): number {
    return this.indexes.reduce((sum, index) => sum + this.measurements.memoryNeeded(index), 0);
  }

  *measure(): Task<void> {
    for (const index of this.indexes) yield* this.measurements.of(index);
  }

  of(value: Value): number | undefined {
    if (value.id === NO_ID) return isContainer(value) ? undefined : value.length;
    const { graph, firstId } = this.data.levelOf(value.id);
    const known = this.measurements.known(graph.index)?.retention.retained[value.id - firstId];
    return known ?? (isContainer(value) || value.raw ? undefined : value.length);
  }
}
