import type { Place, Span } from '../../bytes/span';
import { scalar, written } from '../../data/make';
import type { Value } from '../../data/value';
import type { Members } from '../members';
import type { StoredTable } from './tables';
import { attributesOf, decodedName, fromUtf8, localName, OddXml, type Tag, textOfXml, Xml } from './xml';
import { cellValue, markupValue } from './xml-cells';
import { type TableSchema, tablesIn } from './xml-schema';

/** The XML is held in memory whole. A larger table shows as its members. */
const MAX_XML_BYTES = 256 << 20;
const ROW_ORDER = / msdata:rowOrder="(\d+)"/;
const ROW_ID = / diffgr:id="([^"]*)"/;
const HIDDEN = 'msdata:hidden';

/** The tables of a DataSet or a DataTable in `SerializationFormat.Xml`: a schema, and the rows as a DiffGram. */
export function xmlTables(members: Members, layer: number): StoredTable[] | undefined {
  const [schema, diffGram] = [members.storedText('XmlSchema'), members.storedText('XmlDiffGram')];
  if (!schema || !diffGram || schema.length + diffGram.length > MAX_XML_BYTES) return undefined;
  try {
    const xml = new Xml(diffGram);
    const tables = tablesIn(new Xml(schema).roots()).map((table) => new XmlTable(table, xml, { layer, ...diffGram }));
    findRows(xml, new Map(tables.map((table) => [table.schema.name, table])));
    return tables;
  } catch (error) {
    if (error instanceof OddXml) return undefined;
    throw error;
  }
}

/** Current rows stand in the first section, perhaps inside their parents. `before` has the old values of the others. */
function findRows(xml: Xml, tables: Map<string, XmlTable>): void {
  const open: ({ table: XmlTable; start: number; order: number } | undefined)[] = [];
  const modified = new Set<string>();
  let section = '';
  xml.eachTag(0, Infinity, (tag, depth) => {
    if (depth === 1) section = tag.name;
    if (depth < 2 || section === 'diffgr:errors') return;
    const id = tag.opens && tag.attributes ? ROW_ID.exec(tag.attributes)?.[1] : undefined;
    const table = id === undefined ? undefined : tables.get(nameIn(tag));
    if (section === 'diffgr:before') {
      if (table && id !== undefined && !modified.has(id)) table.deleted++;
      return;
    }
    if (tag.opens) {
      // What the schema does not explain would be lost.
      if (!table && (depth === 2 || id !== undefined || open[depth - 1]?.table.elements.has(nameIn(tag)) === false))
        throw new OddXml();
      if (id !== undefined && tag.attributes.includes('hasChanges="modified"')) modified.add(id);
      open[depth] = table && {
        table,
        start: tag.start,
        order: Number(ROW_ORDER.exec(tag.attributes)?.[1] ?? table.count),
      };
    }
    const row = tag.closes ? open[depth] : undefined;
    row?.table.rows.push({ start: row.start, end: tag.end, order: row.order });
  });
  for (const { rows } of tables.values()) rows.sort((a, b) => a.order - b.order);
}

function nameIn({ name }: { name: string }): string {
  return fromUtf8(localName(name));
}

/** Where a cell's text is. `attributes` are those of its element. */
interface CellText {
  start: number;
  end: number;
  attributes?: string;
}

class XmlTable implements StoredTable {
  readonly name: string;
  readonly columns: string[];
  readonly rows: { start: number; end: number; order: number }[] = [];
  deleted = 0;
  /** The columns that are elements, by name. */
  readonly elements: Map<string, number>;
  private readonly attributes: Map<string, number>;

  constructor(
    readonly schema: TableSchema,
    private readonly xml: Xml,
    private readonly place: Place,
  ) {
    const mappedAs = (...mappings: string[]): Map<string, number> =>
      new Map(schema.columns.flatMap(({ name, mapping }, i) => (mappings.includes(mapping) ? [[name, i]] : [])));
    this.name = decodedName(schema.name);
    this.columns = schema.columns.map(({ name }) => decodedName(name));
    this.elements = mappedAs('element');
    this.attributes = mappedAs('attribute', 'hidden');
  }

  get count(): number {
    return this.rows.length;
  }

  spanOf(row: number): Span {
    const { start, end } = this.rows[row];
    return { offset: this.place.offset + start, length: end - start };
  }

  readonly rowAt = (offset: number): number => {
    const at = offset - this.place.offset;
    return this.rows.findIndex(({ start, end }) => at >= start && at < end);
  };

  cellsOf(row: number): (column: number) => Value {
    let cells: (CellText | undefined)[] | undefined;
    return (column) => {
      const { start, end, attributes = '' } = (cells ??= this.cellsIn(row))[column] ?? (this.rows[row] as CellText);
      const isNull = !cells[column] || attributes.includes('xsi:nil="true"');
      const place = {
        layer: this.place.layer,
        offset: this.place.offset + start,
        length: cells[column] ? end - start : 0,
      };
      if (isNull) return scalar(written(place), null);
      const schema = this.schema.columns[column];
      const ownType = attributes && /(?:InstanceType="|xsi:type="\w*:?)([^",]*)/.exec(attributes)?.[1];
      const spelled = this.xml.source.slice(start, end);
      const type = ownType || schema.type;
      return spelled.includes('<') || type.endsWith('[]')
        ? markupValue(place, spelled, type, schema)
        : cellValue(place, textOfXml(spelled), type, schema);
    };
  }

  private cellsIn(row: number): (CellText | undefined)[] {
    const cells: (CellText | undefined)[] = [];
    const content = this.schema.columns.findIndex(({ mapping }) => mapping === 'content');
    const opened: Tag[] = [];
    this.xml.eachTag(this.rows[row].start, this.rows[row].end, (tag, depth) => {
      if (tag.opens) opened[depth] = tag;
      if (depth > 1 || !tag.closes) return;
      const { end: start, attributes } = opened[depth];
      const column = depth === 0 ? content : this.elements.get(nameIn(tag));
      if (column !== undefined && column >= 0) cells[column] = { start, end: Math.max(start, tag.start), attributes };
    });
    for (const { name, value, start } of this.attributes.size > 0 ? attributesOf(opened[0]) : []) {
      const isOwn = name.startsWith(HIDDEN) || !/^(diffgr|msdata|xmlns)\b/.test(name);
      const column = isOwn ? this.attributes.get(nameIn({ name: name.replace(HIDDEN, '') })) : undefined;
      if (column !== undefined) cells[column] = { start, end: start + value.length };
    }
    return cells;
  }
}
