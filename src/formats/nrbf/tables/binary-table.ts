import { lastAtMost } from '../../../bytes/columns';
import { Primitive } from '../../../dotnet/primitives';
import { ticksOf, UTC } from '../../../dotnet/time';
import type { Items } from '../data/graph';
import { type Members, membersOf, wholeItemsOf } from '../data/members';
import { scalarFrom, timeReading } from '../data/scalars';
import { type Bits, bitsOf } from '../known/collections';
import type { Context } from '../known/reader';
import type { StoredTable } from './stored-table';

/**
 * Each row has two bits of state, and a third that says whether an edit is under way. The states are 00 for unchanged,
 * 01 for added, 10 for modified and 11 for deleted.
 */
const STATE_BITS = 3;

export type TableHead = Pick<StoredTable, 'name' | 'columns' | 'note'>;

/**
 * A table in `SerializationFormat.Binary`: an array and a BitArray of NULLs for each column. A row has up to three
 * records in them: its original values, its current ones, and those of an unfinished edit.
 */
export function binaryTable(
  table: TableHead | undefined,
  members: Members,
  tableNumber: number,
  { of, head, mismatch }: Context,
): StoredTable | undefined {
  const { graph } = members;
  const part = (name: string): string => `DataTable_${tableNumber}.${name}`;
  const arrays = members.items(part('Records'));
  const nullBits = members.items(part('NullBits'));
  const states = bitsOf(members.object(part('RowStates')));
  const rows = members.natural(part('Rows.Count'));
  if (!table) return mismatch(`the schema of table ${tableNumber} cannot be read`);
  if (!arrays || !nullBits || !states || rows === undefined || states.count < rows * STATE_BITS)
    return mismatch(`table ${tableNumber} lacks its records, or the states of its rows`);
  const { columns } = table;
  const records = currentRecords(states, rows);
  const needed = (records.at(-1) ?? -1) + 1;
  const stores: { cells: Items; nulls: Bits }[] = [];
  // A table with no records writes no arrays.
  const storedColumns = needed > 0 ? columns.length : 0;
  for (let column = 0; column < storedColumns; column++) {
    const cells = column < arrays.count ? wholeItemsOf(graph, arrays.at(column)) : undefined;
    const nulls = column < nullBits.count ? bitsOf(membersOf(graph, nullBits.at(column))) : undefined;
    if (!cells || !nulls || cells.count < needed || nulls.count < needed)
      return mismatch(`the column ${columns[column]} has fewer cells than there are rows`);
    stores.push({ cells, nulls });
  }
  const { offset, length } = head;
  return {
    ...table,
    count: records.length,
    deleted: rows - records.length,
    backingRecords: stores.flatMap(({ cells }) => cells.backingRecords),
    spanOf: (row) => stores[0]?.cells.at(records[row]) ?? { offset, length },
    cellsOf: (row) => (column) => {
      const { cells, nulls } = stores[column];
      const held = cells.at(records[row]);
      if (nulls.at(records[row])) return of({ kind: 'null', offset: held.offset, length: held.length });
      if (held.kind !== 'primitive' || held.primitive !== Primitive.DateTime || !held.isBoxed) return of(held);
      // In a column of type object, .NET stores a local time as its ticks in UTC, and still marks it as local.
      const dateData = graph.index.bytes.u64(held.offset);
      const isLocal = dateData >> 63n === 1n;
      return isLocal ? scalarFrom(of(held), timeReading(ticksOf(dateData) | UTC)) : of(held);
    },
    rowAt(at) {
      const record = stores.reduce((found, { cells }) => Math.max(found, cells.indexAt(at)), -1);
      const row = lastAtMost(records.length, (i) => records[i], record);
      return records[row] === record ? row : -1;
    },
  };
}

export function tableHeadIn(schema: Members): TableHead | undefined {
  const total = schema.natural('DataTable.Columns.Count');
  if (total === undefined || total > schema.shape.members.length) return undefined;
  const names = Array.from({ length: total }, (_, i) => schema.string(`DataTable.DataColumn_${i}.ColumnName`));
  const name = schema.string('DataTable.TableName') ?? '';
  return names.every((column) => column !== undefined) ? { name, columns: names } : undefined;
}

/** For each row that is not deleted, the record with its current values. */
function currentRecords(states: Bits, rows: number): Int32Array {
  const records = new Int32Array(rows);
  let live = 0;
  let next = 0;
  for (let row = 0; row < rows; row++) {
    const bit = row * STATE_BITS;
    const isModified = states.at(bit) && !states.at(bit + 1);
    const isDeleted = states.at(bit) && states.at(bit + 1);
    const isBeingEdited = states.at(bit + 2);
    // A modified row's original values come before its current ones, and those of an edit after them.
    if (isModified) next++;
    if (!isDeleted) {
      records[live] = next;
      live++;
    }
    next += isBeingEdited ? 2 : 1;
  }
  return records.subarray(0, live);
}
