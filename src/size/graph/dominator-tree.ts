// The dominator tree of the object graph, and retained sizes by a depth-first, post-order sum over it.
// A breadth-first search settles most records. SEMI-NCA, in dominators.ts, runs only on the part that the others need.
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
 * A record's subtree is what would leave the file if the record did. A record with one incoming edge is the child of
 * that edge's source, so the graph's own edges are most of the tree. The other records, which are shared or have no
 * parent, are called adopted here: each is attached to the dominator that SEMI-NCA finds for it.
 */
export class DominatorTree {
  /** The virtual record above every root. */
  readonly top: number;
  readonly paths: ShortestPaths;
  /** By record, the dominator of an adopted one. Few are, so most of this memory is never touched. */
  private readonly adopter: Int32Array;
  /** Each record's adopted children, as a linked list. A link is a record plus one, or 0 at the end. */
  private readonly firstAdopted: Int32Array;
  private readonly nextAdopted: Int32Array;

  constructor(
    private readonly edges: Edges,
    /** Whether more than one edge leads to a record. */
    private readonly isShared: (record: number) => boolean,
  ) {
    this.top = edges.records;
    this.paths = new ShortestPaths(edges);
    this.adopter = new Int32Array(this.top + 1);
    this.firstAdopted = new Int32Array(this.top + 1);
    this.nextAdopted = new Int32Array(this.top + 1);
  }

  *grow(roots: IntColumn): Task<void> {
    const parents = yield* this.paths.find(roots);
    const isSearched = yield* this.searchedRecords(parents);
    const { order, dominator } = yield* dominators(this.edges, roots, isSearched);
    for (let i = order.length - 1; i > 0; i--) {
      if (isPause(i)) yield progress('Adding up objects', order.length - i, order.length);
      const record = order[i];
      if (!this.isAdopted(record)) continue;
      const above = order[dominator[i]];
      this.adopter[record] = above;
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
    // Three numbers for each record above the current one: the record, its next edge, and its next adopted child.
    const stack = new IntColumn();
    let record = top;
    let edge = 0;
    let end = 0;
    let link = firstAdopted[top];
    for (let steps = 0; ; steps++) {
      if (isPause(steps)) yield progress('Adding up objects', steps, 2 * top + targets.length);
      let child: number;
      if (edge < end) {
        child = targets.get(edge);
        edge++;
        if (this.isAdopted(child)) continue;
      } else if (link > 0) {
        child = link - 1;
        link = nextAdopted[child];
      } else if (record === top) {
        return own;
      } else {
        const done = record;
        link = stack.pop();
        edge = stack.pop();
        record = stack.pop();
        end = record === top ? 0 : first[record + 1];
        visitor?.leave(done);
        own[record] += own[done];
        continue;
      }
      visitor?.enter(child);
      if (edges.hasEdgesFrom(child)) {
        stack.push(record);
        stack.push(edge);
        stack.push(link);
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

  /** By record, 1 for the adopted and for all that lead to one. `parents` is in breadth-first order. */
  private *searchedRecords(parents: IntColumn): Task<Uint8Array> {
    const { first, targets } = this.edges;
    const isSearched = new Uint8Array(this.top);
    for (let record = 0; record < this.top; record++) if (this.isAdopted(record)) isSearched[record] = 1;
    for (let i = parents.length - 1; i >= 0; i--) {
      if (isPause(i)) yield progress('Finding shared objects', parents.length - i, parents.length);
      const record = parents.get(i);
      for (let edge = first[record]; edge < first[record + 1] && !isSearched[record]; edge++)
        if (isSearched[targets.get(edge)]) isSearched[record] = 1;
    }
    return isSearched;
  }
}
