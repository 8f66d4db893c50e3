import { IntColumn } from '../../bytes/columns';
import { isPause, progress, type Task } from '../../bytes/task';
import type { Edges } from './edges';

/** The shortest way from a root to each record. */
export class ShortestPaths {
  /** By record, the last edge of the way plus one; 0 for a root, and for what no root reaches. */
  private readonly via: Int32Array;

  constructor(private readonly edges: Edges) {
    this.via = new Int32Array(edges.records);
  }

  /** Returns the records that were reached and lead on, each after its holder. */
  *find(roots: IntColumn): Task<IntColumn> {
    const { via, edges } = this;
    const { first, targets } = edges;
    const queue = new IntColumn();
    for (let i = 0; i < roots.length; i++) queue.push(roots.get(i));
    for (let next = 0, steps = 0; next < queue.length; next++) {
      const record = queue.get(next);
      for (let edge = first[record]; edge < first[record + 1]; edge++) {
        if (isPause(steps++)) yield progress('Finding paths', steps, targets.length);
        const target = targets.get(edge);
        if (via[target] > 0) continue;
        via[target] = edge + 1;
        if (edges.leadsOn(target)) queue.push(target);
      }
    }
    return queue;
  }

  hasParent(record: number): boolean {
    return this.via[record] > 0;
  }

  /** -1 for none. */
  parentOf(record: number): number {
    return this.hasParent(record) ? this.edges.sourceOf(this.via[record] - 1) : -1;
  }

  /** The slot in which `holder` keeps the record, where that is the shortest way to it; else -1. */
  slotIn(holder: number, record: number): number {
    const { edges } = this;
    const edge = this.via[record] - 1;
    return edge >= edges.first[holder] && edge < edges.first[holder + 1] ? edges.slotOf(edge) : -1;
  }
}
