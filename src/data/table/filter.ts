import { progress, type Task } from '../../bytes/task';
import { childAt, countOf, isContainer, isNull } from '../children';
import { NO_ID, type Value } from '../value';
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
/** A list in a cell, its items, a list in those, and its items. */
const SEARCHED_LEVELS = 3;
/** The outcome for a list this long is kept, since many rows may share it. */
const WORTH_KEEPING = 16;

/** Text to find in any column, or comparisons such as `Total > 900 and Customer.City = Oslo`. */
export function* filterRows(table: Table, filter: string): Task<Int32Array> {
  const alternatives = alternativesIn(filter);
  const needsAll = (condition: string): boolean => !isComparison(condition) || !comparisonIn(table.columns, condition);
  if (alternatives.flat().some(needsAll)) yield* table.scan();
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

/** A column may mix kinds. But where no cell is of the literal's kind, "no rows" would pass for an answer. */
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

function containing(table: Table, words: string, columns = table.columns): RowTest {
  const needle = words.toLowerCase();
  const known = new Map<number, boolean>();
  function holds(value: Value | undefined, levels: number): boolean {
    if (!value || !isContainer(value)) return hasText(value, needle);
    // An object that an item refers to is another's data: its owner, for one, would make every neighbour match.
    if (levels === 0 || (value.kind === 'object' && levels === 1)) return false;
    const total = countOf(value) * (value.kind === 'map' ? 2 : 1);
    const key = total >= WORTH_KEEPING && value.id !== NO_ID ? value.id * SEARCHED_LEVELS + levels : NO_ID;
    let isFound = known.get(key);
    if (isFound !== undefined) return isFound;
    for (let i = 0; i < total && !isFound; i++) {
      const child = childAt(value, i);
      isFound = holds(child, levels - 1);
      if (value.kind === 'list' && isNull(child)) i += (value.nullsFrom?.(i) ?? 1) - 1;
    }
    if (key !== NO_ID) known.set(key, isFound === true);
    return isFound === true;
  }
  return (row) =>
    columns.some((column) => {
      const cell = table.cell(row, column);
      return cell?.kind === 'object' ? hasText(cell, needle) : holds(cell, SEARCHED_LEVELS);
    });
}

/** A cell is found by its value, and by what it shows. */
function hasText(cell: Value | undefined, needle: string): boolean {
  if (cellText(cell).toLowerCase().includes(needle)) return true;
  const showsMore = cell?.kind === 'scalar' && (cell.form === 'time' || cell.note !== undefined);
  return showsMore && shownScalar(cell).toLowerCase().includes(needle);
}
