import { localName, OddXml, type XmlElement } from './xml';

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

const childrenNamed = (element: XmlElement | undefined, ...names: string[]): XmlElement[] =>
  element?.children.filter(({ name }) => names.includes(name)) ?? [];

/** The tables that the XML Schema of a DataSet declares. */
export function tablesIn(schemas: XmlElement[]): TableSchema[] {
  const globals = new Map(
    schemas.flatMap(({ children }) => children).map((one) => [`${one.name} ${one.attributes.get('name')}`, one]),
  );
  const named = (kind: string, name = ''): XmlElement | undefined => globals.get(`${kind} ${localName(name)}`);
  const resolved = (one: XmlElement): XmlElement => named(one.name, one.attributes.get('ref')) ?? one;
  const complexType = (element: XmlElement): XmlElement | undefined =>
    childrenNamed(element, 'complexType')[0] ?? named('complexType', element.attributes.get('type'));
  const isTable = (element: XmlElement): boolean =>
    !element.attributes.has('DataType') && complexType(element) !== undefined;

  function column(declaration: XmlElement, mapping: ColumnSchema['mapping']): Placed {
    const { attributes } = resolved(declaration);
    const declared = attributes.get('type') ?? attributes.get('base');
    const simpleType = childrenNamed(resolved(declaration), 'simpleType')[0] ?? named('simpleType', declared);
    const base = childrenNamed(simpleType, 'restriction')[0]?.attributes.get('base');
    const spelling = localName(base ?? declared ?? 'string');
    return {
      name: attributes.get('name') ?? '',
      mapping: declaration.attributes.get('use') === 'prohibited' ? 'hidden' : mapping,
      type: attributes.get('DataType')?.split(',')[0] ?? spelling,
      spelling,
      isLocalTime: attributes.get('DateTimeMode') === 'Local',
      ordinal: Number(declaration.attributes.get('Ordinal') ?? attributes.get('Ordinal')),
    };
  }

  const tables = new Map<string, TableSchema>();
  const pending = new Set(schemas.flatMap((schema) => childrenNamed(schema, 'element')).filter(isTable));
  for (const element of pending) {
    const [type, name] = [complexType(element), element.attributes.get('name') ?? ''];
    const parts = childrenNamed(type, 'sequence', 'choice', 'all').flatMap((group) => childrenNamed(group, 'element'));
    for (const part of parts.map(resolved).filter(isTable)) pending.add(part);
    if (element.attributes.get('IsDataSet') === 'true') continue;
    const [content] = childrenNamed(type, 'simpleContent');
    const [extension] = childrenNamed(content, 'extension');
    const columns = [
      ...parts.filter((part) => !isTable(resolved(part))).map((part) => column(part, 'element')),
      ...childrenNamed(extension ?? type, 'attribute').map((part) => column(part, 'attribute')),
    ];
    if (extension)
      columns.push({
        ...column(extension, 'content'),
        name: content.attributes.get('ColumnName') ?? `${name}_Text`,
        ordinal: Number(content.attributes.get('Ordinal')),
      });
    // A table that is nested in itself is declared twice. Two of one name in different namespaces are not told apart.
    if (tables.has(name) && tables.get(name)?.columns.length !== columns.length) throw new OddXml();
    tables.set(name, { name, columns: inOrder(columns) });
  }
  return [...tables.values()];
}

type Placed = ColumnSchema & { ordinal: number };

/** Where elements and attributes are mixed, the elements have ordinals and the attributes fill the places between. */
function inOrder(columns: Placed[]): ColumnSchema[] {
  const ordered = columns.filter(({ ordinal }) => Number.isNaN(ordinal));
  const placed = columns.filter(({ ordinal }) => !Number.isNaN(ordinal)).sort((a, b) => a.ordinal - b.ordinal);
  for (const one of placed) ordered.splice(one.ordinal, 0, one);
  return ordered;
}
