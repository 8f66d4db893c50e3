// The readers of DataTable and DataSet, which are stored either as XML or in a binary form.
import { plural } from '../../../bytes/format';
import { endOf } from '../../../bytes/span';
import { distinctNames, list, missing, object, valueBase } from '../../../data/make';
import { type ListValue, NO_ID, type Value, type ValueBase } from '../../../data/value';
import { dataType } from '../../../dotnet/type-names';
import type { Members } from '../data/members';
import type { Context, KnownReader } from '../known/reader';
import { binaryTable, type TableHead, tableHeadIn } from './binary-table';
import type { StoredTable } from './stored-table';
import { excludesSchema, xmlTables } from './xml-tables';

const TABLE_TYPE = dataType('System.Data.DataTable');
const ROW_TYPE = dataType('System.Data.DataRow');

export const dataTable: KnownReader = (members, context) => {
  // A DataSet in the binary form stores each table's schema alone, as a table that lacks even a count of rows.
  if (members.held('DataTable.TableName') && !members.held('DataTable_0.Rows.Count')) return context.asMembers();
  const table = context.once(() => {
    if (members.held('XmlSchema') === undefined) return binaryTable(tableHeadIn(members), members, 0, context);
    const tables = tablesInXml(members, context);
    if (tables && tables.length !== 1) return context.mismatch(`its XML holds ${plural(tables.length, 'table')}`);
    return tables?.[0];
  });
  return table && rowsOf(context.head, table, context);
};

export const dataSet: KnownReader = (members, context) => {
  const tables = context.once(() =>
    members.held('XmlSchema') === undefined ? binaryTables(members, context) : tablesInXml(members, context),
  );
  if (!tables) return undefined;
  const head = valueBase(context.head, TABLE_TYPE);
  const names = distinctNames(tables.map(({ name }) => name));
  return object(context.head, names, (i) => rowsOf(head, tables[i], context));
};

function tablesInXml(members: Members, { mismatch, report }: Context): StoredTable[] | undefined {
  const { tables, refusal, problems } = xmlTables(members);
  problems.list().forEach(report);
  return refusal ? mismatch(refusal) : tables;
}

/** Each table's schema is a stream of its own, and its rows are in the set's. */
function binaryTables(members: Members, context: Context): StoredTable[] | undefined {
  const heads = excludesSchema(members) ? headsWithoutSchema(members) : headsInStreams(members, context);
  const tables = heads?.map((head, i) => binaryTable(head, members, i, context));
  return tables?.every((table) => table !== undefined) ? tables : undefined;
}

function headsInStreams(members: Members, { nested, mismatch }: Context): (TableHead | undefined)[] | undefined {
  const total = members.natural('DataSet.Tables.Count');
  if (total === undefined || total > members.shape.members.length) return mismatch('it has no valid count of tables');
  return Array.from({ length: total }, (_, i) => {
    const schema = nested(members.held(`DataSet.Tables_${i}`));
    return schema && tableHeadIn(schema);
  });
}

/** A typed DataSet may leave its schema to its class. The file then has no names, and these are .NET's defaults. */
function headsWithoutSchema(members: Members): TableHead[] {
  const heads: TableHead[] = [];
  while (members.held(`DataTable_${heads.length}.Rows.Count`)) {
    const width = members.items(`DataTable_${heads.length}.Records`)?.count ?? 0;
    const columns = Array.from({ length: Math.min(width, members.index.count) }, (_, i) => `Column${i + 1}`);
    heads.push({ name: `Table${heads.length + 1}`, columns, note: 'with no schema, so the names are not its own' });
  }
  return heads;
}

function rowsOf(head: ValueBase, table: StoredTable, { idOf }: Context): ListValue {
  const { layer } = head;
  const { count, deleted, breaksOff } = table;
  const columns = distinctNames(table.columns);
  const row = (i: number): Value => {
    if (breaksOff && i === count) return missing({ layer, offset: endOf(head), length: 0 }, breaksOff);
    const { offset, length } = table.spanOf(i);
    return {
      kind: 'object',
      layer,
      offset,
      length,
      id: NO_ID,
      type: ROW_TYPE,
      names: columns,
      at: table.cellsOf(i, layer),
    };
  };
  const notes = [deleted > 0 && `without ${plural(deleted, 'deleted row')}`, table.note].filter(Boolean);
  const rows = list(head, count + (breaksOff ? 1 : 0), row, table.rowAt);
  return { ...rows, columns, note: notes.join(', ') || undefined, backingIds: table.backingRecords?.map(idOf) };
}
