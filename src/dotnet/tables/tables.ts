import { plural } from '../../bytes/format';
import type { Span } from '../../bytes/span';
import { distinctNames, list, object, written } from '../../data/make';
import { type ListValue, NO_ID, type ObjectValue, type Value, type Written } from '../../data/value';
import type { Context, KnownReader } from '../known/reader';
import type { Members } from '../members';
import { dataType } from '../scalars';
import { binaryTable } from './binary-table';
import { xmlTables } from './xml-tables';

/** A DataTable in either of its forms. */
export interface StoredTable {
  name: string;
  columns: string[];
  /** Its current rows. */
  count: number;
  deleted: number;
  cellsOf(row: number): (column: number) => Value;
  spanOf(row: number): Span;
  /** The row that the byte at `offset` belongs to, or -1. */
  rowAt(offset: number): number;
  carriers?: number[];
}

const TABLE_TYPE = dataType('System.Data.DataTable');
const ROW_TYPE = dataType('System.Data.DataRow');

export const dataTable: KnownReader = (members, context) => {
  const table = context.once(() => {
    if (!members.storedText('XmlSchema')) return binaryTable(members, members, 0, context);
    const tables = xmlTables(members, context.head.layer);
    return tables?.length === 1 ? tables[0] : undefined;
  });
  return table && rowsOf(context.head, table, context);
};

export const dataSet: KnownReader = (members, context) => {
  const tables = context.once(() =>
    members.storedText('XmlSchema') ? xmlTables(members, context.head.layer) : binaryTables(members, context),
  );
  const head = written(context.head, TABLE_TYPE);
  return (
    tables &&
    object(context.head, distinctNames(tables.map(({ name }) => name)), (i) => rowsOf(head, tables[i], context))
  );
};

/** Each table's schema is a stream of its own, and its rows are in the set's. */
function binaryTables(members: Members, context: Context): StoredTable[] | undefined {
  const total = members.natural('DataSet.Tables.Count');
  if (total === undefined || total > members.shape.members.length) return undefined;
  const tables = Array.from({ length: total }, (_, i) => {
    const schema = context.nested(members.held(`DataSet.Tables_${i}`));
    return schema && binaryTable(schema, members, i, context);
  });
  return tables.every((table) => table !== undefined) ? tables : undefined;
}

function rowsOf(head: Written, table: StoredTable, { idOf }: Context): ListValue {
  const { layer } = head;
  const columns = distinctNames(table.columns);
  const row = (i: number): ObjectValue => {
    const { offset, length } = table.spanOf(i);
    return { kind: 'object', layer, offset, length, id: NO_ID, type: ROW_TYPE, names: columns, at: table.cellsOf(i) };
  };
  const note = table.deleted > 0 ? `without ${plural(table.deleted, 'deleted row')}` : undefined;
  return { ...list(head, table.count, row, table.rowAt), columns, note, carriers: table.carriers?.map(idOf) };
}
