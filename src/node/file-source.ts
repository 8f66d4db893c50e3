import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { ReadAhead } from '../bytes/read-ahead';
import { type ByteSource, SourceError, SourceInFlux } from '../bytes/source';
import { systemPath } from './paths';
import { causeOf, errorCode } from './system-errors';
import { sleep } from './waiting';

const END_BYTES = 4096;
const OPEN_ATTEMPTS = 5;
const OPEN_PAUSE_MS = 20;

/**
 * Reads a file in place, and holds it open only for each read: on Windows a program cannot save a file that any other
 * has open. Each read checks that it is still the same file.
 */
export class FileSource implements ByteSource {
  readonly length: number;
  private known: Stats;
  /** Its first and last bytes, to tell a file that has only grown from one that was written anew. */
  private readonly ends: Buffer;

  constructor(private readonly path: string) {
    [this.known, this.ends] = whileOpen(path, (handle, stats) => [stats, endsOf(handle, stats.size)] as const);
    this.length = this.known.size;
  }

  readInto(target: Uint8Array, offset: number): void {
    whileOpen(this.path, (handle, now) => {
      const { size, mtimeMs, ino } = this.known;
      const isSame = now.size === size && now.mtimeMs === mtimeMs;
      const hasGrown = now.size > size && now.ino === ino && endsOf(handle, this.length).equals(this.ends);
      if (!isSame && !hasGrown) throw new SourceInFlux('The file has changed since it was opened.');
      this.known = now;
      if (!readFully(handle, target, offset))
        throw new SourceInFlux('The file has become shorter since it was opened.');
    });
  }
}

/** Opening costs far more than reading does on Windows, so small reads are joined. */
export function openFile(path: string): ByteSource {
  return Object.assign(new ReadAhead(new FileSource(path)), { sibling: (suffix: string) => siblingAt(path + suffix) });
}

function siblingAt(path: string): ByteSource | undefined {
  try {
    // Opening a pipe of that name would wait for ever.
    return statSync(systemPath(path)).isFile() ? new FileSource(path) : undefined;
  } catch {
    return undefined;
  }
}

function endsOf(handle: number, length: number): Buffer {
  const each = Math.min(END_BYTES, length);
  const ends = Buffer.alloc(2 * each);
  readFully(handle, ends.subarray(0, each), 0);
  readFully(handle, ends.subarray(each), length - each);
  return ends;
}

function whileOpen<T>(path: string, use: (handle: number, stats: Stats) => T): T {
  let handle: number | undefined;
  try {
    const stats = fstatSync((handle = openToRead(path)));
    if (stats.isDirectory()) throw new SourceError('The file cannot be read: it is a folder.');
    return use(handle, stats);
  } catch (error) {
    throw error instanceof SourceError ? error : unreadable(error);
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** A virus scanner or an indexer takes a file only for a moment, which is no reason to start over. */
function openToRead(path: string): number {
  for (let tries = 1; ; tries++) {
    try {
      return openSync(systemPath(path), 'r');
    } catch (error) {
      if (errorCode(error) !== 'EBUSY' || tries === OPEN_ATTEMPTS) throw error;
      sleep(OPEN_PAUSE_MS);
    }
  }
}

function unreadable(error: unknown): SourceError {
  return new (errorCode(error) === 'EBUSY' ? SourceInFlux : SourceError)(`The file cannot be read: ${causeOf(error)}.`);
}

/** Whether another program keeps the file to itself, as only Windows lets one. */
export function isLocked(path: string): boolean {
  try {
    return whileOpen(path, (handle, { size }) => (endsOf(handle, size), false));
  } catch (error) {
    return error instanceof SourceInFlux;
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
    throw unreadable(error);
  }
}
