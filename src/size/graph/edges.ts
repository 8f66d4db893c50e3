// A directed graph in compressed sparse row (CSR) form: all edges are in one array, ordered by their source.
import { IntColumn, lastAtMost, NarrowColumn } from '../../bytes/columns';

/** The object graph as adjacency lists. The edges of record r are those from `first[r]` up to `first[r + 1]`. */
export class Edges {
  readonly first: Int32Array;
  readonly targets = new IntColumn();
  /** By edge: the slot, shifted left by one. The lowest bit is set for a reference. */
  private readonly slots = new NarrowColumn();

  constructor(readonly records: number) {
    this.first = new Int32Array(records + 1);
  }

  add(target: number, slot: number, isReference: boolean): void {
    this.targets.push(target);
    this.slots.push((slot << 1) | (isReference ? 1 : 0));
  }

  slotOf(edge: number): number {
    return this.slots.get(edge) >>> 1;
  }

  /** False where the target is written inside the source's own record. */
  isReference(edge: number): boolean {
    return (this.slots.get(edge) & 1) === 1;
  }

  sourceOf(edge: number): number {
    return lastAtMost(this.records, (record) => this.first[record], edge);
  }

  hasEdgesFrom(record: number): boolean {
    return this.first[record] < this.first[record + 1];
  }
}
