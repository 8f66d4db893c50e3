// Reads the tables and columns from the XML Schema that a DataSet writes.
import { localName, MSDATA, type Xml, type XmlElement, XmlError } from './xml';

export interface ColumnSchema {
  /** As it stands in the XML, with its escapes such as `_x0020_`. */
  name: string;
  mapping: 'element' | 'attribute' | 'hidden' | 'content';
  /** An XML Schema type such as `int`, or a .NET type's full name where the schema gives one. */
  type: string;
  /** The XML Schema type in either case. It says how the value of one of SqlTypes is written. */
  xmlType: string;
  isLocalTime: boolean;
}

export interface TableSchema {
  name: string;
  columns: ColumnSchema[];
}

/** Types that restrict each other go no deeper than this in any real schema. */
const MAX_RESTRICTIONS = 16;

const childrenNamed = (element: XmlElement | undefined, ...names: string[]): XmlElement[] =>
  element?.children.filter(({ local }) => names.includes(local)) ?? [];

/** `ordinal` is NaN where the schema gives the column no position. */
type DeclaredColumn = ColumnSchema & { ordinal: number };

/** The tables that the XML Schema of a DataSet declares. */
export function tablesIn(xml: Xml): TableSchema[] {
  return new SchemaReader(xml).tables();
}

class SchemaReader {
  /** A DataSet whose tables are in several namespaces writes a schema for each. */
  private readonly schemas: XmlElement[];
  /** The top-level declarations, by their kind and name, as in `simpleType Age`. */
  private readonly globals = new Map<string, XmlElement>();

  constructor(private readonly xml: Xml) {
    this.schemas = xml.tree();
    for (const declaration of this.schemas.flatMap(({ children }) => children))
      this.globals.set(`${declaration.local} ${this.attribute(declaration, 'name')}`, declaration);
  }

  tables(): TableSchema[] {
    const tables = new Map<string, TableSchema>();
    const topLevel = this.schemas.flatMap((schema) => childrenNamed(schema, 'element'));
    // The loop also visits the nested tables that it adds to this set.
    const pending = new Set(topLevel.filter((element) => this.isTable(element)));
    for (const element of pending) {
      for (const child of this.childElements(element)) {
        const declaration = this.resolved(child);
        if (this.isTable(declaration)) pending.add(declaration);
      }
      if (this.msdata(element, 'IsDataSet') === 'true') continue;
      const name = this.attribute(element, 'name') ?? '';
      const columns = this.columnsOf(element, name);
      // A table that is nested in itself is declared twice. Two of one name in different namespaces are not told apart.
      if (tables.has(name) && tables.get(name)?.columns.length !== columns.length)
        throw new XmlError(element.start, `two tables are called ${name}.`);
      tables.set(name, { name, columns: inOrder(columns) });
    }
    return [...tables.values()];
  }

  private columnsOf(table: XmlElement, tableName: string): DeclaredColumn[] {
    const type = this.complexType(table);
    const [content] = childrenNamed(type, 'simpleContent');
    const [extension] = childrenNamed(content, 'extension');
    const elements = this.childElements(table).filter((child) => !this.isTable(this.resolved(child)));
    const attributes = childrenNamed(extension ?? type, 'attribute');
    const columns = [
      ...elements.map((element) => this.column(element, 'element')),
      ...attributes.map((attribute) => this.column(attribute, 'attribute')),
    ];
    if (extension)
      columns.push({
        ...this.column(extension, 'content'),
        name: this.msdata(content, 'ColumnName') ?? `${tableName}_Text`,
        ordinal: Number(this.msdata(content, 'Ordinal')),
      });
    return columns;
  }

  private column(declaration: XmlElement, mapping: ColumnSchema['mapping']): DeclaredColumn {
    const element = this.resolved(declaration);
    const xmlType = this.builtInType(element);
    return {
      name: this.attribute(element, 'name') ?? '',
      mapping: this.attribute(declaration, 'use') === 'prohibited' ? 'hidden' : mapping,
      type: this.msdata(element, 'DataType')?.split(',')[0] ?? xmlType,
      xmlType,
      isLocalTime: this.msdata(element, 'DateTimeMode') === 'Local',
      ordinal: Number(this.msdata(declaration, 'Ordinal') ?? this.msdata(element, 'Ordinal')),
    };
  }

  /** The built-in type that a column's type restricts, or is. */
  private builtInType(element: XmlElement): string {
    let name = this.attribute(element, 'type') ?? this.attribute(element, 'base');
    let simpleType: XmlElement | undefined = childrenNamed(element, 'simpleType')[0] ?? this.global('simpleType', name);
    for (let depth = 0; simpleType && depth < MAX_RESTRICTIONS; depth++) {
      name = this.attribute(childrenNamed(simpleType, 'restriction')[0], 'base');
      simpleType = this.global('simpleType', name);
    }
    return localName(name ?? 'string');
  }

  /** The elements that a table's rows may hold: columns, and nested tables. */
  private childElements(table: XmlElement): XmlElement[] {
    const groups = childrenNamed(this.complexType(table), 'sequence', 'choice', 'all');
    return groups.flatMap((group) => childrenNamed(group, 'element'));
  }

  private isTable(element: XmlElement): boolean {
    return this.msdata(element, 'DataType') === undefined && this.complexType(element) !== undefined;
  }

  private complexType(element: XmlElement): XmlElement | undefined {
    return childrenNamed(element, 'complexType')[0] ?? this.global('complexType', this.attribute(element, 'type'));
  }

  /** Follows a `ref` to the top-level declaration. */
  private resolved(element: XmlElement): XmlElement {
    return this.global(element.local, this.attribute(element, 'ref')) ?? element;
  }

  private global(kind: string, name = ''): XmlElement | undefined {
    return this.globals.get(`${kind} ${localName(name)}`);
  }

  private attribute(element: XmlElement | undefined, name: string): string | undefined {
    return element && this.xml.attribute(element, name);
  }

  private msdata(element: XmlElement, name: string): string | undefined {
    return this.xml.attribute(element, name, MSDATA);
  }
}

/** Whether the column's type is `object`. */
export function holdsAnything({ type }: ColumnSchema): boolean {
  return type === 'anyType' || type === 'System.Object';
}

/** For a column that no schema declares. */
export function textColumn(name: string, mapping: ColumnSchema['mapping']): ColumnSchema {
  return { name, mapping, type: 'string', xmlType: 'string', isLocalTime: false };
}

/** Where elements and attributes are mixed, the elements have ordinals and the attributes fill the places between. */
function inOrder(columns: DeclaredColumn[]): ColumnSchema[] {
  const ordered = columns.filter(({ ordinal }) => Number.isNaN(ordinal));
  const placed = columns.filter(({ ordinal }) => !Number.isNaN(ordinal)).sort((a, b) => a.ordinal - b.ordinal);
  for (const column of placed) ordered.splice(column.ordinal, 0, column);
  return ordered;
}
