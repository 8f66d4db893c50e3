import { IntColumn } from '../../../bytes/columns';
import type { Span } from '../../../bytes/span';
import { scalar, valueBase } from '../../../data/make';
import type { Value } from '../../../data/value';
import type { StoredTable } from './stored-table';
import { decodedName, type Xml, type XmlRange } from './xml';
import { cellValue, markupValue, placeOf, textValue } from './xml-cells';
import type { ColumnSchema, TableSchema } from './xml-schema';

/** Where a cell's text is. */
export interface XmlCell extends XmlRange {
  column: number;
  /** Set where the cell says what type it is. */
  ownType?: string;
  isMarkup?: boolean;
}

interface XmlRow extends Span {
  order: number;
  /** The range of its cells in `XmlTable.cells`. */
  firstCell: number;
  endCell: number;
}

/** One table of a DiffGram: where its rows and cells are. Their values are made when they are asked for. */
export class XmlTable implements StoredTable {
  readonly name: string;
  deleted = 0;
  note?: string;
  /** Why rows may be lacking. */
  breaksOff?: string;
  /** The numbers of the columns, in the order in which they are shown. */
  private readonly order: number[];
  private readonly byName = new Map<string, number>();
  private readonly rows: XmlRow[] = [];
  /** The cells of all rows, in parallel arrays, since a table may have millions. */
  private readonly cells = { column: new IntColumn(), start: new IntColumn(), end: new IntColumn() };
  /** By cell, for the few that have a type of their own or hold markup. */
  private readonly special = new Map<number, XmlCell>();

  constructor(
    readonly schema: TableSchema,
    private readonly xml: Xml,
  ) {
    this.name = decodedName(schema.name);
    this.order = [...schema.columns.keys()];
    schema.columns.forEach((column, number) => this.byName.set(keyOf(column), number));
  }

  get columns(): string[] {
    return this.order.map((number) => decodedName(this.schema.columns[number].name));
  }

  get count(): number {
    return this.rows.length;
  }

  columnLike(column: Pick<ColumnSchema, 'name' | 'mapping'>): number | undefined {
    return this.byName.get(keyOf(column));
  }

  /** A row leaves out its empty cells, so a column that is first met stands right after the row's previous one. */
  addColumn(column: ColumnSchema, previous = -1): number {
    const number = this.schema.columns.push(column) - 1;
    this.byName.set(keyOf(column), number);
    this.order.splice(this.order.indexOf(previous) + 1, 0, number);
    return number;
  }

  addRow(range: XmlRange, order: number, cells: XmlCell[]): void {
    const { column, start, end } = this.cells;
    const firstCell = column.length;
    for (const cell of cells) {
      if (cell.ownType || cell.isMarkup) this.special.set(column.length, cell);
      column.push(cell.column);
      start.push(cell.start);
      end.push(cell.end);
    }
    const { offset, length } = placeOf(this.xml, range, 0);
    this.rows.push({ offset, length, order, firstCell, endCell: column.length });
  }

  sortRows(): void {
    this.rows.sort((a, b) => a.order - b.order);
  }

  spanOf(row: number): Span {
    return this.rows[row];
  }

  readonly rowAt = (at: number): number =>
    this.rows.findIndex(({ offset, length }) => at >= offset && at < offset + length);

  cellsOf(row: number, layer: number): (column: number) => Value {
    const { offset, firstCell, endCell } = this.rows[row];
    const { column, start, end } = this.cells;
    const cells: number[] = [];
    for (let i = firstCell; i < endCell; i++) cells[column.get(i)] = i;
    return (shown) => {
      const i: number | undefined = cells[this.order[shown]];
      if (i === undefined) return scalar(valueBase({ layer, offset, length: 0 }), null);
      const cell = this.special.get(i) ?? { column: column.get(i), start: start.get(i), end: end.get(i) };
      return this.valueOf(cell, layer) ?? textValue(placeOf(this.xml, cell, layer), this.xml.textOf(cell));
    };
  }

  /** Absent for a cell that is not of its type. */
  valueOf(cell: XmlCell, layer: number): Value | undefined {
    const { xml } = this;
    const column = this.schema.columns[cell.column];
    const type = cell.ownType ?? column.type;
    if (cell.isMarkup || type.endsWith('[]')) return markupValue(xml, cell, layer, type, column);
    return cellValue(placeOf(xml, cell, layer), xml.textOf(cell), type, column);
  }
}

/** An element and an attribute may have one name. */
function keyOf({ name, mapping }: Pick<ColumnSchema, 'name' | 'mapping'>): string {
  if (mapping === 'content') return '';
  return mapping === 'element' ? name : `@${name}`;
}
