import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, parse, sep } from 'node:path';
import { plural } from '../bytes/format';

const WILDCARD = /[*?]/;
const IS_WINDOWS = process.platform === 'win32';

/**
 * The files that `*` and `?` stand for, since neither cmd nor PowerShell works that out. Brackets are ordinary
 * characters, as they are there. A name that exists, or a pattern that fits nothing, stays as it is.
 */
export function expandWildcards(pattern: string): string[] {
  const { root } = parse(pattern);
  const rest = pattern.slice(root.length);
  if (!WILDCARD.test(rest) || existsSync(pattern)) return [pattern];
  let paths = [root];
  for (const step of rest.split(IS_WINDOWS ? /[\\/]/ : sep))
    paths = paths.flatMap((folder) => namesIn(folder, step).map((name) => join(folder, name)));
  const files = paths.filter(isFile);
  return files.length > 0 ? files : [pattern];
}

/** For a command that reads one file. */
export function onlyFileFor(pattern: string): string {
  const [file, ...others] = expandWildcards(pattern);
  if (others.length > 0)
    throw new Error(`${pattern} stands for ${plural(others.length + 1, 'file')}, and this command reads one.`);
  return file;
}

function namesIn(folder: string, step: string): string[] {
  if (!WILDCARD.test(step)) return [step];
  const source = step.replace(/\*+|[^\w]/gu, asRegExpSource);
  const fits = new RegExp(`^${source}$`, IS_WINDOWS ? 'isu' : 'su');
  try {
    return readdirSync(folder || '.')
      .filter((name) => fits.test(name))
      .sort();
  } catch {
    return [];
  }
}

/** Translates a wildcard, and escapes any other character. */
function asRegExpSource(text: string): string {
  if (text.startsWith('*')) return '.*';
  if (text === '?') return '.';
  return `\\u{${text.codePointAt(0)?.toString(16)}}`;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
