import { openTokenAfter } from './open-tokens';

const DIRECTIVE = /^[ \t]*#[ \t]*(if|elif|else|endif|define|undef)\b([^/]*)/;
const MAX_CONDITION = 1000;

export interface Compiled {
  /** As long as the source, with the same lines. */
  text: string;
  /** Where each run of text that was left out starts. */
  skipped: { offset: number; line: number }[];
}

/** The source as a compiler with no symbols of its own would see it. A grammar cannot follow `#if` into the middle of a declaration. */
export function withoutConditions(source: string): Compiled {
  const defined = new Set<string>();
  const open: { isActive: boolean; wasTaken: boolean }[] = [];
  const skipped: Compiled['skipped'] = [];
  let [offset, isNoted] = [0, false];
  let openToken = '';
  const pieces = source.split(/(\r\n|\n|\r)/).map((piece, i) => {
    offset += piece.length;
    if (i % 2 === 1) return piece === '\r' ? '\n' : piece;
    const line = piece.replace(/^\ufeff/, '');
    const isDirective = !openToken && /^[ \t]*#/.test(line);
    const [, directive, rest = ''] = (isDirective && DIRECTIVE.exec(line)) || [];
    const isActive = open.at(-1)?.isActive ?? true;
    if (isActive && !isDirective) openToken = openTokenAfter(line, openToken);
    if (!directive && isActive) return piece;
    if (!directive && !isNoted && piece.trim()) skipped.push({ offset: offset - piece.length, line: i / 2 + 1 });
    isNoted = !directive && (isNoted || piece.trim() !== '');
    if (directive === 'if') open.push({ isActive: false, wasTaken: !isActive });
    const branch = open.at(-1);
    if (directive === 'endif') open.pop();
    else if (directive === 'define' && isActive) defined.add(rest.trim());
    else if (directive === 'undef' && isActive) defined.delete(rest.trim());
    else if (branch && /^(if|elif|else)$/.test(directive)) {
      branch.isActive = !branch.wasTaken && (directive === 'else' || holds(rest, defined));
      branch.wasTaken ||= branch.isActive;
    }
    return ' '.repeat(piece.length);
  });
  return { text: pieces.join(''), skipped };
}

/** Reduces the condition to 0 or 1, the tightest operator first. */
function holds(condition: string, defined: Set<string>): boolean {
  const bit = (truth: boolean): string => (truth ? '1' : '0');
  const steps: [RegExp, (all: string, a: string, b: string) => string][] = [
    [/!([01])/, (_, a) => bit(a === '0')],
    [/([01])[=!]=([01])/, (all, a, b) => bit((a === b) === (all[1] === '='))],
    [/([01])&&([01])/, (_, a, b) => bit(a === '1' && b === '1')],
    [/([01])\|\|([01])/, (_, a, b) => bit(a === '1' || b === '1')],
  ];
  function reduce(flat: string): string {
    for (const [pattern, result] of steps) while (pattern.test(flat)) flat = flat.replace(pattern, result);
    return flat;
  }
  let text = condition
    .slice(0, MAX_CONDITION)
    .replace(/[\p{L}\p{N}_]+/gu, (name) => bit(name === 'true' || defined.has(name)))
    .replace(/\s/g, '');
  for (const innermost = /\(([^()]*)\)/; innermost.test(text);)
    text = text.replace(innermost, (_, flat: string) => reduce(flat));
  return reduce(text) === '1';
}
