import { progress, type Task } from '../../bytes/task';
import { childAt, countOf, isContainer, runLengthAt } from '../children';
import { type Container, NO_ID, type Value } from '../value';
import {
  alternativesIn,
  comparisonIn,
  isComparison,
  noSuchColumn,
  refuseComparisonInWords,
  unquoted,
} from './filter-syntax';
import { Literal } from './literal';
import { cellText, type Column, isRowPause, shownScalar, type Table } from './table';

type RowTest = (row: number) => boolean;

const OUTCOMES: Record<string, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<': (order) => order < 0,
  '>': (order) => order > 0,
  '<=': (order) => order <= 0,
  '>=': (order) => order >= 0,
  '!=': (order) => order !== 0,
};
/** How deep a search for text goes below a list in a cell: its items, a list in those, and that list's items. */
const SEARCHED_LEVELS = 3;
/** The outcome for a container with this many children is cached, since many rows may share it. */
const MIN_CACHED_CHILDREN = 16;

/** Text to find in any column, or comparisons such as `Total > 900 and Customer.City = Oslo`. */
export function* filterRows(table: Table, filter: string): Task<Int32Array> {
  const alternatives = alternativesIn(filter);
  const needsAllColumns = (condition: string): boolean =>
    !isComparison(condition) || !comparisonIn(table.columns, condition);
  if (alternatives.flat().some(needsAllColumns)) yield* table.scan();
  const tests: RowTest[][] = [];
  for (const conditions of alternatives) {
    const all: RowTest[] = [];
    for (const condition of conditions) all.push(yield* testFor(table, condition));
    tests.push(all);
  }
  const rows = new Int32Array(table.count);
  let kept = 0;
  for (let row = 0; row < table.count; row++) {
    if (tests.some((all) => all.every((test) => test(row)))) rows[kept++] = row;
    if (isRowPause(row)) yield progress('Filtering', row, table.count);
  }
  return kept < rows.length ? rows.slice(0, kept) : rows;
}

function* testFor(table: Table, condition: string): Task<RowTest> {
  if (!isComparison(condition)) {
    refuseComparisonInWords(table.columns, condition);
    return containing(table, unquoted(condition));
  }
  const found = comparisonIn(table.columns, condition);
  if (!found) throw noSuchColumn(table.columns, condition);
  const { column, operator } = found;
  if (operator === '~') return containing(table, unquoted(found.literal), [column]);
  const literal = new Literal(found.literal);
  const needsOrder = operator !== '=' && operator !== '!=';
  if (!needsOrder) yield* requireComparableCell(table, column, literal);
  return (row) => {
    const cell = table.cell(row, column);
    const order = literal.orderOf(cell);
    if (cell && order === undefined && needsOrder) throw literal.mismatchWith(cell, column.title);
    return OUTCOMES[operator](order ?? NaN);
  };
}

/** A column may mix kinds. But where no cell is of the literal's kind, an error says so: "no rows" would mislead. */
function* requireComparableCell(table: Table, column: Column, literal: Literal): Task<void> {
  let example: Value | undefined;
  for (let row = 0; row < table.count && !literal.isNull; row++) {
    const cell = table.cell(row, column);
    const order = literal.orderOf(cell);
    if (order === undefined) example ??= cell;
    else if (!Number.isNaN(order)) return;
    if (isRowPause(row)) yield progress('Filtering', row, table.count);
  }
  if (example) throw literal.mismatchWith(example, column.title);
}

function containing(table: Table, text: string, columns = table.columns): RowTest {
  const needle = text.toLowerCase();
  const cache = new Map<number, boolean>();

  function contains(value: Value | undefined, levels: number): boolean {
    if (!value || !isContainer(value)) return hasText(value, needle);
    // An object that an item refers to is not the row's own data. A shared owner, for example, would make all rows
    // match.
    if (levels === 0 || (value.kind === 'object' && levels === 1)) return false;
    const total = countOf(value) * (value.kind === 'map' ? 2 : 1);
    if (total < MIN_CACHED_CHILDREN || value.id === NO_ID) return anyChildContains(value, total, levels);
    const key = value.id * SEARCHED_LEVELS + levels;
    const isFound = cache.get(key) ?? anyChildContains(value, total, levels);
    cache.set(key, isFound);
    return isFound;
  }

  function anyChildContains(container: Container, total: number, levels: number): boolean {
    let position = 0;
    while (position < total) {
      const child = childAt(container, position);
      if (contains(child, levels - 1)) return true;
      position += runLengthAt(container, position, child);
    }
    return false;
  }

  return (row) =>
    columns.some((column) => {
      const cell = table.cell(row, column);
      return cell?.kind === 'object' ? hasText(cell, needle) : contains(cell, SEARCHED_LEVELS);
    });
}

/** A cell is found by its value, and by what it shows. */
function hasText(cell: Value | undefined, needle: string): boolean {
  if (cellText(cell).toLowerCase().includes(needle)) return true;
  const showsMore = cell?.kind === 'scalar' && (cell.form === 'time' || cell.note !== undefined);
  return showsMore && shownScalar(cell).toLowerCase().includes(needle);
}
