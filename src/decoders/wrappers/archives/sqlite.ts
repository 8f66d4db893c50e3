import type { Bytes } from '../../../bytes/bytes';
import { decodeText, type Encoding } from '../../../bytes/encodings';
import { count } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { type Progress, progress } from '../../../bytes/task';
import type { Problems } from '../../problems';
import { type Archive, type Entry, gather, lengthOf, within } from './entry';
import { Pages, type Row, varintAt } from './sqlite-pages';

/** No stream is shorter, and no table's definition or row's header longer. */
const SHORTEST_VALUE = 18;
const LONGEST_DEFINITION = 1 << 20;
const NUMBER_WIDTHS = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

interface Value {
  length: number;
  /** Fewer bytes than `length` where the row has lost pages. */
  extents(): Span[];
}

/** "Database File Format" at sqlite.org, sections 1 and 2. Deleted rows and free pages are not read. */
export const sqlite: Archive = {
  name: 'sqlite',
  magic: 'SQLite format 3\0',
  ownBytes: 'Pages and other values',
  listsAll: false,
  entries,
  caveat: (bytes) =>
    bytes.u8(18) === 2
      ? {
          offset: 18,
          severity: 'warning',
          message:
            'The database has a write-ahead log. If a -wal file lies beside it, the newest changes are there and not here.',
        }
      : undefined,
};

function* entries(bytes: Bytes, problems: Problems): Generator<Entry | Progress> {
  const pages = new Pages(bytes, problems);
  const encoding = ([undefined, 'utf8', 'utf16le', 'utf16be'] as const)[bytes.u32(56, false)] ?? 'utf8';
  const tables: { name: string; root: number; columns: string[] }[] = [];
  for (const row of pages.rows(1)) {
    const [type, name, , root, sql] = valuesOf(bytes, row);
    if (!sql || textOf(bytes, type, encoding) !== 'table' || root.length > 6) continue;
    const page = gather(bytes, root.extents()).reduce((sum, byte) => sum * 256 + byte, 0);
    if (page > 0)
      tables.push({
        name: textOf(bytes, name, encoding),
        root: page,
        columns: columnsOf(textOf(bytes, sql, encoding)),
      });
  }
  for (const table of tables) {
    let rows = 0;
    for (const row of pages.rows(table.root)) {
      if (rows++ % 256 === 0) yield progress(`Looking into ${table.name}`, pages.read, pages.count);
      for (const [column, value] of valuesOf(bytes, row).entries()) {
        if (value.length < SHORTEST_VALUE) continue;
        // A table with no row ids stores its key's columns first.
        const label = (row.id === undefined ? undefined : table.columns[column]) ?? `column ${column + 1}`;
        const name = `${table.name}[${row.id ?? `row ${rows}`}].${label}`;
        const extents = value.extents();
        if (lengthOf(extents) < value.length)
          problems.error(
            row.offset,
            `Cut short: ${name} has ${count(lengthOf(extents))} of its ${count(value.length)} bytes.`,
          );
        yield { name, extents };
      }
    }
  }
}

function valuesOf(bytes: Bytes, { payload }: Row): Value[] {
  const [headerLength, first] = varintAt(gather(bytes, within(payload, 0, 9)), 0);
  const header = gather(bytes, within(payload, 0, Math.min(Number(headerLength), LONGEST_DEFINITION)));
  const values: Value[] = [];
  for (let at = first, from = header.length; at < header.length;) {
    const [wide, next] = varintAt(header, at);
    const [type, start] = [Number(wide), from];
    const length = NUMBER_WIDTHS[type] ?? Math.floor((type - 12) / 2);
    values.push({
      length,
      extents: () => within(payload, start, length),
    });
    from += length;
    at = next;
  }
  return values;
}

function textOf(bytes: Bytes, value: Value, encoding: Encoding, most = LONGEST_DEFINITION): string {
  return decodeText(gather(bytes, within(value.extents(), 0, most)), encoding);
}

const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`|\[[^\]]*\]|[(),]|(?:(?!--|\/\*)[^\s(),"'`[])+/g;

/** The names of the stored columns in a CREATE TABLE statement. */
function columnsOf(sql: string): string[] {
  const definitions: string[][] = [];
  let depth = 0;
  for (const [token] of sql.matchAll(TOKEN)) {
    if (token === ')') depth--;
    else if ((token === '(' && ++depth === 1) || (token === ',' && depth === 1)) definitions.push([]);
    else if (depth === 1 && !/^(?:--|\/\*)/.test(token)) definitions.at(-1)?.push(token);
  }
  const has = (tokens: string[], word: string): boolean => tokens.some((token) => token.toLowerCase() === word);
  return definitions
    .filter((tokens) => tokens.length > 0 && (!has(tokens, 'as') || has(tokens, 'stored')))
    .map(([name]) => (/^["'`[]/.test(name) ? name.slice(1, -1).replaceAll(name[0] + name[0], name[0]) : name));
}
