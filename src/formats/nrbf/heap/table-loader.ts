import { isNull } from '../../../data/children';
import { type Allocate, type Allocation, OBJECT_TYPE, typeOf } from '../../../dotnet/heap/allocation';
import { listCapacity } from '../../../dotnet/heap/growth';
import { measuredTotals, scaledTotal } from '../../../dotnet/heap/measured';
import { Members } from '../data/members';
import type { StoredTable } from '../tables/stored-table';
import { xmlTables } from '../tables/xml-tables';
import type { Loader, LoaderContext } from './loader';

/** The XML form loads into this many records, and doubles them. */
const FIRST_RECORDS = 128;
/** Rows sit in a tree whose pages grow: so many pages have so many nodes each. */
const TREE_PAGES = [
  [4, 32],
  [28, 256],
  [96, 1024],
  [3968, 4096],
  [Infinity, 8192],
];
/** A column of any other type is an object[]. */
const UNBOXED =
  /^System\.(Boolean|Char|S?Byte|U?Int\d\d|Single|Double|Decimal|DateTime(Offset)?|TimeSpan|Numerics\.BigInteger)$/;

function treeNodes(rows: number): number {
  let nodes = 0;
  for (const [pages, size] of TREE_PAGES)
    nodes += size * Math.max(0, Math.min(pages, Math.ceil((rows + 1 - nodes) / size)));
  return nodes;
}

export const dataTableLoader = tableLoader(false);
export const dataSetLoader = tableLoader(true);

/** A DataTable is estimated from its rows and columns. The binary form's arrays are records, and count as such. */
function tableLoader(isSet: boolean): Loader {
  return {
    vanishes: true,
    drops: (member) => !/^DataTable_\d+\.Records$/.test(member),
    doubt: 'It is estimated from its rows and columns. Keys, relations and the old values of changed rows come on top.',
    rebuilds(context) {
      const lump: Allocation = { kind: 'lump', row: context.row };
      const [references, addCells] = [context.array(OBJECT_TYPE), cellCounter(context)];
      return (record, allocate) => {
        const members = new Members(context.graph, record);
        const xml = members.storedText('XmlSchema') && xmlTables(members).tables;
        const costs = measuredTotals(context.runtime).tables[xml ? 'xml' : 'binary'];
        const addLump = (bytes: number): void => allocate(lump, scaledTotal(context.runtime, bytes));
        if (isSet) addLump(costs.set);
        for (const { rows, columns } of xml?.map((table) => ({
          rows: table.count + table.deleted,
          columns: table.columns.length,
        })) ?? binarySizes(members)) {
          addLump(
            (isSet ? costs.tableInSet : costs.table) +
              columns * costs.column +
              rows * costs.row +
              treeNodes(rows) * costs.node,
          );
          if (rows > 0) allocate(references, xml ? listCapacity(rows, FIRST_RECORDS) : rows);
        }
        for (const table of xml ?? []) addCells(table, allocate);
      };
    },
  };
}

function binarySizes(members: Members): { rows: number; columns: number }[] {
  const sizes = [];
  for (let rows, i = 0; (rows = members.natural(`DataTable_${i}.Rows.Count`)) !== undefined; i++)
    sizes.push({ rows, columns: members.items(`DataTable_${i}.Records`)?.count ?? 0 });
  return sizes;
}

function cellCounter({ row, named, array }: LoaderContext): (table: StoredTable, allocate: Allocate) => void {
  const made = new Map<string, Allocation>();
  function once(key: string, make: () => Allocation): Allocation {
    const allocation = made.get(key) ?? make();
    made.set(key, allocation);
    return allocation;
  }
  const arrayOf = (name: string): Allocation => once(`${name}[]`, () => array(typeOf(name)));
  const words: Allocation = { kind: 'string', row };
  return (table, allocate) => {
    const types = table.columns.map(() => OBJECT_TYPE.base);
    for (let i = 0; i < table.count; i++) {
      const cellAt = table.cellsOf(i, 0);
      types.forEach((_, column, __, cell = cellAt(column), { name } = cell.type) => {
        if (cell.kind === 'text') allocate(words, cell.content.length);
        else if (cell.kind === 'bytes') allocate(arrayOf('System.Byte'), cell.size);
        else if (UNBOXED.test(name)) types[column] = name;
        else if (!isNull(cell)) allocate(once(name, () => named(name)));
      });
    }
    if (table.count > 0)
      for (const name of types) allocate(arrayOf(name), listCapacity(table.count + table.deleted, FIRST_RECORDS));
  };
}
