// C#'s preprocessor, as far as conditional compilation goes (ECMA-334, 6.5).
import { openTokenAfter } from './open-tokens';

const DIRECTIVE = /^[ \t]*#[ \t]*(if|elif|else|endif|define|undef)\b([^/]*)/;
const MAX_CONDITION_LENGTH = 1000;

export interface Preprocessed {
  /** As long as the source, with the same lines. */
  text: string;
  /** Where each run of text that was left out starts. */
  skipped: { offset: number; line: number }[];
}

/** The source as a compiler with no symbols of its own would see it. A grammar cannot follow `#if` into the middle of a declaration. */
export function withoutConditions(source: string): Preprocessed {
  const conditions = new Conditions();
  const skipped: Preprocessed['skipped'] = [];
  let offset = 0;
  let openToken = '';
  let isRunNoted = false;

  /** Returns whether the line is code that a compiler would see. */
  function readLine(line: string, lineNumber: number): boolean {
    const startsWithHash = !openToken && /^[ \t]*#/.test(line);
    const match = startsWithHash ? DIRECTIVE.exec(line) : null;
    if (match) {
      const [, directive, argument] = match;
      conditions.apply(directive, argument);
      isRunNoted = false;
      return false;
    }
    if (conditions.isActive) {
      if (!startsWithHash) openToken = openTokenAfter(line, openToken);
      return true;
    }
    if (!isRunNoted && line.trim()) {
      skipped.push({ offset, line: lineNumber });
      isRunNoted = true;
    }
    return false;
  }

  let text = '';
  // Lines and their line breaks take turns.
  for (const [i, piece] of source.split(/(\r\n|\n|\r)/).entries()) {
    if (i % 2 === 1) {
      text += piece === '\r' ? '\n' : piece;
    } else {
      const isKept = readLine(piece.replace(/^\ufeff/, ''), i / 2 + 1);
      text += isKept ? piece : ' '.repeat(piece.length);
    }
    offset += piece.length;
  }
  return { text, skipped };
}

/** The symbols that are defined, and the `#if` blocks that are open. */
class Conditions {
  private readonly defined = new Set<string>();
  /** `wasTaken` rules out later branches: an earlier one was active, or the whole block is in inactive code. */
  private readonly blocks: { isActive: boolean; wasTaken: boolean }[] = [];

  get isActive(): boolean {
    return this.blocks.at(-1)?.isActive ?? true;
  }

  apply(directive: string, argument: string): void {
    switch (directive) {
      case 'define':
        if (this.isActive) this.defined.add(argument.trim());
        break;
      case 'undef':
        if (this.isActive) this.defined.delete(argument.trim());
        break;
      case 'if':
        this.blocks.push({ isActive: false, wasTaken: !this.isActive });
        this.enterBranch(argument);
        break;
      case 'elif':
        this.enterBranch(argument);
        break;
      case 'else':
        this.enterBranch('true');
        break;
      case 'endif':
        this.blocks.pop();
    }
  }

  private enterBranch(condition: string): void {
    const block = this.blocks.at(-1);
    if (!block) return;
    block.isActive = !block.wasTaken && holds(condition, this.defined);
    block.wasTaken ||= block.isActive;
  }
}

/** Evaluates by rewriting: each symbol becomes 0 or 1, and then each operation does, the tightest operator first. */
function holds(condition: string, defined: Set<string>): boolean {
  const bit = (truth: boolean): string => (truth ? '1' : '0');
  const steps: [RegExp, (all: string, a: string, b: string) => string][] = [
    [/!([01])/, (_, a) => bit(a === '0')],
    [/([01])[=!]=([01])/, (all, a, b) => bit((a === b) === (all[1] === '='))],
    [/([01])&&([01])/, (_, a, b) => bit(a === '1' && b === '1')],
    [/([01])\|\|([01])/, (_, a, b) => bit(a === '1' || b === '1')],
  ];
  function reduce(flat: string): string {
    for (const [pattern, result] of steps) {
      while (pattern.test(flat)) flat = flat.replace(pattern, result);
    }
    return flat;
  }
  let text = condition
    .slice(0, MAX_CONDITION_LENGTH)
    .replace(/[\p{L}\p{N}_]+/gu, (name) => bit(name === 'true' || defined.has(name)))
    .replace(/\s/g, '');
  const innermostParentheses = /\(([^()]*)\)/;
  while (innermostParentheses.test(text)) text = text.replace(innermostParentheses, (_, flat: string) => reduce(flat));
  return reduce(text) === '1';
}
