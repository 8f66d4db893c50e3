import { localName, MSDATA, type Xml, type XmlElement, XmlError } from './xml';

export interface ColumnSchema {
  /** As XML spells it. */
  name: string;
  mapping: 'element' | 'attribute' | 'hidden' | 'content';
  /** An XML Schema type such as `int`, or a .NET type's full name where the schema gives one. */
  type: string;
  /** The XML Schema type in either case. It says how one of SqlTypes is spelled. */
  spelling: string;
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

/** The tables that the XML Schema of a DataSet declares. */
export function tablesIn(xml: Xml): TableSchema[] {
  const schemas = xml.tree();
  const own = (element: XmlElement | undefined, name: string): string | undefined =>
    element && xml.attribute(element, name);
  const msdata = (element: XmlElement, name: string): string | undefined => xml.attribute(element, name, MSDATA);
  const globals = new Map(
    schemas.flatMap(({ children }) => children).map((one) => [`${one.local} ${own(one, 'name')}`, one]),
  );
  const named = (kind: string, name = ''): XmlElement | undefined => globals.get(`${kind} ${localName(name)}`);
  const resolved = (one: XmlElement): XmlElement => named(one.local, own(one, 'ref')) ?? one;
  const complexType = (element: XmlElement): XmlElement | undefined =>
    childrenNamed(element, 'complexType')[0] ?? named('complexType', own(element, 'type'));
  const isTable = (element: XmlElement): boolean =>
    msdata(element, 'DataType') === undefined && complexType(element) !== undefined;

  /** The built-in type that a column's type restricts, or is. */
  function builtInType(element: XmlElement): string {
    let name = own(element, 'type') ?? own(element, 'base');
    let simpleType: XmlElement | undefined = childrenNamed(element, 'simpleType')[0] ?? named('simpleType', name);
    for (let depth = 0; simpleType && depth < MAX_RESTRICTIONS; depth++) {
      name = own(childrenNamed(simpleType, 'restriction')[0], 'base');
      simpleType = named('simpleType', name);
    }
    return localName(name ?? 'string');
  }

  function column(declaration: XmlElement, mapping: ColumnSchema['mapping']): Placed {
    const element = resolved(declaration);
    const spelling = builtInType(element);
    return {
      name: own(element, 'name') ?? '',
      mapping: own(declaration, 'use') === 'prohibited' ? 'hidden' : mapping,
      type: msdata(element, 'DataType')?.split(',')[0] ?? spelling,
      spelling,
      isLocalTime: msdata(element, 'DateTimeMode') === 'Local',
      ordinal: Number(msdata(declaration, 'Ordinal') ?? msdata(element, 'Ordinal')),
    };
  }

  const tables = new Map<string, TableSchema>();
  const pending = new Set(schemas.flatMap((schema) => childrenNamed(schema, 'element')).filter(isTable));
  for (const element of pending) {
    const [type, name] = [complexType(element), own(element, 'name') ?? ''];
    const parts = childrenNamed(type, 'sequence', 'choice', 'all').flatMap((group) => childrenNamed(group, 'element'));
    for (const part of parts.map(resolved).filter(isTable)) pending.add(part);
    if (msdata(element, 'IsDataSet') === 'true') continue;
    const [content] = childrenNamed(type, 'simpleContent');
    const [extension] = childrenNamed(content, 'extension');
    const columns = [
      ...parts.filter((part) => !isTable(resolved(part))).map((part) => column(part, 'element')),
      ...childrenNamed(extension ?? type, 'attribute').map((part) => column(part, 'attribute')),
    ];
    if (extension)
      columns.push({
        ...column(extension, 'content'),
        name: msdata(content, 'ColumnName') ?? `${name}_Text`,
        ordinal: Number(msdata(content, 'Ordinal')),
      });
    // A table that is nested in itself is declared twice. Two of one name in different namespaces are not told apart.
    if (tables.has(name) && tables.get(name)?.columns.length !== columns.length)
      throw new XmlError(element.start, `two tables are called ${name}.`);
    tables.set(name, { name, columns: inOrder(columns) });
  }
  return [...tables.values()];
}

/** For a column that no schema declares. */
export function textColumn(name: string, mapping: ColumnSchema['mapping']): ColumnSchema {
  return { name, mapping, type: 'string', spelling: 'string', isLocalTime: false };
}

type Placed = ColumnSchema & { ordinal: number };

/** Where elements and attributes are mixed, the elements have ordinals and the attributes fill the places between. */
function inOrder(columns: Placed[]): ColumnSchema[] {
  const ordered = columns.filter(({ ordinal }) => Number.isNaN(ordinal));
  const placed = columns.filter(({ ordinal }) => !Number.isNaN(ordinal)).sort((a, b) => a.ordinal - b.ordinal);
  for (const one of placed) ordered.splice(one.ordinal, 0, one);
  return ordered;
}
