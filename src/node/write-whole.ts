import { randomUUID } from 'node:crypto';
import { closeSync, fchmodSync, fchownSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { progress, type Task } from '../bytes/task';
import type { Produce } from '../worker/host';
import { OutputError } from './output-error';
import { causeOf, errorCode } from './system-errors';
import { sleep } from './waiting';

/** What Windows says while a reader or a virus scanner holds either name. */
const HELD = ['EPERM', 'EACCES', 'EBUSY'];
const RENAME_ATTEMPTS = 100;
const RENAME_PAUSE_MS = 50;
const OWNER_ONLY = 0o600;
const PERMISSIONS = 0o777;
const GROUP_PERMISSIONS = 0o070;

/** Written beside its path and renamed at the end, so that the name never holds half a file. */
export class WholeFile {
  private readonly partial: string;
  private readonly mark = randomUUID().slice(0, 8);
  private handle?: number;
  private isWhole = false;

  constructor(private readonly path: string) {
    this.partial = join(dirname(path), `.${basename(path)}.${this.mark}.partial`);
    this.handle = this.attempt(() => createLike(this.partial, path));
  }

  write(data: Uint8Array): void {
    this.attempt(() => this.handle !== undefined && writeFileSync(this.handle, data));
  }

  /** A name that stays taken is an error, but the output is kept under another. */
  *keep(): Task<void> {
    this.close();
    let refusal = renamed(this.partial, this.path);
    for (let tries = 1; tries < RENAME_ATTEMPTS && HELD.includes(errorCode(refusal) ?? ''); tries++) {
      yield progress(`Waiting for another program to let go of ${basename(this.path)}`, tries, RENAME_ATTEMPTS);
      sleep(RENAME_PAUSE_MS);
      refusal = renamed(this.partial, this.path);
    }
    this.isWhole = true;
    if (!refusal) return;
    const { dir, name, ext } = parse(this.path);
    const other = join(dir, `${name}.${this.mark}${ext}`);
    const kept = basename(renamed(this.partial, other) ? this.partial : other);
    const cause = HELD.includes(errorCode(refusal) ?? '')
      ? 'another program has it open, or it is read-only'
      : causeOf(refusal);
    throw new Error(`${basename(this.path)} cannot be replaced: ${cause}. The output is kept beside it as ${kept}.`);
  }

  /** Does nothing to a file that was kept. */
  discard(): void {
    this.close();
    if (!this.isWhole) rmSync(this.partial, { force: true });
  }

  private close(): void {
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = undefined;
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new OutputError(basename(this.path), error);
    }
  }
}

/** Creates a file that nobody may read who may not read `original`, if there is one. */
function createLike(path: string, original: string): number {
  const stats = statSync(original, { throwIfNoEntry: false });
  if (!stats || process.platform === 'win32') return openSync(path, 'wx');
  const handle = openSync(path, 'wx', OWNER_ONLY);
  // Only root may give a file away, and some file systems have no owners or modes.
  const isSameGroup =
    succeeds(() => fchownSync(handle, stats.uid, stats.gid)) || succeeds(() => fchownSync(handle, -1, stats.gid));
  succeeds(() => fchmodSync(handle, stats.mode & (isSameGroup ? PERMISSIONS : PERMISSIONS & ~GROUP_PERMISSIONS)));
  return handle;
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** Gives what went wrong, if anything did. */
function renamed(from: string, to: string): unknown {
  try {
    return renameSync(from, to);
  } catch (error) {
    return error;
  }
}

export function* writeWhole(path: string, produce: Produce): Task<true> {
  const file = new WholeFile(path);
  try {
    yield* produce((data) => file.write(data));
    yield* file.keep();
    return true;
  } finally {
    file.discard();
  }
}
