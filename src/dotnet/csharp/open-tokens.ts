// Follows C#'s comments and string literals from line to line, since a `#` inside one starts no directive.

/** A comment, or the start of a string or a character. A raw string starts with three quotes or more. */
const OPENING = /\/\/|\/\*|"{3,}|@\$?"|"|'/g;
/** By its opening, what ends a token. A raw string is not here, since it ends with the quotes that it starts with. */
const CLOSING = new Map([
  ['/*', /\*\//g],
  ['@"', /(?:[^"]|"")*"(?!")/y],
  ['"', /(?:[^"\\]|\\.)*"?/y],
  ["'", /(?:[^'\\]|\\.){0,8}'?/y],
]);

/**
 * The opening of the comment or string that runs on past this line, or the empty string.
 * @param open What this function gave for the line before.
 */
export function openTokenAfter(line: string, open: string): string {
  let position = 0;
  for (;;) {
    if (open) {
      position = endOfToken(line, open, position);
      if (position < 0) return open;
    }
    OPENING.lastIndex = position;
    const opening = OPENING.exec(line)?.[0];
    if (!opening || opening === '//') return '';
    open = opening.replace('$', '');
    position = OPENING.lastIndex;
  }
}

/** -1 where the line does not end it. */
function endOfToken(line: string, open: string, position: number): number {
  const closing = CLOSING.get(open);
  if (!closing) {
    const quotes = line.indexOf(open, position);
    return quotes < 0 ? -1 : quotes + open.length;
  }
  closing.lastIndex = position;
  return closing.test(line) ? closing.lastIndex : -1;
}
