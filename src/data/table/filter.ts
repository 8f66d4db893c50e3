import { count, quote } from '../../bytes/format';
import { progress, type Task } from '../../bytes/task';
import { isNull } from '../children';
import type { Value } from '../value';
import { compareRounded, compareText, mayBeRounded } from './order';
import { cellText, type Column, isEmpty, isRowPause, type Table } from './table';

/** The filter cannot be read, or names no column. */
export class FilterError extends Error {}

type RowTest = (row: number) => boolean;

const OPERATOR = /<=|>=|!=|<>|==|[=<>~]/;
const OUTCOMES: Record<string, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<': (order) => order < 0,
  '>': (order) => order > 0,
  '<=': (order) => order <= 0,
  '>=': (order) => order >= 0,
  '!=': (order) => order !== 0,
};
const SYNONYMS: Record<string, string> = { '==': '=', '<>': '!=' };
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/;
const TIME = /^\d{4}(-\d\d(-\d\d([t ][\d:.]+(z|[-+]\d\d:\d\d)?)?)?)?$/;
const DURATION = /^(-?)(?:(\d+)\.)?(\d+):(\d+)(?::(\d+(?:\.\d+)?))?$/;
const TICKS_PER_SECOND = 1e7;
const LISTED = 12;
const MAX_LENGTH = 1000;

/** Text to find in any column, or comparisons such as `Total > 900 and Customer.City = Oslo`. */
export function* filterRows(table: Table, filter: string): Task<Int32Array> {
  if (filter.length > MAX_LENGTH) throw new FilterError(`A filter can have at most ${count(MAX_LENGTH)} characters.`);
  const conditions = conditionsIn(filter.trim());
  const needsAll = (condition: string): boolean => !isComparison(condition) || !columnIn(table, condition);
  if (conditions.some(needsAll)) yield* table.scan();
  const tests = conditions.map((condition) =>
    isComparison(condition) ? comparison(table, condition) : containing(table, unquoted(condition)),
  );
  const rows = new Int32Array(table.count);
  let kept = 0;
  for (let row = 0; row < table.count; row++) {
    if (tests.every((test) => test(row))) rows[kept++] = row;
    if (tests.length > 0 && isRowPause(row)) yield progress('Filtering', row, table.count);
  }
  return kept < rows.length ? rows.slice(0, kept) : rows;
}

/** "and" joins conditions only where one of them is a comparison: "salt and pepper" is a text. */
function conditionsIn(filter: string): string[] {
  const masked = filter.replace(/"[^"]*"/g, (quoted) => '_'.repeat(quoted.length));
  if (!OPERATOR.test(masked)) return filter ? [filter] : [];
  const joints = [...masked.matchAll(/ and |&&/gi)];
  const ends = [...joints.map(({ index }) => index), filter.length];
  return [0, ...joints.map((joint) => joint.index + joint[0].length)].map((start, i) =>
    filter.slice(start, ends[i]).trim(),
  );
}

function isComparison(condition: string): boolean {
  return OPERATOR.test(condition.replace(/"[^"]*"/g, ''));
}

function unquoted(words: string): string {
  return /^"(.*)"$/.exec(words)?.[1] ?? words;
}

/** The column whose title the condition starts with, and the rest. A title may hold an operator's character itself. */
function columnIn(table: Table, condition: string): { column: Column; operator: string; literal: string } | undefined {
  for (const fold of [(words: string): string => words, (words: string): string => words.toLowerCase()]) {
    for (const column of table.columns) {
      const rest = fold(condition).startsWith(fold(column.title))
        ? condition.slice(column.title.length).trimStart()
        : '';
      const operator = OPERATOR.exec(rest);
      if (operator?.index === 0)
        return {
          column,
          operator: SYNONYMS[operator[0]] ?? operator[0],
          literal: rest.slice(operator[0].length).trim(),
        };
    }
  }
  return undefined;
}

function containing(table: Table, words: string, columns = table.columns): RowTest {
  const needle = words.toLowerCase();
  return (row) => columns.some((column) => cellText(table.cell(row, column)).toLowerCase().includes(needle));
}

function comparison(table: Table, condition: string): RowTest {
  const found = columnIn(table, condition);
  if (!found) {
    const titles = table.columns
      .slice(0, LISTED)
      .map(({ title }) => title)
      .join(', ');
    const name = quote(condition.split(OPERATOR)[0].trim(), 40);
    throw new FilterError(
      `No column is called ${name}. There are ${titles}${table.columns.length > LISTED ? ' and more' : ''}. To find this as text, put it in quotes.`,
    );
  }
  const { column, operator, literal } = found;
  if (!literal) throw new FilterError(`A value must follow ${column.title} ${operator}.`);
  if (operator === '~') return containing(table, unquoted(literal), [column]);
  const order = orderAgainst(literal, column.title, operator !== '=' && operator !== '!=');
  return (row) => OUTCOMES[operator](order(table.cell(row, column)));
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
    if (!cell || isNull(cell)) return NaN;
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
