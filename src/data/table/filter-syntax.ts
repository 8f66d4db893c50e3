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
const IN_WORDS = /^\s+(is|not|in|like|between|contains|equals|starts|ends)\s/i;
const HOW = 'Compare with = != < <= > >= or ~ (contains), and join with "and" or "or".';
const AS_TEXT = 'To find this as text, put it in quotes.';
const LISTED = 12;
const MAX_LENGTH = 1000;

/** The alternatives, each with the conditions that must all hold. With no comparison, "salt and pepper" is one text. */
export function alternativesIn(filter: string): string[][] {
  if (filter.length > MAX_LENGTH) throw new FilterError(`A filter can have at most ${count(MAX_LENGTH)} characters.`);
  if (!isComparison(filter)) return [filter.trim() ? [filter.trim()] : []];
  return splitAt(filter, / or |\|\|/gi).map((alternative) => splitAt(alternative, / and |&&/gi));
}

function splitAt(text: string, joint: RegExp): string[] {
  const joints = [...text.replace(QUOTED, (quoted) => '_'.repeat(quoted.length)).matchAll(joint)];
  const ends = [...joints.map(({ index }) => index), text.length];
  const parts = [0, ...joints.map((one) => one.index + one[0].length)].map((start, i) =>
    text.slice(start, ends[i]).trim(),
  );
  if (parts.includes('')) throw new FilterError(`A condition is missing. ${HOW}`);
  return parts;
}

export function isComparison(condition: string): boolean {
  return OPERATOR.test(condition.replace(QUOTED, ''));
}

export function unquoted(words: string): string {
  return /^(["'])(.*)\1$/.exec(words)?.[2] ?? words;
}

/** The columns whose title the condition starts with, and the rest of it. A title may hold an operator's character itself. */
function* readingsOf(columns: readonly Column[], condition: string): Generator<{ column: Column; rest: string }> {
  for (const fold of [(words: string): string => words, (words: string): string => words.toLowerCase()]) {
    for (const column of columns) {
      // As a path spells a dictionary's key: Stats["gold"].
      const asKey = column.title.replace(/\.([^.]*)$/, (_, name: string) => `[${quote(name)}]`);
      for (const title of [column.title, asKey])
        if (fold(condition).startsWith(fold(title))) yield { column, rest: condition.slice(title.length) };
    }
  }
}

/** Absent where it starts with none of the columns. */
export function comparisonIn(columns: readonly Column[], condition: string): Comparison | undefined {
  for (const { column, rest } of readingsOf(columns, condition)) {
    const operator = OPERATOR.exec(rest.trimStart());
    if (operator?.index !== 0) continue;
    const literal = rest.trimStart().slice(operator[0].length).trim();
    if (!literal) throw new FilterError(`A value must follow ${column.title} ${operator[0]}.`);
    if (unquoted(literal) === literal && OPERATOR.test(literal))
      throw new FilterError(`${quote(literal, 40)} is not one value. ${HOW} ${AS_TEXT}`);
    return { column, operator: SYNONYMS[operator[0]] ?? operator[0], literal };
  }
  return undefined;
}

export function noSuchColumn(columns: readonly Column[], condition: string): FilterError {
  const name = condition.split(OPERATOR)[0].trim();
  const isLike = ({ title }: Column): boolean => title.toLowerCase().includes(name.toLowerCase());
  const alike = columns.filter(isLike).sort((a, b) => a.title.length - b.title.length);
  const titles = [...alike, ...columns.filter((column) => !isLike(column))].slice(0, LISTED).map(({ title }) => title);
  return new FilterError(
    `No column is called ${quote(name, 40)}. There are ${titles.join(', ')}${columns.length > LISTED ? ' and more' : ''}. ${AS_TEXT}`,
  );
}

/** "Note is null" would find nothing as text, and so look like an answer. */
export function refuseComparisonInWords(columns: readonly Column[], condition: string): void {
  for (const { rest } of readingsOf(columns, condition))
    if (IN_WORDS.test(rest)) throw new FilterError(`${HOW} ${AS_TEXT}`);
}
