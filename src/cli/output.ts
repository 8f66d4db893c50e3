import { realpathSync, statSync } from 'node:fs';
import { isSameFile } from '../node/paths';
import { WholeFile } from '../node/write-whole';
import { flush, redirect, run } from './terminal';

let file: WholeFile | undefined;

/** `-o`: all output goes to a file, which gets its name only once the command has run to its end. */
export function outputTo(path: string, inputs: readonly string[]): void {
  if (path === '-') return;
  if (inputs.some((input) => isSameFile(input, path)))
    throw new Error('ByteLens never writes to the file that it reads. Give -o another name.');
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile())
    throw new Error(`${path} cannot be written: it is ${existing.isDirectory() ? 'a folder' : 'no ordinary file'}.`);
  // A link keeps leading to the file.
  const opened = (file = new WholeFile(existing ? realpathSync(path) : path));
  process.on('exit', () => opened.discard());
  redirect((data) => opened.write(data));
}

/** For a command that broke off: what it has written so far is not kept. */
export function abandonOutput(): void {
  file?.discard();
  file = undefined;
}

export function finishOutput(): void {
  flush();
  if (file) run(file.keep());
}
