import { encodeUtf8 } from '../bytes/encodings';
import { Refusal } from '../bytes/errors';
import { count, quote, shorten, visible } from '../bytes/format';
import { covers, type Place } from '../bytes/span';
import { PREVIEW_BYTES } from '../bytes/stored-text';
import type { Task } from '../bytes/task';
import { Write } from '../bytes/text-sink';
import { childAt, containerIn, countOf, lackingNote } from '../data/children';
import type { Locator } from '../data/locate';
import { PathError, resolveIfThere, resolvePath } from '../data/path';
import { preview } from '../data/previews';
import { ROOT, stepTo } from '../data/steps';
import { writeCsv } from '../data/table/csv';
import { type Figures, figuresOf } from '../data/table/figures';
import { filterRows } from '../data/table/filter';
import { FilterError } from '../data/table/filter-syntax';
import { sortRows } from '../data/table/sort';
import { cellText, type Column, type Descent, isTabular, shownScalar, Table } from '../data/table/table';
import { type Container, type Data, NO_ID, type Value } from '../data/value';
import { sliceOfValue } from '../decode/slices';
import type { Cell, CellCursor, CellRange, CellTarget, TableInfo, TableRequest, TableRow } from './types';

/** The columns of this many rows are shown at once, while the other rows are scanned. */
const FIRST_ROWS = 500;
/** Sorting takes about 50 bytes a row, and more for text. */
const MAX_ARRANGED_ROWS = 50_000_000;
const MAX_CACHED_TABLES = 4;
const MAX_CELL_CHARACTERS = 200;
const MAX_QUOTED_TITLE = 40;
/** A column's first width comes from this many rows, spread evenly over the table. */
const MEASURED_ROWS = 40;

interface Arranged {
  table: Table;
  /** The rows that pass the filter, in their stored order. Absent where there is no filter. */
  kept?: Int32Array;
  /** The same rows in the order in which they are shown. Absent where there is neither a filter nor a sort. */
  shown?: Int32Array;
}

/** A cell by its row's stored position. With no column, the whole row. */
interface StoredCell {
  row: number;
  column?: Column;
}

/** A cell's value, and what its path adds to the table's. */
interface TracedCell {
  value: Value;
  steps: string;
}

/** The tables of one file, as the Table view asks for them. The last few stay sorted and filtered. */
export class Tables {
  private readonly recent = new Map<string, Arranged>();

  constructor(
    private readonly data: Data,
    private readonly locator: Locator,
  ) {}

  /** With `scansAll`, it first searches every row for further columns. */
  *describe(request: TableRequest, scansAll: boolean): Task<TableInfo> {
    const { table, shown } = yield* this.arranged(request);
    if (scansAll) yield* table.scan();
    const sampleSize = Math.min(MEASURED_ROWS, table.count);
    const sample = Array.from({ length: sampleSize }, (_, i) => Math.floor((i * table.count) / sampleSize));
    const byRow = sample.map((row) => table.columns.map((column) => cellOf(table.cell(row, column))));
    const columns = table.columns.map(({ title }, i) => {
      const cells = byRow.flatMap((cells) => cells[i] ?? []).filter(({ kind }) => kind !== 'null');
      return {
        title,
        isNumeric: cells.length > 0 && cells.every(({ kind }) => kind === 'number'),
        characters: Math.max(0, ...cells.map(({ text }) => text.length)),
      };
    });
    const { source, count: total, isScanned } = table;
    const first = total > 0 ? table.valueOfRow(0) : undefined;
    const note = source.lacking > 0 ? lackingNote(source.lacking) : source.note;
    return {
      total,
      shown: shown?.length ?? total,
      rowType: visible(first?.kind === 'object' ? first.type.simpleName : ''),
      columns,
      isScanned,
      note,
    };
  }

