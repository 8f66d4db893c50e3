import { realpathSync, statSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { isSameFile } from '../node/paths';
import { errorCode } from '../node/system-errors';
import { WholeFile } from '../node/write-whole';
import { flush, redirect, run } from './terminal';

/** Where the output goes. Its file is made at the first write, so that Ctrl+C before that leaves nothing. */
let target: { path: string; file?: WholeFile } | undefined;

/** `-o`: all output goes to a file, which gets its name only once the command has run to its end. */
export function outputTo(path: string, inputs: readonly string[]): void {
  if (path === '-') return;
  if (inputs.some((input) => isSameFile(input, path)))
    throw new Error('ByteLens never writes to the file that it reads. Give -o another name.');
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile())
    throw new Error(`${path} cannot be written: it is ${existing.isDirectory() ? 'a folder' : 'no ordinary file'}.`);
  // Replacing the real file, and not a symbolic link to it, keeps the link intact.
  target = { path: existing ? realpathSync(path) : path };
  // A folder that cannot be written is reported before the work, and not after it.
  new WholeFile(target.path).discard();
  process.on('exit', abandonOutput);
  redirect((data) => outputFile()?.write(data));
}

function outputFile(): WholeFile | undefined {
  if (target) target.file ??= new WholeFile(target.path);
  return target?.file;
}

/**
 * Runs work that writes output, and removes the partial file on Ctrl+C. A signal handler would wait until the work is
 * done, since that is synchronous; only `vm` can break into it.
 */
export function interruptibly(work: () => void): void {
  if (!target) return work();
  try {
    runInNewContext('work()', { work }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    abandonOutput();
    // A shell stops its script only if the command has died of the signal.
    process.kill(process.pid, 'SIGINT');
  }
}

/** For a command that broke off: what it has written so far is not kept. */
export function abandonOutput(): void {
  target?.file?.discard();
  target = undefined;
}

export function finishOutput(): void {
  interruptibly(() => {
    flush();
    const file = outputFile();
    if (file) run(file.keep());
  });
}
