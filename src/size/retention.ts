import { isPause, progress, type Task } from '../bytes/task';
import type { NrbfDecoding } from '../decoders/nrbf/decoding';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import { type Census, Flag, slotOfEdge } from './census';
import { Largest } from './largest';
import type { Holder } from './report';
import { retainedBytes } from './retained-bytes';

const HOLDERS_LISTED = 15;
const PATH_STEPS = 16;
/** An object that passes this much on to one other is only a link in a chain. */
const CHAIN_SHARE = 0.9;

/** The dominator tree: what would leave the file if an object did. */
export class Retention {
  /** The virtual record above every stream. */
  readonly top: number;
  /** By record. */
  retained: Float64Array = new Float64Array(0);
  /** By type name. An instance that another of its type retains counts once. */
  readonly byType = new Map<string, number>();
  private readonly index: RecordIndex;
  private dominator: Int32Array = new Int32Array(0);
  /** The children of each record, as linked lists of record + 1. */
  private firstChild: Int32Array = new Int32Array(0);
  private nextSibling: Int32Array = new Int32Array(0);
  /** For the shortest path from the root: each record's holder + 1, and the slot in it. */
  private holder: Int32Array = new Int32Array(0);
  private slot: Int32Array = new Int32Array(0);

  constructor(
    private readonly decoding: NrbfDecoding,
    private readonly census: Census,
  ) {
    this.index = decoding.records;
    this.top = this.index.count;
  }

  *compute(): Task<void> {
    const { retained, streams, dominator, order, spare } = yield* retainedBytes(this.index, this.census);
    this.retained = retained;
    this.dominator = dominator;
    [this.firstChild, this.nextSibling, this.holder] = spare.map((array) => array.fill(0));
    this.slot = new Int32Array(this.top + 1);
    const { firstChild, nextSibling } = this;
    for (let i = this.top; i > 0; i--) {
      const record = order[i];
      const above = dominator[record];

      nextSibling[record] = firstChild[above];
      firstChild[above] = record + 1;
      if (isPause(i)) yield progress('Adding up objects', this.top - i, this.top);
    }
    yield* this.addUpTypes();
    yield* this.findShortestPaths(streams, order);
  }

  eachChild(record: number, visit: (child: number) => void): void {
    for (let link = this.firstChild[record]; link > 0; link = this.nextSibling[link - 1]) visit(link - 1);
  }

  /** A collection's items count as its own children: its backing array is no object to its user. */
  eachPart(record: number, visit: (child: number) => void): void {
    this.eachChild(record, (child) => (this.isBacking(child) ? this.eachChild(child, visit) : visit(child)));
  }

  isCollection(record: number): boolean {
    return (this.census.flags[record] & Flag.Collection) !== 0;
  }

  hasChildren(record: number): boolean {
    return this.firstChild[record] > 0;
  }

  isBacking(record: number): boolean {
    return (this.census.flags[record] & Flag.Backing) !== 0;
  }

  /** On the shortest way from the root; -1 for none. */
  holderOf(record: number): number {
    return this.holder[record] - 1;
  }

  /** The slot in which `holder` keeps the record, where that is the shortest way to it; else -1. */
  slotIn(holder: number, record: number): number {
    return this.holderOf(record) === holder ? this.slot[record] : -1;
  }

  /** Turns each record's own share of something into what it retains of it, in place. */
  *addUp(own: Float64Array): Task<Float64Array> {
    const { dominator, firstChild, nextSibling, top } = this;
    for (let record = firstChild[top] - 1, steps = 0; record >= 0;) {
      if (isPause(steps++)) yield progress('Adding up objects', steps, top);
      let next = firstChild[record];
      for (; next === 0 && record !== top; record = dominator[record]) {
        own[dominator[record]] += own[record];
        next = nextSibling[record];
      }
      record = next - 1;
    }
    return own;
  }

