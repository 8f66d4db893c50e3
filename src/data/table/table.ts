import { progress, type Task } from '../../bytes/task';
import { childAt, isContainer, isNull, runLengthAt } from '../children';
import { distinctNames, list, map, valueBase } from '../make';
import { preview, withNote } from '../previews';
import { readText, scalarText } from '../text';
import type { Container, Dimensions, ListValue, MapValue, ScalarValue, Value } from '../value';
import { Branch } from './columns';

/** A loop over rows pauses once in 1,024. */
const ROW_PAUSE_MASK = 0x3ff;

export type Tabular = ListValue | MapValue;

export interface Column {
  title: string;
  isKey: boolean;
  /** The members from the row's key or value down to the cell. */
  steps: Branch[];
  branch: Branch;
}

/** One step from a table down to a cell. */
export interface Descent {
  container: Container;
  position: number;
}

interface Row {
  row: number;
  key?: Value;
  value: Value;
}

export function isTabular(value: Value): value is Tabular {
  return value.kind === 'list' || value.kind === 'map';
}

/** A list or a map as rows, with a column for each member that any row has. */
export class Table {
  readonly count: number;
  /** The columns of the rows that have been scanned so far. */
  columns: Column[] = [];
  private readonly keys = new Branch('Key');
  private readonly values = new Branch('');
  /** For a rectangular array: the items in one row, and their shape. */
  private readonly grid?: { width: number; dimensions: Dimensions };
  private scanned = 0;
  private lastRow?: Row;

  constructor(readonly source: Tabular) {
    const dimensions = source.kind === 'list' ? source.dimensions : undefined;
    const { lengths = [], lowerBounds } = dimensions ?? {};
    const width = lengths.slice(1).reduce((product, length) => product * length, 1);
    if (lengths.length > 1 && width > 0)
      this.grid = { width, dimensions: { lengths: lengths.slice(1), lowerBounds: lowerBounds?.slice(1) } };
    this.count = Math.ceil(source.count / (this.grid?.width ?? 1));
    if (source.kind === 'list') source.columns?.forEach((name) => this.values.child(name));
  }

  get isScanned(): boolean {
    return this.scanned >= this.count;
  }

  /** Learns the columns of the first `rows` rows. A scan that was dropped goes on where it stopped. */
  *scan(rows = Infinity): Task<void> {
    const { source } = this;
    const types: string[] = [];
    for (let steps = 0; this.scanned < Math.min(rows, this.count); steps++) {
      const { key, value } = this.row(this.scanned);
      if (key) this.keys.learn(key, types);
      this.values.learn(value, types);
      this.scanned += runLengthAt(source, this.scanned, value);
      if (isRowPause(steps)) yield progress('Looking for columns', this.scanned, this.count);
    }
    const branches = [...(source.kind === 'map' ? this.keys.columns() : []), ...this.values.columns()];
    const columns = branches.map((branch) => {
      const steps = branch.lineage();
      const top = steps[0]?.parent ?? branch;
      return { title: titleOf([top, ...steps]), isKey: top === this.keys, steps, branch };
    });
    this.columns = distinctNames(columns.map(({ title }) => title)).map((title, i) => ({ ...columns[i], title }));
  }

  /** What a row's header says: its index in the list, or its entry's number. */
  label(row: number): string {
    const lowerBound = this.source.kind === 'list' ? this.source.dimensions?.lowerBounds?.[0] : undefined;
    return String(row + (lowerBound ?? 0));
  }

  /** The row of the child at this position in the source. */
  rowOf(position: number): number {
    return Math.floor(position / (this.source.kind === 'map' ? 2 : (this.grid?.width ?? 1)));
  }

  /** The position in the source of a row's value, or of its first item. */
  positionOf(row: number): number {
    return this.source.kind === 'map' ? 2 * row + 1 : row * (this.grid?.width ?? 1);
  }

  valueOfRow(row: number): Value {
    return this.row(row).value;
  }

  /** The source with only these rows. It has no id, since it is not the value that others refer to. */
  withRows(rows: Int32Array): Tabular {
    const { source } = this;
    const base = valueBase(source, source.type);
    return source.kind === 'map'
      ? map(base, rows.length, (i) => source.at(rows[i]))
      : list(base, rows.length, (i) => this.valueOfRow(rows[i]));
  }

  /** Absent where the row has no such member. `trace` receives the way to the cell. */
  cell(row: number, { isKey, steps, branch }: Column, trace?: Descent[]): Value | undefined {
    const { key, value: whole } = this.row(row);
    let value = isKey && key ? key : whole;
    trace?.push({ container: this.source, position: isKey && key ? 2 * row : this.positionOf(row) });
    for (const step of steps) {
      if (!isContainer(value) || !step.parent?.opens(value)) return undefined;
      const position = step.positionIn(value);
      if (position < 0) return undefined;
      // A row of a rectangular array is no value of the data: its items are children of the array itself.
      if (trace && this.grid && step === steps[0]) trace[0].position += position;
      else trace?.push({ container: value, position });
      value = childAt(value, position);
    }
    return branch.opens(value) ? undefined : value;
  }

  private row(row: number): Row {
    if (this.lastRow?.row !== row) this.lastRow = this.readRow(row);
    return this.lastRow;
  }

  private readRow(row: number): Row {
    const { source, grid } = this;
    if (source.kind === 'map') {
      const { key, value } = source.at(row);
      return { row, key, value };
    }
    if (!grid) return { row, key: undefined, value: source.at(row) };
    const first = row * grid.width;
    const items = list(valueBase(source.at(first)), Math.min(grid.width, source.count - first), (i) =>
      source.at(first + i),
    );
    return { row, key: undefined, value: { ...items, dimensions: grid.dimensions } };
  }
}

/** Such as `Customer.City` or `Value[2]`. */
function titleOf(branches: Branch[]): string {
  let title = '';
  for (const { name } of branches) {
    if (title !== '' && !name.startsWith('[')) title += '.';
    title += name;
  }
  return title || 'Value';
}

/** A row takes far longer than the items that `isPause` is for. */
export function isRowPause(row: number): boolean {
  return (row & ROW_PAUSE_MASK) === ROW_PAUSE_MASK;
}

export function isEmpty(cell: Value | undefined): boolean {
  return !cell || isNull(cell);
}

/** A cell as one line of plain text. */
export function cellText(value: Value | undefined, maxBytes = Infinity): string {
  if (!value || isNull(value)) return '';
  if (value.kind === 'text') return readText(value, maxBytes).text;
  return value.kind === 'scalar' ? scalarText(value.value) : preview(value);
}

/**
 * A scalar as its cell shows it. A time has a space in place of ISO 8601's T, and no trailing zeros in its fraction.
 */
export function shownScalar(cell: ScalarValue): string {
  if (cell.form !== 'time') return preview(cell);
  const time = String(cell.value)
    .replace('T', ' ')
    .replace(/(\.\d*?)0*(?!\d)/, (_, kept: string) => (kept === '.' ? '' : kept));
  return withNote(time, cell.note);
}
