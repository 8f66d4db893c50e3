// Breadth-first search from all roots at once. The edge by which it first reaches a record ends a shortest path to it.
import { IntColumn } from '../../bytes/columns';
import { isPause, progress, type Task } from '../../bytes/task';
import type { Edges } from './edges';

/** The breadth-first tree, which gives the shortest path from a root to each record. */
export class ShortestPaths {
  /** By record, the edge from its parent plus one; 0 for a root, and for what no root reaches. */
  private readonly parentEdge: Int32Array;

  constructor(private readonly edges: Edges) {
    this.parentEdge = new Int32Array(edges.records);
  }

  /** Returns the records that were reached and have edges of their own, each after its parent. */
  *find(roots: IntColumn): Task<IntColumn> {
    const { parentEdge, edges } = this;
    const { first, targets } = edges;
    const queue = new IntColumn();
    for (let i = 0; i < roots.length; i++) queue.push(roots.get(i));
    for (let next = 0, steps = 0; next < queue.length; next++) {
      const record = queue.get(next);
      for (let edge = first[record]; edge < first[record + 1]; edge++) {
        if (isPause(steps++)) yield progress('Finding paths', steps, targets.length);
        const target = targets.get(edge);
        if (parentEdge[target] > 0) continue;
        parentEdge[target] = edge + 1;
        if (edges.hasEdgesFrom(target)) queue.push(target);
      }
    }
    return queue;
  }

  hasParent(record: number): boolean {
    return this.parentEdge[record] > 0;
  }

  /** -1 for none. */
  parentOf(record: number): number {
    return this.hasParent(record) ? this.edges.sourceOf(this.parentEdge[record] - 1) : -1;
  }

  /** The slot of `parent` that leads to the record, or -1 if the shortest path comes from elsewhere. */
  slotIn(parent: number, record: number): number {
    const { edges } = this;
    const edge = this.parentEdge[record] - 1;
    return edge >= edges.first[parent] && edge < edges.first[parent + 1] ? edges.slotOf(edge) : -1;
  }
}