  /** The member or index under which the record's holder keeps it. */
  label(record: number): string {
    const { index, decoding } = this;
    const holder = this.holder[record] - 1;
    if (holder < 0)
      return index.shape(record).kind === 'stream' ? decoding.streamName(index.streamOf(record)) : '(unreachable)';
    const { kind } = index.shape(holder);
    return kind === 'stream'
      ? 'root'
      : kind === 'method'
        ? 'CallArray'
        : decoding.tree.slotNamer(holder)(this.slot[record]);
  }

  /** The shortest way from the root, as C# would write it. */
  path(record: number): string {
    const several = this.index.streams.length > 1;
    let path = '';
    for (
      let steps = 0;
      record >= 0 && (several || !path || this.index.shape(record).kind !== 'stream');
      record = this.holder[record] - 1
    ) {
      if (steps++ === PATH_STEPS) return `…${path.replace(/^\./, '')}`;
      const label = this.isBacking(record) && path ? '' : this.label(record);
      path = (label === '' || label.startsWith('[') ? label : `.${label}`) + path;
    }
    return path.replace(/^\./, '');
  }

  /** The objects that retain most, down to half a percent. Of a chain in which each merely holds the next, only the ends are listed. */
  holders(): Holder[] {
    const { index, retained, dominator } = this;
    const largest = new Largest<number>(HOLDERS_LISTED);
    const smallest = retained[this.top] / 200;
    const passesOn = (record: number): boolean => {
      let found = false;
      this.eachChild(record, (child) => {
        const isMost = retained[child] >= CHAIN_SHARE * retained[record];
        found ||= isMost && (this.isBacking(record) || !this.isBacking(child) || passesOn(child));
      });
      return found;
    };
    const isTop = (record: number): boolean => record === this.top || index.shape(record).kind === 'stream';
    for (let record = 0; record < this.top; record++) {
      if (retained[record] < smallest || !largest.wants(retained[record]) || isTop(record) || this.isBacking(record))
        continue;
      const above = dominator[record];
      if (isTop(above) && index.streams.length === 1 && above !== this.top) continue;
      const startsChain = isTop(above) || isTop(dominator[above]) || retained[record] < CHAIN_SHARE * retained[above];
      if (startsChain || !passesOn(record)) largest.offer(record, retained[record]);
    }
    return largest.items.map((record) => ({
      record,
      path: this.path(record),
      type: index.shape(record).shortName,
      retainedBytes: retained[record],
    }));
  }

  private *addUpTypes(): Task<void> {
    const { index, retained, dominator, firstChild, nextSibling, top } = this;
    const numbers = new Map<string, number>();
    const typeOfShape = index.shapes.all.map(
      ({ name }) => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1,
    );
    const open = new Int32Array(numbers.size);
    const totals = new Float64Array(numbers.size);
    for (let record = firstChild[top] - 1, steps = 0; record >= 0;) {
      if (isPause(steps++)) yield progress('Adding up types', steps, top);
      const type = typeOfShape[index.shape(record).number];
      if (open[type]++ === 0) totals[type] += retained[record];
      let next = firstChild[record];
      for (; next === 0 && record !== top; record = dominator[record]) {
        open[typeOfShape[index.shape(record).number]]--;
        next = nextSibling[record];
      }
      record = next - 1;
    }
    for (const [name, number] of numbers) this.byType.set(name, totals[number]);
  }

  private *findShortestPaths(streams: Int32Array, queue: Int32Array): Task<void> {
    const { holder, slot } = this;
    const { edges } = this.census;
    const { first, targets } = edges;
    queue.set(streams);
    for (let next = 0, end = streams.length; next < end; next++) {
      if (isPause(next)) yield progress('Finding paths', next, this.top);
      const record = queue[next];
      for (let edge = first[record]; edge < first[record + 1]; edge++) {
        const target = targets.get(edge);
        if (holder[target] > 0) continue;
        holder[target] = record + 1;
        slot[target] = slotOfEdge(edges, edge);
        queue[end++] = target;
      }
    }
  }
}
