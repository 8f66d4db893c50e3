import { Bytes } from '../../../bytes/bytes';
import { decodeText, type Encoding } from '../../../bytes/encodings';
import { byteSize, count } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { type Progress, progress } from '../../../bytes/task';
import type { Problems } from '../../problems';
import { MIN_STREAM_BYTES } from '../wrapper';
import { type Archive, type Entry, gather, lengthOf, within } from './entry';
import { storedColumns } from './sqlite-columns';
import { DatabaseHeader, MAX_VARINT_LENGTH, Pages, type Row, varintAt } from './sqlite-pages';

/** No more than this is read of a table's definition or of a row's header. */
const MAX_METADATA_BYTES = 1 << 20;
const ROWS_PER_PAUSE = 256;
/** Section 2.6: the table that lists all the others starts on the first page. */
const SCHEMA_ROOT_PAGE = 1;
/** A wider integer may not fit in a double, and is no page number. */
const MAX_ROOT_PAGE_WIDTH = 6;
/** By the number in the header. */
const TEXT_ENCODINGS = [undefined, 'utf8', 'utf16le', 'utf16be'] as const;
/** Section 2.1: the lengths of the serial types for null and numbers. The types after them are blobs and texts. */
const FIXED_LENGTHS = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

const JOURNAL_MAGIC = '\xd9\xd5\x05\xf9\x20\xa1\x63\xd7';
/** The write version of a database that uses a write-ahead log. */
const WAL_WRITE_VERSION = 2;
const WAL_HEADER_LENGTH = 32;
const RECOVERY_HINT = 'To get the committed rows, copy both files and query the copy once with sqlite3.';

interface TableSchema {
  name: string;
  root: number;
  columns: string[];
}

interface ColumnValue {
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
};

/**
 * Sections 3 and 4: warns where a rollback journal or a write-ahead log means that the database file is not current.
 */
function warnOfLogs(bytes: Bytes, problems: Problems): void {
  const [journal, log] = ['-journal', '-wal'].map((suffix) => bytes.source.sibling?.(suffix));
  // A journal that was committed is emptied, or its header is zeroed.
  if (journal && new Bytes(journal).matches(0, JOURNAL_MAGIC))
    problems.warn(
      0,
      `A hot journal (-journal) lies beside the database, so values here may be of a transaction that was never committed. ${RECOVERY_HINT}`,
    );
  if (bytes.u8(DatabaseHeader.WriteVersion) !== WAL_WRITE_VERSION) return;
  problems.warn(
    DatabaseHeader.WriteVersion,
    log && log.length > WAL_HEADER_LENGTH
      ? `A write-ahead log (-wal) of ${byteSize(log.length)} lies beside the database. Its changes, which may be all of the rows, are not shown. ${RECOVERY_HINT}`
      : 'The database uses a write-ahead log. If a -wal file belongs to it, the newest changes are there and not here.',
  );
}

function* entries(bytes: Bytes, problems: Problems): Generator<Entry | Progress> {
  const pages = new Pages(bytes, problems);
  warnOfLogs(bytes, problems);
  for (const table of readSchema(bytes, pages)) {
    let rows = 0;
    for (const row of pages.rows(table.root)) {
      if (rows % ROWS_PER_PAUSE === 0) yield progress(`Looking into ${table.name}`, pages.pagesRead, pages.count);
      rows++;
      for (const [column, value] of valuesOf(bytes, row).entries()) {
        if (value.length < MIN_STREAM_BYTES) continue;
        const label = table.columns[column] ?? `column ${column + 1}`;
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

function readSchema(bytes: Bytes, pages: Pages): TableSchema[] {
  const encoding = TEXT_ENCODINGS[bytes.u32(DatabaseHeader.TextEncoding, false)] ?? 'utf8';
  const tables: TableSchema[] = [];
  for (const row of pages.rows(SCHEMA_ROOT_PAGE)) {
    const [type, name, , root, sql] = valuesOf(bytes, row);
    if (!sql || textOf(bytes, type, encoding) !== 'table' || root.length > MAX_ROOT_PAGE_WIDTH) continue;
    const page = gather(bytes, root.extents()).reduce((sum, byte) => sum * 256 + byte, 0);
    // A virtual table has no pages.
    if (page === 0) continue;
    tables.push({
      name: textOf(bytes, name, encoding),
      root: page,
      columns: storedColumns(textOf(bytes, sql, encoding)),
    });
  }
  return tables;
}

/** Section 2.1: a record is a header, with its own length and a serial type for each column, and then the values. */
function valuesOf(bytes: Bytes, { payload }: Row): ColumnValue[] {
  const [headerLength, firstType] = varintAt(gather(bytes, within(payload, 0, MAX_VARINT_LENGTH)), 0);
  const header = gather(bytes, within(payload, 0, Math.min(Number(headerLength), MAX_METADATA_BYTES)));
  const values: ColumnValue[] = [];
  let at = firstType;
  let nextValue = header.length;
  while (at < header.length) {
    const [serialType, nextType] = varintAt(header, at);
    const start = nextValue;
    const length = lengthOfSerialType(Number(serialType));
    values.push({ length, extents: () => within(payload, start, length) });
    nextValue += length;
    at = nextType;
  }
  return values;
}

function lengthOfSerialType(type: number): number {
  return FIXED_LENGTHS[type] ?? Math.floor((type - FIXED_LENGTHS.length) / 2);
}

function textOf(bytes: Bytes, value: ColumnValue, encoding: Encoding): string {
  return decodeText(gather(bytes, within(value.extents(), 0, MAX_METADATA_BYTES)), encoding);
}
