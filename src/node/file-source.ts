import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { type ByteSource, SourceError } from '../bytes/source';
import { systemPath } from './paths';
import { causeOf } from './system-errors';

const IDLE_MS = 250;

/** Reads a file in place. The handle is let go when idle, so that the file's own program can replace it. */
export class FileSource implements ByteSource {
  readonly length: number;
  private handle?: number;
  private idle?: NodeJS.Timeout;
  private first?: Stats;

  constructor(private readonly path: string) {
    this.open();
    this.length = this.first?.size ?? 0;
  }

  readInto(target: Uint8Array, offset: number): void {
    const handle = this.handle ?? this.open();
    if (!readFully(handle, target, offset)) throw new SourceError('The file has become shorter since it was opened.');
  }

  close(): void {
    clearTimeout(this.idle);
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = undefined;
  }

  private open(): number {
    let stats: Stats;
    try {
      this.handle = openSync(systemPath(this.path), 'r');
      stats = fstatSync(this.handle);
    } catch (error) {
      this.close();
      throw new SourceError(`The file cannot be read: ${causeOf(error)}.`);
    }
    this.first ??= stats;
    if (stats.isDirectory() || stats.size !== this.first.size || stats.mtimeMs !== this.first.mtimeMs) {
      this.close();
      throw new SourceError(
        stats.isDirectory() ? 'The file cannot be read: it is a folder.' : 'The file has changed since it was opened.',
      );
    }
    this.idle = setTimeout(() => this.close(), IDLE_MS).unref();
    return this.handle;
  }
}

/** False where the file ends first. */
export function readFully(handle: number, target: Uint8Array, offset: number): boolean {
  try {
    for (let done = 0, read; done < target.length; done += read) {
      if ((read = readSync(handle, target, done, target.length - done, offset + done)) === 0) return false;
    }
    return true;
  } catch (error) {
    throw new SourceError(`The file cannot be read: ${causeOf(error)}.`);
  }
}