  *rows(request: TableRequest, from: number, to: number, titles: string[]): Task<TableRow[]> {
    const { table, shown } = yield* this.arranged(request);
    const columns = titles.map((title) => table.columns.find((column) => column.title === title));
    return Array.from({ length: Math.max(0, Math.min(to, shown?.length ?? table.count) - from) }, (_, i) => {
      const row = shown?.[from + i] ?? from + i;
      return { label: table.label(row), cells: columns.map((column) => column && cellOf(table.cell(row, column))) };
    });
  }

  /** The cell in a row as it is shown, or with no column the row itself. */
  *target(request: TableRequest, position: number, title?: string): Task<CellTarget> {
    const { table, shown } = yield* this.arranged(request);
    const row = shown?.[position] ?? position;
    if (!(row < table.count)) throw new Error('That row is no longer in the table.');
    const wholeRow = { steps: stepsToRow(table, row), value: table.valueOfRow(row) };
    const column = table.columns.find((one) => one.title === title);
    const { steps, value } = (column && tracedCell(table, row, column)) ?? wholeRow;
    const { layer, offset, length } = value;
    const path = request.path + steps;
    const rowPath = request.path + wholeRow.steps;
    return { place: { layer, offset, length }, path, rowPath, content: sliceOfValue(value, path) };
  }

  *figures(request: TableRequest, title: string): Task<Figures> {
    const { table, kept } = yield* this.arranged(request);
    return yield* figuresOf(table, kept, yield* columnCalled(table, title));
  }

  /** Where a row, by its stored position, is shown; -1 if it is filtered out. */
  *positionOf(request: TableRequest, row: number): Task<number> {
    const { shown } = yield* this.arranged(request);
    return shown?.indexOf(row) ?? row;
  }

  /** The shown cell that a byte or a path belongs to. */
  *cellAt(request: TableRequest, target: Place | string): Task<CellCursor | null> {
    const { table } = yield* this.arranged(request);
    const found =
      typeof target === 'string'
        ? yield* cellOfPath(table, request.path, target)
        : yield* this.cellOfByte(table, target);
    const position = found ? yield* this.positionOf(request, found.row) : -1;
    return position < 0 ? null : { position, title: found?.column?.title };
  }

  /** What is shown, as CSV; or a range of it, as text for the clipboard. */
  *write(request: TableRequest, range: CellRange | undefined, write: Write): Task<void> {
    const { table, shown } = yield* this.arranged(request);
    if (!range) {
      yield* writeCsv(this.data, table, { path: request.path, rows: shown }, write);
      return;
    }
    const rows =
      shown?.subarray(range.from, range.to) ??
      Int32Array.from({ length: range.to - range.from }, (_, i) => range.from + i);
    const columns = table.columns.filter(({ title }) => range.titles.includes(title));
    const only = rows.length === 1 && columns.length === 1 ? table.cell(rows[0], columns[0]) : undefined;
    if (only?.kind === 'text' || only?.kind === 'scalar') return write(encodeUtf8(cellText(only)));
    yield* writeCsv(
      this.data,
      table,
      { path: request.path, rows, columns, separator: '\t', hasHeader: rows.length > 1 && columns.length > 1 },
      write,
    );
  }

  private *cellOfByte(table: Table, { layer, offset }: Place): Task<StoredCell | undefined> {
    let row = -1;
    let value = this.data.root;
    for (const step of (yield* this.locator.positionsTo(layer, offset)) ?? []) {
      const container = containerIn(value);
      if (!container) break;
      if (isSameValue(container, table.source)) row = table.rowOf(step);
      value = childAt(container, step);
    }
    if (row < 0) return undefined;
    const holdsByte = (cell?: Value): boolean => cell !== undefined && covers(cell, offset);
    return { row, column: table.columns.find((column) => holdsByte(table.cell(row, column))) };
  }

