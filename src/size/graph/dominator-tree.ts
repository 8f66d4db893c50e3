import { IntColumn } from '../../bytes/columns';
import { isPause, progress, type Task } from '../../bytes/task';
import { dominators } from './dominators';
import type { Edges } from './edges';
import { ShortestPaths } from './shortest-paths';

/** By record. Four bytes each are enough for all but the largest files. */
export type ByteCounts = Uint32Array | Float64Array;

/** Sees a record before those that it retains, and after them. */
export interface Visitor {
  enter(record: number): void;
  leave(record: number): void;
}

/**
 * What would leave the file if an object did. A record with one holder is that holder's child, so the edges are most
 * of the tree. Only the others are adopted, by the dominator that a search finds for them.
 */
export class DominatorTree {
  /** The virtual record above every root. */
  readonly top: number;
  readonly paths: ShortestPaths;
  /** By record, and so mostly pages that are never touched. The adopted are linked lists of record + 1. */
  private readonly adopter: Int32Array;
  private readonly firstAdopted: Int32Array;
  private readonly nextAdopted: Int32Array;

  constructor(
    private readonly edges: Edges,
    /** Whether more than one edge leads to a record. */
    private readonly isShared: (record: number) => boolean,
  ) {
    this.top = edges.records;
    this.paths = new ShortestPaths(edges);
    [this.adopter, this.firstAdopted, this.nextAdopted] = [0, 1, 2].map(() => new Int32Array(this.top + 1));
  }

  *grow(roots: IntColumn): Task<void> {
    const isSearched = yield* this.searchedRecords(yield* this.paths.find(roots));
    const { order, dominator } = yield* dominators(this.edges, roots, isSearched);
    for (let i = order.length - 1; i > 0; i--) {
      if (isPause(i)) yield progress('Adding up objects', order.length - i, order.length);
      const record = order[i];
      if (!this.isAdopted(record)) continue;
      const above = (this.adopter[record] = order[dominator[i]]);
      this.nextAdopted[record] = this.firstAdopted[above];
      this.firstAdopted[above] = record + 1;
    }
  }

  dominatorOf(record: number): number {
    return this.isAdopted(record) ? this.adopter[record] : this.paths.parentOf(record);
  }

  eachChild(record: number, visit: (child: number) => void): void {
    const { first, targets } = this.edges;
    for (let edge = first[record]; record < this.top && edge < first[record + 1]; edge++)
      if (!this.isAdopted(targets.get(edge))) visit(targets.get(edge));
    for (let link = this.firstAdopted[record]; link > 0; link = this.nextAdopted[link - 1]) visit(link - 1);
  }

  hasChildren(record: number): boolean {
    const { first, targets } = this.edges;
    for (let edge = first[record]; record < this.top && edge < first[record + 1]; edge++)
      if (!this.isAdopted(targets.get(edge))) return true;
    return this.firstAdopted[record] > 0;
  }

  /** Turns each record's own share of something into what it retains of it, in place. */
  *addUp<T extends ByteCounts>(own: T, visitor?: Visitor): Task<T> {
    const { edges, firstAdopted, nextAdopted, top } = this;
    const { first, targets } = edges;
    // The way back up: each record on it, its next edge, and its next adopted child.
    const way = new IntColumn();
    let [record, edge, end, link] = [top, 0, 0, firstAdopted[top]];
    for (let steps = 0; ; steps++) {
      if (isPause(steps)) yield progress('Adding up objects', steps, 2 * top + targets.length);
      let child: number;
      if (edge < end) {
        if (this.isAdopted((child = targets.get(edge++)))) continue;
      } else if (link > 0) link = nextAdopted[(child = link - 1)];
      else if (record === top) return own;
      else {
        const done = record;
        link = way.pop();
        edge = way.pop();
        record = way.pop();
        end = record === top ? 0 : first[record + 1];
        visitor?.leave(done);
        own[record] += own[done];
        continue;
      }
      visitor?.enter(child);
      if (edges.leadsOn(child)) {
        way.push(record);
        way.push(edge);
        way.push(link);
        record = child;
        edge = first[child];
        end = first[child + 1];
        link = firstAdopted[child];
      } else {
        visitor?.leave(child);
        own[record] += own[child];
      }
    }
  }

  private isAdopted(record: number): boolean {
    return this.isShared(record) || !this.paths.hasParent(record);
  }

  /** By record, 1 for the adopted and for all that lead to one. */
  private *searchedRecords(holders: IntColumn): Task<Uint8Array> {
    const { first, targets } = this.edges;
    const isSearched = new Uint8Array(this.top);
    for (let record = 0; record < this.top; record++) if (this.isAdopted(record)) isSearched[record] = 1;
    for (let i = holders.length - 1; i >= 0; i--) {
      if (isPause(i)) yield progress('Finding shared objects', holders.length - i, holders.length);
      const record = holders.get(i);
      for (let edge = first[record]; edge < first[record + 1] && !isSearched[record]; edge++)
        if (isSearched[targets.get(edge)]) isSearched[record] = 1;
    }
    return isSearched;
  }
}
