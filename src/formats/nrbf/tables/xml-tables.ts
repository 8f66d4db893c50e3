import { byteSize } from '../../../bytes/format';
import { Problems } from '../../../decode/problems';
import type { ObjectGraph } from '../data/graph';
import type { Members } from '../data/members';
import { DiffGram } from './diffgram';
import type { StoredTable } from './stored-table';
import { Xml, XmlError } from './xml';
import { type TableSchema, tablesIn } from './xml-schema';

/** The XML is held in memory whole. */
const MAX_XML_BYTES = 256 << 20;
/** SchemaSerializationMode.ExcludeSchema */
const EXCLUDE_SCHEMA = 2;

export interface XmlTables {
  /** Absent where they cannot be read, and then `refusal` says why. */
  tables?: StoredTable[];
  refusal?: string;
  problems: Problems;
}

/** The data and the size report both need the tables, and parsing is slow. */
const parsed = new WeakMap<ObjectGraph, Map<number, XmlTables>>();

/** The tables of a DataSet or a DataTable in `SerializationFormat.Xml`: a schema, and the rows as a DiffGram. */
export function xmlTables(members: Members): XmlTables {
  const byRecord = parsed.get(members.graph) ?? new Map<number, XmlTables>();
  parsed.set(members.graph, byRecord);
  const tables = byRecord.get(members.record) ?? parse(members);
  byRecord.set(members.record, tables);
  return tables;
}

export function excludesSchema(members: Members): boolean {
  return members.natural('SchemaSerializationMode.DataSet') === EXCLUDE_SCHEMA;
}

function parse(members: Members): XmlTables {
  const problems = new Problems();
  const schema = members.storedText('XmlSchema');
  const rows = members.storedText('XmlDiffGram');
  if (!schema || !rows) return { problems, refusal: 'it lacks its XmlSchema or its XmlDiffGram' };
  const length = schema.length + rows.length;
  if (length > MAX_XML_BYTES)
    return { problems, refusal: `its XML has ${byteSize(length)}, and ByteLens reads up to 256 MiB` };
  const schemaXml = new Xml(schema);
  let schemas: TableSchema[] | undefined;
  try {
    schemas = tablesIn(schemaXml);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    problems.warn(
      schemaXml.offsetOf(error.position),
      `A table's schema cannot be used, so its cells are shown as text: ${error.message}`,
    );
  }
  const { tables } = new DiffGram(new Xml(rows), schemas ?? [], !schemas || excludesSchema(members), problems);
  return { tables: [...tables.values()], problems };
}
