import { Bytes } from '../../../bytes/bytes';
import { decodeText, type Encoding } from '../../../bytes/encodings';
import { byteSize, count } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { type Progress, progress } from '../../../bytes/task';
import type { Problems } from '../../problems';
import { type Archive, type Entry, gather, lengthOf, within } from './entry';
import { storedColumns } from './sqlite-columns';
import { Pages, type Row, varintAt } from './sqlite-pages';

/** No stream is shorter, and no table's definition or row's header longer. */
const SHORTEST_VALUE = 18;
const LONGEST_DEFINITION = 1 << 20;
const JOURNAL_MAGIC = '\xd9\xd5\x05\xf9\x20\xa1\x63\xd7';
const [WRITE_VERSION, USES_LOG] = [18, 2];
const LOG_HEADER = 32;
const RECOVER = 'To get the committed rows, copy both files and query the copy once with sqlite3.';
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
};

/** Sections 3 and 4: what the files beside a database mean for what is read from it alone. */
function warnOfLogs(bytes: Bytes, problems: Problems): void {
  const [journal, log] = ['-journal', '-wal'].map((suffix) => bytes.source.sibling?.(suffix));
  // A journal that was committed is emptied, or its header is zeroed.
  if (journal && new Bytes(journal).matches(0, JOURNAL_MAGIC))
    problems.warn(
      0,
      `A hot journal (-journal) lies beside the database, so values here may be of a transaction that was never committed. ${RECOVER}`,
    );
  if (bytes.u8(WRITE_VERSION) !== USES_LOG) return;
  problems.warn(
    WRITE_VERSION,
    log && log.length > LOG_HEADER
      ? `A write-ahead log (-wal) of ${byteSize(log.length)} lies beside the database. Its changes, which may be all of the rows, are not shown. ${RECOVER}`
      : 'The database uses a write-ahead log. If a -wal file belongs to it, the newest changes are there and not here.',
  );
}

function* entries(bytes: Bytes, problems: Problems): Generator<Entry | Progress> {
  const pages = new Pages(bytes, problems);
  warnOfLogs(bytes, problems);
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
        columns: storedColumns(textOf(bytes, sql, encoding)),
      });
  }
  for (const table of tables) {
    let rows = 0;
    for (const row of pages.rows(table.root)) {
      if (rows++ % 256 === 0) yield progress(`Looking into ${table.name}`, pages.read, pages.count);
      for (const [column, value] of valuesOf(bytes, row).entries()) {
        if (value.length < SHORTEST_VALUE) continue;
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
