import { count, quote } from '../../bytes/format';
import type { Column } from './table';

/** The filter cannot be read, or names no column. */
export class FilterError extends Error {}

export interface Comparison {
  column: Column;
  operator: string;
  /** With any quotes. */
  literal: string;
}

const OPERATOR = /<=|>=|!=|<>|==|[=<>~]/;
const SYNONYMS: Record<string, string> = { '==': '=', '<>': '!=' };
/** An apostrophe opens a quotation only after an operator. */
const QUOTED = /"[^"]*"|(?<=[=<>~]\s*)'[^']*'(?!\w)/g;
const OPERATOR_IN_WORDS = /^\s+(is|not|in|like|between|contains|equals|starts|ends)\s/i;
const SYNTAX_HINT = 'Compare with = != < <= > >= or ~ (contains), and join with "and" or "or".';
const TEXT_HINT = 'To find this as text, put it in quotes.';
const MAX_LISTED_COLUMNS = 12;
const MAX_LENGTH = 1000;
/** How much of what was typed a message repeats. */
export const MAX_QUOTED_LENGTH = 40;

/** The alternatives, each with the conditions that must all hold. With no comparison, "salt and pepper" is one text. */
export function alternativesIn(filter: string): string[][] {
  if (filter.length > MAX_LENGTH) throw new FilterError(`A filter can have at most ${count(MAX_LENGTH)} characters.`);
  if (!isComparison(filter)) return [filter.trim() ? [filter.trim()] : []];
  return splitAt(filter, / or |\|\|/gi).map((alternative) => splitAt(alternative, / and |&&/gi));
}

function splitAt(text: string, separator: RegExp): string[] {
  // Quotations are masked, so that a separator inside one does not count.
  const masked = text.replace(QUOTED, (quoted) => '_'.repeat(quoted.length));
  const parts: string[] = [];
  let start = 0;
  for (const match of masked.matchAll(separator)) {
    parts.push(text.slice(start, match.index).trim());
    start = match.index + match[0].length;
  }
  parts.push(text.slice(start).trim());
  if (parts.includes('')) throw new FilterError(`A condition is missing. ${SYNTAX_HINT}`);
  return parts;
}

export function isComparison(condition: string): boolean {
  return OPERATOR.test(condition.replace(QUOTED, ''));
}

export function unquoted(text: string): string {
  return /^(["'])(.*)\1$/.exec(text)?.[2] ?? text;
}

/**
 * The columns whose title the condition starts with, and the rest of it. A title may hold an operator's character
 * itself.
 */
function* columnsAtStartOf(columns: readonly Column[], condition: string): Generator<{ column: Column; rest: string }> {
  // Titles in the same case come first, and then those in any case.
  for (const fold of [(text: string): string => text, (text: string): string => text.toLowerCase()]) {
    for (const column of columns) {
      // A dictionary's key may also be written as in a path: Stats["gold"].
      const asKey = column.title.replace(/\.([^.]*)$/, (_, name: string) => `[${quote(name)}]`);
      for (const title of [column.title, asKey])
        if (fold(condition).startsWith(fold(title))) yield { column, rest: condition.slice(title.length) };
    }
  }
}

/** Absent where it starts with none of the columns. */
export function comparisonIn(columns: readonly Column[], condition: string): Comparison | undefined {
  for (const { column, rest } of columnsAtStartOf(columns, condition)) {
    const operator = OPERATOR.exec(rest.trimStart());
    if (operator?.index !== 0) continue;
    const literal = rest.trimStart().slice(operator[0].length).trim();
    if (!literal) throw new FilterError(`A value must follow ${column.title} ${operator[0]}.`);
    if (unquoted(literal) === literal && OPERATOR.test(literal))
      throw new FilterError(`${quote(literal, MAX_QUOTED_LENGTH)} is not one value. ${SYNTAX_HINT} ${TEXT_HINT}`);
    return { column, operator: SYNONYMS[operator[0]] ?? operator[0], literal };
  }
  return undefined;
}

export function noSuchColumn(columns: readonly Column[], condition: string): FilterError {
  const name = condition.split(OPERATOR)[0].trim();
  const isLike = ({ title }: Column): boolean => title.toLowerCase().includes(name.toLowerCase());
  const alike = columns.filter(isLike).sort((a, b) => a.title.length - b.title.length);
  const others = columns.filter((column) => !isLike(column));
  const titles = [...alike, ...others].slice(0, MAX_LISTED_COLUMNS).map(({ title }) => title);
  const more = columns.length > MAX_LISTED_COLUMNS ? ' and more' : '';
  return new FilterError(
    `No column is called ${quote(name, MAX_QUOTED_LENGTH)}. There are ${titles.join(', ')}${more}. ${TEXT_HINT}`,
  );
}

/** Searched for as text, "Note is null" would find no rows, which the user would take for the answer. */
export function refuseComparisonInWords(columns: readonly Column[], condition: string): void {
  for (const { rest } of columnsAtStartOf(columns, condition))
    if (OPERATOR_IN_WORDS.test(rest)) throw new FilterError(`${SYNTAX_HINT} ${TEXT_HINT}`);
}
