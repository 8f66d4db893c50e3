import { randomUUID } from 'node:crypto';
import { closeSync, fchmodSync, fchownSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { progress, type Task } from '../bytes/task';
import type { Produce } from '../worker/host';
import { OutputError } from './output-error';
import { causeOf, errorCode } from './system-errors';
import { sleep } from './waiting';

/** The errors of a rename on Windows while a reader or a virus scanner has either file open. */
const IN_USE_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const MAX_RENAME_ATTEMPTS = 100;
const RENAME_PAUSE_MS = 50;
const OWNER_ONLY = 0o600;
const PERMISSIONS = 0o777;
const GROUP_PERMISSIONS = 0o070;

/** An atomic write: the file gets a temporary name and is renamed at the end, so its path never holds half a file. */
export class WholeFile {
  private readonly partial: string;
  private readonly uniqueId = randomUUID().slice(0, 8);
  private handle?: number;
  private isKept = false;

  constructor(private readonly path: string) {
    this.partial = join(dirname(path), `.${basename(path)}.${this.uniqueId}.partial`);
    this.handle = this.attempt(() => createLike(this.partial, path));
  }

  write(data: Uint8Array): void {
    const { handle } = this;
    if (handle !== undefined) this.attempt(() => writeFileSync(handle, data));
  }

  /**
   * Gives the file its name. If the old file cannot be replaced, this throws and keeps the output under another name.
   */
  *keep(): Task<void> {
    this.close();
    let failure = tryRename(this.partial, this.path);
    for (let tries = 1; tries < MAX_RENAME_ATTEMPTS && isInUse(failure); tries++) {
      yield progress(`Waiting for another program to let go of ${basename(this.path)}`, tries, MAX_RENAME_ATTEMPTS);
      sleep(RENAME_PAUSE_MS);
      failure = tryRename(this.partial, this.path);
    }
    this.isKept = true;
    if (!failure) return;
    const { dir, name, ext } = parse(this.path);
    const other = join(dir, `${name}.${this.uniqueId}${ext}`);
    const kept = basename(tryRename(this.partial, other) ? this.partial : other);
    const cause = isInUse(failure) ? 'another program has it open, or it is read-only' : causeOf(failure);
    throw new Error(`${basename(this.path)} cannot be replaced: ${cause}. The output is kept beside it as ${kept}.`);
  }

  /** Does nothing to a file that was kept. */
  discard(): void {
    this.close();
    if (!this.isKept) rmSync(this.partial, { force: true });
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

function isInUse(error: unknown): boolean {
  return IN_USE_CODES.includes(errorCode(error) ?? '');
}

/** Creates a file with the owner and the permissions of `original`, if that exists, and never with wider ones. */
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

/** Returns the error, or `undefined` on success. */
function tryRename(from: string, to: string): unknown {
  try {
    renameSync(from, to);
    return undefined;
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
