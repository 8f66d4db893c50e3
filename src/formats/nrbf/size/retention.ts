import type { Task } from '../../../bytes/task';
import { ByteCounts, DominatorTree } from '../../../size/graph/dominator-tree';
import { Largest } from '../../../size/largest';
import type { Holder } from '../../../size/report';
import type { NrbfFile } from '../records/nrbf-file';
import { type Census, Flag } from './census';

const HOLDERS_LISTED = 15;
const PATH_STEPS = 16;
/** An object that passes this much on to one other is only a link in a chain. */
const CHAIN_SHARE = 0.9;

/** What each object and type retains, and the way to it. */
export class Retention {
  readonly tree: DominatorTree;
  /** By record. */
  retained: ByteCounts = new Float64Array(0);
  /** By type name. An instance that another of its type retains counts once. */
  readonly byType = new Map<string, number>();

  constructor(
    private readonly decoding: NrbfFile,
    private readonly census: Census,
    private readonly index = decoding.records,
  ) {
    this.tree = new DominatorTree(census.edges, (record) => (census.flags[record] & Flag.Shared) !== 0);
  }

  *compute(): Task<void> {
    const { index, tree } = this;
    yield* tree.grow(index.streams);
    const numbers = new Map<string, number>();
    const typeOfShape = index.shapes.all.map(
      ({ name }) => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1,
    );
    const open = new Int32Array(numbers.size);
    const totals = new Float64Array(numbers.size);
    const retained = (this.retained = this.census.takeOwnBytes());
    yield* tree.addUp(retained, {
      enter: (record) => void open[typeOfShape[index.shape(record).number]]++,
      leave(record) {
        const type = typeOfShape[index.shape(record).number];
        if (--open[type] === 0) totals[type] += retained[record];
      },
    });
    for (const [name, number] of numbers) this.byType.set(name, totals[number]);
  }

  /** A collection's items count as its own children: its backing array is no object to its user. */
  eachPart(record: number, visit: (child: number) => void): void {
    this.tree.eachChild(record, (child) => (this.isBacking(child) ? this.tree.eachChild(child, visit) : visit(child)));
  }

  /** A record's bytes without those that it retains. */
  ownBytesOf(record: number): number {
    let bytes = this.retained[record];
    this.tree.eachChild(record, (child) => (bytes -= this.retained[child]));
    return bytes;
  }

  isCollection(record: number): boolean {
    return (this.census.flags[record] & Flag.Collection) !== 0;
  }

  isBacking(record: number): boolean {
    return (this.census.flags[record] & Flag.Backing) !== 0;
  }

  /** The member or index under which the record's holder keeps it. */
  label(record: number): string {
    const { index, decoding } = this;
    const holder = this.tree.paths.parentOf(record);
    if (holder < 0)
      return index.shape(record).kind === 'stream' ? decoding.streamName(index.streamOf(record)) : '(unreachable)';
    const { kind } = index.shape(holder);
    return kind === 'stream'
      ? 'root'
      : kind === 'method'
        ? 'CallArray'
        : decoding.tree.slotNamer(holder)(this.tree.paths.slotIn(holder, record));
  }

  /** The shortest way from the root, as C# would write it. */
  path(record: number): string {
    const several = this.index.streams.length > 1;
    let path = '';
    for (
      let steps = 0;
      record >= 0 && (several || !path || this.index.shape(record).kind !== 'stream');
      record = this.tree.paths.parentOf(record)
    ) {
      if (steps++ === PATH_STEPS) return `…${path.replace(/^\./, '')}`;
      const label = this.isBacking(record) && path ? '' : this.label(record);
      path = (label === '' || label.startsWith('[') ? label : `.${label}`) + path;
    }
    return path.replace(/^\./, '');
  }

  /** The objects that retain most, down to half a percent. Of a chain in which each merely holds the next, only the ends are listed. */
  holders(layer: number): Holder[] {
    const { index, retained, tree } = this;
    const largest = new Largest<number>(HOLDERS_LISTED);
    const smallest = retained[tree.top] / 200;
    const passesOn = (record: number): boolean => {
      let found = false;
      this.tree.eachChild(record, (child) => {
        const isMost = retained[child] >= CHAIN_SHARE * retained[record];
        found ||= isMost && (this.isBacking(record) || !this.isBacking(child) || passesOn(child));
      });
      return found;
    };
    const isTop = (record: number): boolean => record === tree.top || index.shape(record).kind === 'stream';
    for (let record = 0; record < tree.top; record++) {
      if (retained[record] < smallest || !largest.wants(retained[record]) || isTop(record) || this.isBacking(record))
        continue;
      const above = tree.dominatorOf(record);
      if (isTop(above) && index.streams.length === 1 && above !== tree.top) continue;
      const startsChain =
        isTop(above) || isTop(tree.dominatorOf(above)) || retained[record] < CHAIN_SHARE * retained[above];
      if (startsChain || !passesOn(record)) largest.offer(record, retained[record]);
    }
    return largest.items.map((record) => ({
      place: { layer, ...index.span(record) },
      path: this.path(record),
      type: index.shape(record).shortName,
      retainedBytes: retained[record],
    }));
  }
}
