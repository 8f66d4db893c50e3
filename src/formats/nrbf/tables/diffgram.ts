// Reads a DiffGram. Its first section has the current rows, perhaps inside their parents; `before` has the old values.
import { quote } from '../../../bytes/format';
import type { Problems } from '../../../decode/problems';
import { decodedName, DIFFGRAM, localName, MSDATA, type Xml, type XmlElement, XmlError, XSI } from './xml';
import { type ColumnSchema, type TableSchema, textColumn } from './xml-schema';
import { type XmlCell, XmlTable } from './xml-table';

const SECTION_DEPTH = 1;
/** The depth of a row that is nested in no other. */
const ROW_DEPTH = 2;
/** A hidden column is an attribute of msdata, with this before the column's name. */
const HIDDEN = 'hidden';
/** An attribute in one of these namespaces is no column. */
const NOT_OF_COLUMNS = [DIFFGRAM, MSDATA, XSI, 'http://www.w3.org/2000/xmlns/', 'http://www.w3.org/XML/1998/namespace'];
/** A table with no schema may gain no more columns than this, since each row is as wide as all of them. */
const MAX_COLUMNS = 10_000;
/** How many characters of a cell a warning shows. */
const MAX_QUOTED = 40;

type Section = 'current' | 'before' | 'errors';

interface OpenRow {
  table: XmlTable;
  cells: XmlCell[];
}

export class DiffGram {
  readonly tables = new Map<string, XmlTable>();
  /** By depth. Absent for an element that is no row. */
  private readonly open: (OpenRow | undefined)[] = [];
  /** The ids of the modified rows. Any other row in the section `before` is a deleted one. */
  private readonly modified = new Set<string>();
  private section: Section = 'current';

  /** With `isSchemaExcluded`, which a typed DataSet may ask for, a table without a schema gets no warning. */
  constructor(
    private readonly xml: Xml,
    schemas: TableSchema[],
    private readonly isSchemaExcluded: boolean,
    private readonly problems: Problems,
  ) {
    for (const schema of schemas) this.tables.set(schema.name, new XmlTable(schema, xml));
    try {
      xml.read({ open: (...args) => this.onOpen(...args), close: (...args) => this.onClose(...args) });
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      problems.error(
        xml.offsetOf(error.position),
        `A table's XML breaks here, and the rows after it are lost: ${error.message}`,
      );
      for (const table of this.tables.values()) table.breaksOff = 'the XML breaks off, and any further rows are lost';
    }
    for (const table of this.tables.values()) table.sortRows();
  }

  private onOpen(element: XmlElement, depth: number): void {
    const { xml } = this;
    this.open[depth] = undefined;
    if (depth === SECTION_DEPTH) this.section = sectionOf(element);
    if (depth < ROW_DEPTH || this.section === 'errors') return;
    const id = xml.attribute(element, 'id', DIFFGRAM);
    if (depth > ROW_DEPTH && id === undefined) return;
    const table = this.tableOf(element);
    if (this.section === 'before') {
      if (!this.modified.has(id ?? '')) table.deleted++;
      return;
    }
    if (id !== undefined && xml.attribute(element, 'hasChanges', DIFFGRAM) === 'modified') this.modified.add(id);
    const row: OpenRow = { table, cells: [] };
    this.open[depth] = row;
    for (const { name, start, end } of element.attributes) {
      const isHidden = name.uri === MSDATA && name.local.startsWith(HIDDEN);
      if (isHidden) this.addCell(row, name.local.slice(HIDDEN.length), 'hidden', { start, end });
      else if (!NOT_OF_COLUMNS.includes(name.uri)) this.addCell(row, name.local, 'attribute', { start, end });
    }
  }

  private onClose(element: XmlElement, depth: number): void {
    const { xml } = this;
    const row = this.open[depth];
    const parent = this.open[depth - 1];
    const isNull = (): boolean => xml.attribute(element, 'nil', XSI) === 'true';
    if (row) {
      const hasText = !element.hasChildren && xml.textOf(element.content).trim() !== '';
      const hasContent = hasText || row.table.columnLike({ name: '', mapping: 'content' }) !== undefined;
      if (hasContent && !isNull()) this.addCell(row, `${element.local}_Text`, 'content', element.content);
      row.table.addRow(element, Number(xml.attribute(element, 'rowOrder', MSDATA) ?? row.table.count), row.cells);
    } else if (parent && !isNull()) {
      const instanceType = xml.attribute(element, 'InstanceType', MSDATA)?.split(',')[0];
      const ownType = instanceType ?? (localName(xml.attribute(element, 'type', XSI) ?? '') || undefined);
      const { start, end } = element.content;
      this.addCell(parent, element.local, 'element', { start, end, ownType, isMarkup: element.hasChildren });
    }
  }

  private tableOf({ local, start }: XmlElement): XmlTable {
    const known = this.tables.get(local);
    if (known) return known;
    const table = new XmlTable({ name: local, columns: [] }, this.xml);
    table.note = 'with no schema, so its cells are text';
    if (!this.isSchemaExcluded) this.warn(start, `The schema has no table ${table.name}. Its cells are shown as text.`);
    this.tables.set(local, table);
    return table;
  }

  private addCell(
    { table, cells }: OpenRow,
    name: string,
    mapping: ColumnSchema['mapping'],
    found: Omit<XmlCell, 'column'>,
  ): void {
    const { start, end, ownType, isMarkup } = found;
    let column = table.columnLike({ name, mapping });
    if (column === undefined) {
      if (table.schema.columns.length === MAX_COLUMNS)
        throw new XmlError(start, `a table has over ${MAX_COLUMNS} columns.`);
      if (!table.note)
        this.warn(start, `The schema of ${table.name} has no column ${decodedName(name)}. It is shown as text.`);
      column = table.addColumn(textColumn(name, mapping), cells.at(-1)?.column);
    }
    const cell = { column, start, end, ownType, isMarkup };
    cells.push(cell);
    const type = ownType ?? table.schema.columns[column].type;
    const fitsType = isMarkup
      ? !holdsOnlyText(table.schema.columns[column])
      : type === 'string' || table.valueOf(cell, 0) !== undefined;
    if (fitsType) return;
    const excerpt = quote(this.xml.source.slice(start, Math.min(end, start + MAX_QUOTED + 1)), MAX_QUOTED);
    this.warn(
      start,
      `${table.name}.${decodedName(name)} has the type ${type}, but this cell holds ${excerpt}. It is shown as text.`,
    );
  }

  private warn(position: number, message: string): void {
    this.problems.warn(this.xml.offsetOf(position), message);
  }
}

function sectionOf({ uri, local }: XmlElement): Section {
  if (uri !== DIFFGRAM) return 'current';
  return local === 'before' ? 'before' : 'errors';
}

/** Whether the schema gives the column one of XML's own simple types, other than a string. */
function holdsOnlyText({ type, xmlType }: ColumnSchema): boolean {
  return type === xmlType && !['anyType', 'string'].includes(type);
}
