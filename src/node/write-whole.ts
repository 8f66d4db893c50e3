import { randomUUID } from 'node:crypto';
import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Task } from '../bytes/task';
import { causeOf, errorCode } from './system-errors';

/** Writes beside `path` and renames at the end, so that the name never holds half a file. */
export function* writeWhole(
  path: string,
  produce: (write: (data: string | Uint8Array) => void) => Task<void>,
): Task<true> {
  const partial = join(dirname(path), `.${basename(path)}.${randomUUID().slice(0, 8)}.partial`);
  try {
    const handle = openSync(partial, 'wx');
    try {
      yield* produce((data) => writeFileSync(handle, data));
    } finally {
      closeSync(handle);
    }
    renameSync(partial, path);
    return true;
  } catch (error) {
    throw errorCode(error) ? new Error(`${basename(path)} cannot be written: ${causeOf(error)}.`) : error;
  } finally {
    rmSync(partial, { force: true });
  }
}
