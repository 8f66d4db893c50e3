import { quote } from '../../bytes/format';
import { progress, type Task } from '../../bytes/task';
import { childAt, countOf, isContainer, isNull } from '../children';
import { NO_ID, type Value } from '../value';
import {
  alternativesIn,
  isComparison,
  comparisonIn,
  refuseComparisonInWords,
  unquoted,
  noSuchColumn,
  FilterError,
} from './filter-syntax';
import { compareRounded, compareText, isSized, magnitudeOf, mayBeRounded } from './order';
import { cellText, isEmpty, isRowPause, type Table } from './table';

type RowTest = (row: number) => boolean;

const OUTCOMES: Record<string, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<': (order) => order < 0,
  '>': (order) => order > 0,
  '<=': (order) => order <= 0,
  '>=': (order) => order >= 0,
  '!=': (order) => order !== 0,
};
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/;
const TIME = /^\d{4}(-\d\d(-\d\d([t ][\d:.]+(z|[-+]\d\d:\d\d)?)?)?)?$/;
const DURATION = /^(-?)(?:(\d+)\.)?(\d+):(\d+)(?::(\d+(?:\.\d+)?))?$/;
const TICKS_PER_SECOND = 1e7;
/** A list in a cell, its items, a list in those, and its items. */
const SEARCHED_LEVELS = 3;
/** The outcome for a list this long is kept, since many rows may share it. */
const WORTH_KEEPING = 16;

/** Text to find in any column, or comparisons such as `Total > 900 and Customer.City = Oslo`. */
export function* filterRows(table: Table, filter: string): Task<Int32Array> {
  const alternatives = alternativesIn(filter);
  const needsAll = (condition: string): boolean => !isComparison(condition) || !comparisonIn(table.columns, condition);
  if (alternatives.flat().some(needsAll)) yield* table.scan();
  const tests = alternatives.map((conditions) => conditions.map((condition) => testFor(table, condition)));
  const rows = new Int32Array(table.count);
  let kept = 0;
  for (let row = 0; row < table.count; row++) {
    if (tests.some((all) => all.every((test) => test(row)))) rows[kept++] = row;
    if (isRowPause(row)) yield progress('Filtering', row, table.count);
  }
  return kept < rows.length ? rows.slice(0, kept) : rows;
}

function testFor(table: Table, condition: string): RowTest {
  if (!isComparison(condition)) {
    refuseComparisonInWords(table.columns, condition);
    return containing(table, unquoted(condition));
  }
  const found = comparisonIn(table.columns, condition);
  if (!found) throw noSuchColumn(table.columns, condition);
  const { column, operator, literal } = found;
  if (operator === '~') return containing(table, unquoted(literal), [column]);
  const order = orderAgainst(literal, column.title, operator !== '=' && operator !== '!=');
  return (row) => OUTCOMES[operator](order(table.cell(row, column)));
}

function containing(table: Table, words: string, columns = table.columns): RowTest {
  const needle = words.toLowerCase();
  const known = new Map<number, boolean>();
  function holds(value: Value | undefined, levels: number): boolean {
    if (!value || !isContainer(value)) return cellText(value).toLowerCase().includes(needle);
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
      return cell?.kind === 'object' ? cellText(cell).toLowerCase().includes(needle) : holds(cell, SEARCHED_LEVELS);
    });
}

/** How a cell stands to a literal: below 0, 0, above 0, or NaN where the two have no order. */
function orderAgainst(literal: string, title: string, needsOrder: boolean): (cell: Value | undefined) => number {
  const words = unquoted(literal).toLowerCase();
  if (literal.toLowerCase() === 'null') return (cell) => (isEmpty(cell) ? 0 : NaN);
  const number = NUMBER.test(words) ? Number(words) : NaN;
  const time = TIME.test(words) ? words.replace(' ', 't') : undefined;
  const [, minus, days = 0, hours, minutes, seconds = 0] = DURATION.exec(words) ?? [];
  const ticks =
    Math.round(
      ((Number(days) * 24 + Number(hours)) * 3600 + Number(minutes) * 60 + Number(seconds)) * TICKS_PER_SECOND,
    ) * (minus ? -1 : 1);
  const unlike = (kind: string): number => {
    if (needsOrder) throw new FilterError(`${title} holds ${kind}, and ${quote(unquoted(literal), 40)} is not one.`);
    return NaN;
  };
  return (cell) => {
    if (!cell || isNull(cell) || cell.kind === 'missing') return NaN;
    if (isSized(cell) && Number.isNaN(number))
      throw new FilterError(
        `${title} holds lists, which compare by their count. To look inside, write ${title} ~ ${literal}.`,
      );
    if (isSized(cell)) return magnitudeOf(cell) - number;
    if (cell.kind !== 'scalar') return compareText(cellText(cell).toLowerCase(), words);
    switch (cell.form) {
      case 'integer':
      case 'float':
      case 'digits':
        if (Number.isNaN(number)) return cellText(cell).toLowerCase() === words ? 0 : unlike('numbers, such as 12.5');
        return (
          Number(cell.value) - number ||
          (mayBeRounded(cell) ? compareRounded(cell.value, words) : Number(cell.value) - number)
        );
      case 'time':
        // As far as the literal goes, so that = 2024-03 is the whole of March.
        return time
          ? compareText(String(cell.value).slice(0, time.length).toLowerCase(), time)
          : unlike('times, such as 2024-03-02 10:15');
      case 'duration':
        return Number.isNaN(ticks) ? unlike('durations, such as 1:30:00') : (cell.ticks ?? NaN) - ticks;
      default:
        return compareText(cellText(cell).toLowerCase(), words);
    }
  };
}
