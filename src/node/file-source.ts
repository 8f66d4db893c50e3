import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { ReadAhead } from '../bytes/read-ahead';
import { type ByteSource, SourceError, SourceInFlux } from '../bytes/source';
import { systemPath } from './paths';
import { causeOf, errorCode } from './system-errors';
import { sleep } from './waiting';

/** How much of each end of a file is kept, to recognize the file after it has grown. */
const END_BYTES = 4096;
const MAX_OPEN_ATTEMPTS = 5;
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
    const opened = whileOpen(path, (handle, stats) => ({ stats, ends: endsOf(handle, stats.size) }));
    this.known = opened.stats;
    this.ends = opened.ends;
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
    handle = openToRead(path);
    const stats = fstatSync(handle);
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
      if (errorCode(error) !== 'EBUSY' || tries === MAX_OPEN_ATTEMPTS) throw error;
      sleep(OPEN_PAUSE_MS);
    }
  }
}

function unreadable(error: unknown): SourceError {
  const message = `The file cannot be read: ${causeOf(error)}.`;
  return errorCode(error) === 'EBUSY' ? new SourceInFlux(message) : new SourceError(message);
}

/** Whether another program has locked the file, which only happens on Windows. */
export function isLocked(path: string): boolean {
  try {
    whileOpen(path, (handle, { size }) => endsOf(handle, size));
    return false;
  } catch (error) {
    return error instanceof SourceInFlux;
  }
}

/** Fills `target`. Returns false if the file ends before it is full. */
export function readFully(handle: number, target: Uint8Array, offset: number): boolean {
  try {
    let done = 0;
    while (done < target.length) {
      const read = readSync(handle, target, done, target.length - done, offset + done);
      if (read === 0) return false;
      done += read;
    }
    return true;
  } catch (error) {
    throw unreadable(error);
  }
}
