import { isNull } from '../../../data/children';
import { type Allocate, type Allocation, OBJECT_TYPE, typeOf } from '../../../dotnet/heap/allocation';
import { listCapacity } from '../../../dotnet/heap/growth';
import { measuredTotals, scaledTotal } from '../../../dotnet/heap/measured';
import { Members } from '../data/members';
import type { StoredTable } from '../tables/stored-table';
import { xmlTables } from '../tables/xml-tables';
import type { Loader, LoaderContext } from './loader';

/** A table that is loaded from XML starts with room for this many records, and doubles that as it fills. */
const FIRST_RECORDS = 128;
/** A table keeps its rows in a red-black tree (System.Data's RBTree), whose nodes come in ever larger pages. */
const TREE_PAGES = [
  { pages: 4, nodesPerPage: 32 },
  { pages: 28, nodesPerPage: 256 },
  { pages: 96, nodesPerPage: 1024 },
  { pages: 3968, nodesPerPage: 4096 },
  { pages: Infinity, nodesPerPage: 8192 },
];
/** A column of any other type is an object[]. */
const UNBOXED =
  /^System\.(Boolean|Char|S?Byte|U?Int\d\d|Single|Double|Decimal|DateTime(Offset)?|TimeSpan|Numerics\.BigInteger)$/;

interface TableSize {
  rows: number;
  columns: number;
}

/** The nodes of all pages that the rows need. The tree uses one more node as its nil. */
function treeNodes(rows: number): number {
  let nodes = 0;
  for (const { pages, nodesPerPage } of TREE_PAGES) {
    const pagesNeeded = Math.max(0, Math.ceil((rows + 1 - nodes) / nodesPerPage));
    nodes += nodesPerPage * Math.min(pages, pagesNeeded);
  }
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
      const references = context.array(OBJECT_TYPE);
      const addCells = cellCounter(context);
      return (record, allocate) => {
        const members = new Members(context.graph, record);
        const xml = members.storedText('XmlSchema') && xmlTables(members).tables;
        const costs = measuredTotals(context.runtime).tables[xml ? 'xml' : 'binary'];
        const addLump = (bytes: number): void => allocate(lump, scaledTotal(context.runtime, bytes));
        if (isSet) addLump(costs.set);
        const tableCost = isSet ? costs.tableInSet : costs.table;
        for (const { rows, columns } of xml?.map(xmlSize) ?? binarySizes(members)) {
          addLump(tableCost + columns * costs.column + rows * costs.row + treeNodes(rows) * costs.node);
          if (rows > 0) allocate(references, xml ? listCapacity(rows, FIRST_RECORDS) : rows);
        }
        for (const table of xml ?? []) addCells(table, allocate);
      };
    },
  };
}

function xmlSize(table: StoredTable): TableSize {
  return { rows: table.count + table.deleted, columns: table.columns.length };
}

function binarySizes(members: Members): TableSize[] {
  const sizes: TableSize[] = [];
  while (true) {
    const prefix = `DataTable_${sizes.length}`;
    const rows = members.natural(`${prefix}.Rows.Count`);
    if (rows === undefined) return sizes;
    sizes.push({ rows, columns: members.items(`${prefix}.Records`)?.count ?? 0 });
  }
}

/** Counts what the cells of a table in XML become: an array for each column, and strings, bytes and boxes. */
function cellCounter({ row, named, array }: LoaderContext): (table: StoredTable, allocate: Allocate) => void {
  // Allocations are counted by identity, so each type must have only one.
  const byTypeName = new Map<string, Allocation>();
  function cached(typeName: string, make: () => Allocation): Allocation {
    const allocation = byTypeName.get(typeName) ?? make();
    byTypeName.set(typeName, allocation);
    return allocation;
  }
  const arrayOf = (name: string): Allocation => cached(`${name}[]`, () => array(typeOf(name)));
  const boxOf = (name: string): Allocation => cached(name, () => named(name));
  const string: Allocation = { kind: 'string', row };
  return (table, allocate) => {
    const elementTypes = table.columns.map(() => OBJECT_TYPE.base);
    for (let i = 0; i < table.count; i++) {
      const cellAt = table.cellsOf(i, 0);
      for (let column = 0; column < elementTypes.length; column++) {
        const cell = cellAt(column);
        const { name } = cell.type;
        if (cell.kind === 'text') allocate(string, cell.content.length);
        else if (cell.kind === 'list' && name.endsWith('[]')) allocate(arrayOf(name.slice(0, -2)), cell.count);
        else if (cell.kind === 'bytes') allocate(arrayOf('System.Byte'), cell.size);
        else if (UNBOXED.test(name)) elementTypes[column] = name;
        else if (!isNull(cell)) allocate(boxOf(name));
      }
    }
    if (table.count === 0) return;
    const capacity = listCapacity(table.count + table.deleted, FIRST_RECORDS);
    for (const name of elementTypes) allocate(arrayOf(name), capacity);
  };
}
