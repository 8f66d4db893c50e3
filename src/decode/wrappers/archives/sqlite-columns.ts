/** A comment, a quoted name or string, a bracket or a comma, or a bare word. */
const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`|\[[^\]]*\]|[(),]|(?:(?!--|\/\*)[^\s(),"'`[])+/g;
const CONSTRAINT = /^(constraint|primary|unique|check|foreign)$/i;

/** A column or a constraint of the table. */
interface Definition {
  words: string[];
  /** The first word of each item in its brackets. */
  listed: string[];
}

/** The definitions between the brackets of a CREATE TABLE statement, and the words after them. */
function parseCreateTable(sql: string): { definitions: Definition[]; options: string[] } {
  const definitions: Definition[] = [];
  const options: string[] = [];
  let depth = 0;
  let previous = '';
  for (const [token] of sql.matchAll(TOKEN)) {
    if (/^(?:--|\/\*)/.test(token)) continue;
    if (token === '(') depth++;
    if (token === ')') depth--;
    else if (depth === 1 && (token === '(' || token === ',')) definitions.push({ words: [], listed: [] });
    else if (depth === 1) definitions.at(-1)?.words.push(token);
    else if (depth === 2 && (previous === '(' || previous === ',')) definitions.at(-1)?.listed.push(token);
    else if (depth === 0 && definitions.length > 0) options.push(token);
    previous = token;
  }
  return { definitions, options };
}

/** The names of the columns of a CREATE TABLE statement, in the order in which a row stores them. */
export function storedColumns(sql: string): string[] {
  const { definitions, options } = parseCreateTable(sql);
  const columns = definitions.filter(({ words }) => words.length > 0 && !CONSTRAINT.test(words[0]));
  // A generated column, which has AS in its definition, is not in the row unless it is STORED.
  const names = columns
    .filter(({ words }) => !has(words, 'as') || has(words, 'stored'))
    .map(({ words }) => unquoted(words[0]));
  const key = definitions.find(({ words }) => has(words, 'primary'));
  if (!key || !has(options, 'rowid')) return names;
  // Section 2.4: a table WITHOUT ROWID stores the columns of its key first.
  const inKey = (columns.includes(key) ? [key.words[0]] : key.listed).map(unquoted);
  const first = inKey.flatMap((wanted) => names.filter((name) => name.toLowerCase() === wanted.toLowerCase()));
  return [...new Set([...first, ...names])];
}

function has(words: string[], keyword: string): boolean {
  return words.some((word) => word.toLowerCase().replace(/;$/, '') === keyword);
}

function unquoted(name: string): string {
  return /^["'`[]/.test(name) ? name.slice(1, -1).replaceAll(name[0] + name[0], name[0]) : name;
}
