import type { Span } from '../../../bytes/span';
import type { Value } from '../../../data/value';

/** A DataTable in either of its forms, binary or XML. */
export interface StoredTable {
  name: string;
  columns: string[];
  /** Its current rows. */
  count: number;
  deleted: number;
  note?: string;
  /** Why rows may be lacking at its end. */
  breaksOff?: string;
  cellsOf(row: number, layer: number): (column: number) => Value;
  spanOf(row: number): Span;
  /** The row that the byte at `offset` belongs to, or -1. */
  rowAt(offset: number): number;
  backingRecords?: number[];
}
