import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { shorten, visible } from '../bytes/format';
import { finish, type Task } from '../bytes/task';
import type { Role } from '../decode/node';
import { OutputError } from '../node/output-error';
import { errorCode } from '../node/system-errors';
import { sleep } from '../node/waiting';

const STDOUT = 1;
const STDERR = 2;
const MAX_PENDING_CHARACTERS = 1 << 16;
const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 100;
const MAX_PROGRESS_LABEL = 70;
const CLEAR_LINE = '\r\x1b[K';
/** How long to wait for a non-blocking pipe or terminal that is not ready. */
export const PIPE_WAIT_MS = 2;
const WINDOWS_CONSOLES = process.platform === 'win32' ? [STDOUT, STDERR].filter((handle) => isatty(handle)) : [];

/** ANSI SGR codes. */
const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };
export type Style = keyof typeof STYLES;
export const ROLE_STYLES: Record<Role, Style | undefined> = {
  payload: 'green',
  typeMetadata: 'cyan',
  references: 'magenta',
  framing: undefined,
  other: 'yellow',
};

let useColour = isatty(STDOUT) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
const showProgress = isatty(STDERR) && process.env.TERM !== 'dumb';
let pending = '';
let progressShown = false;
let redirected: ((data: Uint8Array) => void) | undefined;

/** Sends all output there from now on, without colour. */
export function redirect(write: (data: Uint8Array) => void): void {
  redirected = write;
  useColour = false;
}

export function styled(text: string, style?: Style): string {
  return useColour && style && text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/**
 * The escape codes that turn a style on and off, for output that is written in pieces. Both are empty without colour.
 */
export function styleCodes(style: Style): [on: string, off: string] {
  return useColour ? [`\x1b[${STYLES[style]}m`, '\x1b[0m'] : ['', ''];
}

/** Synchronous, so that a slow reader holds the work back and output never piles up in memory. */
function writeAll(handle: number, data: Uint8Array): void {
  // A Windows console would read the bytes in its own code page; Node's streams hand it Unicode.
  if (WINDOWS_CONSOLES.includes(handle)) {
    const stream = handle === STDOUT ? process.stdout : process.stderr;
    stream.write(Buffer.from(data));
    return;
  }
  let done = 0;
  while (done < data.length) {
    try {
      done += writeSync(handle, data, done);
    } catch (error) {
      if (errorCode(error) === 'EPIPE' || errorCode(error) === 'EOF') process.exit(0);
      if (errorCode(error) !== 'EAGAIN') throw new OutputError('The output', error);
      sleep(PIPE_WAIT_MS);
    }
  }
}

function writeOut(data: Uint8Array): void {
  if (redirected) redirected(data);
  else writeAll(STDOUT, data);
}

function clearProgress(): void {
  if (progressShown) writeAll(STDERR, Buffer.from(CLEAR_LINE));
  progressShown = false;
}

export function write(text: string): void {
  pending += text;
  if (pending.length >= MAX_PENDING_CHARACTERS) flush();
}

export function writeLine(text = ''): void {
  write(`${text}\n`);
}

export function isOnScreen(): boolean {
  return !redirected && isatty(STDOUT);
}

export function writeBytes(data: Uint8Array): void {
  flush();
  writeOut(data);
}

export function flush(): void {
  clearProgress();
  const data = Buffer.from(pending);
  pending = '';
  if (data.length > 0) writeOut(data);
}

export function complain(message: string): void {
  flush();
  writeAll(STDERR, Buffer.from(`bytelens: ${visible(message)}\n`));
}

/** Runs a task, with a progress line on a terminal once it has taken a while. */
export function run<T>(task: Task<T>): T {
  if (!showProgress) return finish(task);
  let showAt = Date.now() + PROGRESS_AFTER_MS;
  try {
    return finish(task, ({ label, fraction }) => {
      if (Date.now() < showAt) return;
      showAt = Date.now() + PROGRESS_EVERY_MS;
      progressShown = true;
      const percent = String(Math.floor(fraction * 100)).padStart(3);
      writeAll(STDERR, Buffer.from(`${CLEAR_LINE}${percent}% ${visible(shorten(label, MAX_PROGRESS_LABEL))}`));
    });
  } finally {
    clearProgress();
  }
}

/** Prints aligned columns: the first `textColumns` to the left, the rest to the right. */
export function writeTable(rows: string[][], { textColumns = Infinity, hasHead = false } = {}): void {
  const cells = rows.map((row) => row.map((cell) => visible(cell)));
  const widths = cells[0]?.map((_, column) => cells.reduce((max, row) => Math.max(max, row[column].length), 0)) ?? [];
  cells.forEach((row, number) => {
    const line = row
      .map((cell, column) => (column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column])))
      .join('  ');
    writeLine(`  ${styled(line.trimEnd(), hasHead && number === 0 ? 'dim' : undefined)}`);
  });
}