  private *arranged(request: TableRequest): Task<Arranged> {
    const { path, filter, sort } = request;
    const key = JSON.stringify([path, filter.trim(), sort?.title, sort?.isDescending]);
    const arranged = this.recent.get(key) ?? (yield* this.arrange(request));
    // A least-recently-used cache: a Map keeps its keys in the order in which they were set.
    this.recent.delete(key);
    this.recent.set(key, arranged);
    for (const old of this.recent.keys()) if (this.recent.size > MAX_CACHED_TABLES) this.recent.delete(old);
    return arranged;
  }

  /** A sorted table is made from the cached unsorted one, and a filtered table from the cached unfiltered one. */
  private *arrange({ path, filter, sort }: TableRequest): Task<Arranged> {
    if (!sort && !filter.trim()) {
      const source = yield* resolvePath(this.data.root, path);
      if (!isTabular(source)) throw new PathError(`${path} is no list, dictionary or table.`);
      const table = new Table(source);
      yield* table.scan(FIRST_ROWS);
      return { table };
    }
    const { table, kept } = yield* this.arranged({ path, filter: sort ? filter : '' });
    if (table.count > MAX_ARRANGED_ROWS)
      throw new Refusal(`A table of more than ${count(MAX_ARRANGED_ROWS)} rows is not sorted or filtered.`);
    const rows = kept ?? (yield* filterRows(table, sort ? '' : filter));
    if (!sort) return { table, kept: rows, shown: rows };
    return {
      table,
      kept,
      shown: yield* sortRows(table, rows, yield* columnCalled(table, sort.title), sort.isDescending),
    };
  }
}

function* cellOfPath(table: Table, tablePath: string, path: string): Task<StoredCell | undefined> {
  if (!leadsInto(path, tablePath)) return undefined;
  const steps = path.slice(tablePath.length);
  const resolved = yield* resolveIfThere(table.source, ROOT + steps);
  const position = resolved?.positions.at(0);
  if (position === undefined) return undefined;
  const row = table.rowOf(position);
  const holdsPath = (cell?: TracedCell): boolean => cell !== undefined && leadsInto(steps, cell.steps);
  return { row, column: table.columns.find((column) => holdsPath(tracedCell(table, row, column))) };
}

/** Whether a path is `start`, or goes on from there. */
function leadsInto(path: string, start: string): boolean {
  return path.startsWith(start) && /^($|[.[])/.test(path.slice(start.length));
}

function tracedCell(table: Table, row: number, column: Column): TracedCell | undefined {
  const trace: Descent[] = [];
  const value = table.cell(row, column, trace);
  return value && { value, steps: trace.map(({ container, position }) => stepTo(container, position)).join('') };
}

function stepsToRow(table: Table, row: number): string {
  return stepTo(table.source, table.positionOf(row));
}

function* columnCalled(table: Table, title: string): Task<Column> {
  const find = (): Column | undefined => table.columns.find((column) => column.title === title);
  if (!find()) yield* table.scan();
  const column = find();
  if (!column) throw new FilterError(`No column is called ${quote(title, MAX_QUOTED_TITLE)}.`);
  return column;
}

function cellOf(value?: Value): Cell | undefined {
  if (!value) return undefined;
  if (value.kind === 'text')
    return { kind: 'text', text: visible(shorten(cellText(value, PREVIEW_BYTES), MAX_CELL_CHARACTERS)) };
  if (value.kind !== 'scalar') return { kind: 'nested', text: shorten(preview(value), MAX_CELL_CHARACTERS) };
  const { form } = value;
  const text = shownScalar(value);
  if (form === 'null') return { kind: 'null', text };
  const isNumber = form === 'integer' || form === 'float' || form === 'digits';
  return { kind: isNumber ? 'number' : 'text', text };
}

/** Values are made afresh on each access, so they cannot be compared by identity. */
function isSameValue(a: Container, b: Container): boolean {
  return (
    a.id === b.id &&
    a.kind === b.kind &&
    a.offset === b.offset &&
    countOf(a) === countOf(b) &&
    (a.id !== NO_ID || a.type === b.type)
  );
}
