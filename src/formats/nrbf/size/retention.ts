import type { Task } from '../../../bytes/task';
import { ByteCounts, DominatorTree } from '../../../size/graph/dominator-tree';
import { Largest } from '../../../size/largest';
import type { Holder } from '../../../size/report';
import type { NrbfFile } from '../records/nrbf-file';
import { type Census, Flag } from './census';

const HOLDERS_LISTED = 15;
/** A holder is listed if it retains at least one part in this many of the file: half a percent. */
const HOLDER_SHARE_DIVISOR = 200;
const MAX_PATH_STEPS = 16;
/** An object is only a link in a chain if one child retains this share of its bytes. */
const CHAIN_SHARE = 0.9;

/** What each object and type retains, and the path to it. */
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
    for (const { name } of index.shapes.all) if (!numbers.has(name)) numbers.set(name, numbers.size);
    const typeOfShape = index.shapes.all.map(({ name }) => numbers.get(name) ?? 0);
    /** By type, how many instances the walk is inside. Only the outermost one counts. */
    const open = new Int32Array(numbers.size);
    const totals = new Float64Array(numbers.size);
    const retained = this.census.takeOwnBytes();
    this.retained = retained;
    yield* tree.addUp(retained, {
      enter(record) {
        open[typeOfShape[index.shape(record).number]]++;
      },
      leave(record) {
        const type = typeOfShape[index.shape(record).number];
        open[type]--;
        if (open[type] === 0) totals[type] += retained[record];
      },
    });
    for (const [name, number] of numbers) this.byType.set(name, totals[number]);
  }

  /** A collection's items count as its own children: its backing array is no object to its user. */
  eachPart(record: number, visit: (child: number) => void): void {
    this.tree.eachChild(record, (child) => {
      if (this.isBacking(child)) this.tree.eachChild(child, visit);
      else visit(child);
    });
  }

  /** A record's bytes without those that it retains. */
  ownBytesOf(record: number): number {
    let bytes = this.retained[record];
    this.tree.eachChild(record, (child) => {
      bytes -= this.retained[child];
    });
    return bytes;
  }

  isCollection(record: number): boolean {
    return (this.census.flags[record] & Flag.Collection) !== 0;
  }

  isBacking(record: number): boolean {
    return (this.census.flags[record] & Flag.Backing) !== 0;
  }

  /** The member or index under which the record's parent keeps it. */
  label(record: number): string {
    const { index, decoding } = this;
    const parent = this.tree.paths.parentOf(record);
    if (parent < 0)
      return index.shape(record).kind === 'stream' ? decoding.streamName(index.streamOf(record)) : '(unreachable)';
    const { kind } = index.shape(parent);
    if (kind === 'stream') return 'root';
    if (kind === 'method') return 'CallArray';
    return decoding.tree.slotNamer(parent)(this.tree.paths.slotIn(parent, record));
  }

  /** The shortest path from the root, as C# would write it. */
  path(record: number): string {
    const hasSeveralStreams = this.index.streams.length > 1;
    let path = '';
    let steps = 0;
    for (let at = record; at >= 0; at = this.tree.paths.parentOf(at)) {
      // The only stream of a file is not named before its root.
      if (path && !hasSeveralStreams && this.index.shape(at).kind === 'stream') break;
      if (steps === MAX_PATH_STEPS) return `…${path.replace(/^\./, '')}`;
      steps++;
      const label = this.isBacking(at) && path ? '' : this.label(at);
      path = (label === '' || label.startsWith('[') ? label : `.${label}`) + path;
    }
    return path.replace(/^\./, '');
  }

  /** The objects that retain most. Of a chain in which each merely contains the next, only the ends are listed. */
  holders(layer: number): Holder[] {
    const { index, retained, tree } = this;
    const largest = new Largest<number>(HOLDERS_LISTED);
    const minBytes = retained[tree.top] / HOLDER_SHARE_DIVISOR;
    const isTop = (record: number): boolean => record === tree.top || index.shape(record).kind === 'stream';
    for (let record = 0; record < tree.top; record++) {
      if (retained[record] < minBytes || !largest.wants(retained[record]) || isTop(record) || this.isBacking(record))
        continue;
      const above = tree.dominatorOf(record);
      const isOnlyRoot = isTop(above) && index.streams.length === 1 && above !== tree.top;
      if (isOnlyRoot) continue;
      const startsChain =
        isTop(above) || isTop(tree.dominatorOf(above)) || retained[record] < CHAIN_SHARE * retained[above];
      if (startsChain || !this.continuesChain(record)) largest.offer(record, retained[record]);
    }
    return largest.items.map((record) => ({
      place: { layer, ...index.span(record) },
      path: this.path(record),
      type: index.shape(record).shortName,
      retainedBytes: retained[record],
    }));
  }

  /** Whether one child retains nearly all of the record's bytes. For a collection, that must be one of its items. */
  private continuesChain(record: number): boolean {
    const { retained } = this;
    let found = false;
    this.tree.eachChild(record, (child) => {
      const retainsNearlyAll = retained[child] >= CHAIN_SHARE * retained[record];
      found ||= retainsNearlyAll && (this.isBacking(record) || !this.isBacking(child) || this.continuesChain(child));
    });
    return found;
  }
}
