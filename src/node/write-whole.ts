import { randomUUID } from 'node:crypto';
import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Task } from '../bytes/task';
import { causeOf } from './system-errors';

/** Written beside its path and renamed at the end, so that the name never holds half a file. */
export class WholeFile {
  private readonly partial: string;
  private handle?: number;

  constructor(private readonly path: string) {
    this.partial = join(dirname(path), `.${basename(path)}.${randomUUID().slice(0, 8)}.partial`);
    this.handle = this.attempt(() => openSync(this.partial, 'wx'));
  }

  write(data: string | Uint8Array): void {
    this.attempt(() => this.handle !== undefined && writeFileSync(this.handle, data));
  }

  keep(): void {
    this.close();
    this.attempt(() => renameSync(this.partial, this.path));
  }

  /** Does nothing to a file that was kept. */
  discard(): void {
    this.close();
    rmSync(this.partial, { force: true });
  }

  private close(): void {
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = undefined;
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new Error(`${basename(this.path)} cannot be written: ${causeOf(error)}.`, { cause: error });
    }
  }
}

export function* writeWhole(
  path: string,
  produce: (write: (data: string | Uint8Array) => void) => Task<unknown>,
): Task<true> {
  const file = new WholeFile(path);
  try {
    yield* produce((data) => file.write(data));
    file.keep();
    return true;
  } finally {
    file.discard();
  }
}
