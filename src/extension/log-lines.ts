// The text of the log. Users paste it into bug reports, so none of it may come from inside a file.
import { plural } from '../bytes/format';
import type { Summary } from '../document/types';

/** A chain of causes may be a cycle. */
const MAX_CAUSES = 5;

export function indexedLine(name: string, { layers, format, problems }: Summary, milliseconds: number): string {
  const wrappers = layers.slice(0, -1).map((layer) => layer.name);
  const facts = [
    plural(layers[0].length, 'byte'),
    `wrappers: ${wrappers.join(' › ') || 'none'}`,
    `format: ${format ?? 'none'}`,
    plural(problems.length, 'problem'),
  ];
  return `Indexed ${name} in ${Math.round(milliseconds)} ms: ${facts.join(', ')}`;
}

/**
 * ByteLens reports a wrong call or a bad file as a plain `Error`. Any other kind, such as a `TypeError`, and an error
 * with a system's code are unexpected. These marks survive the way from a worker, which a subclass does not.
 */
export function isUnexpected(error: unknown): boolean {
  return withCauses(error).some((one) => !(one instanceof Error) || one.name !== 'Error' || 'code' in one);
}

/** The kind and the stack of an error and of its causes. Messages are left out, since they may quote the file. */
export function errorReport(error: unknown): string {
  return withCauses(error).map(kindAndStack).join('\nCaused by ');
}

function withCauses(error: unknown): unknown[] {
  const chain = [error];
  let last = error;
  while (last instanceof Error && last.cause !== undefined && chain.length <= MAX_CAUSES) {
    last = last.cause;
    chain.push(last);
  }
  return chain;
}

function kindAndStack(error: unknown): string {
  if (!(error instanceof Error)) return `A thrown ${typeof error}`;
  const kind = 'code' in error ? `${error.name} (${String(error.code)})` : error.name;
  return [kind, ...stackLines(error)].join('\n');
}

function stackLines({ name, message, stack = '' }: Error): string[] {
  // V8 starts a stack with the message, which may have several lines. Firefox and Safari give only "function@place".
  if (!stack.startsWith(name)) return stack.split('\n').filter((line) => /^\s+at |^\S*@.*:\d+$/.test(line));
  return stack
    .split('\n')
    .slice(message.split('\n').length)
    .filter((line) => /^\s+at /.test(line));
}
