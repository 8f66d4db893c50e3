import { isUtf8 } from 'node:buffer';
import { type BigIntStats, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

/**
 * A name from a folder's listing. Linux allows any bytes, so those of a name that is not UTF-8 are kept as lone
 * surrogates, as Python keeps them.
 */
export function nameOf(raw: Buffer): string {
  if (isUtf8(raw)) return raw.toString();
  return raw.toString('latin1').replace(/[\x80-\xff]/g, (char) => String.fromCharCode(0xdc00 + char.charCodeAt(0)));
}

/** What the system calls take for a path with such names in it. */
export function systemPath(path: string): string | Buffer {
  const pieces = process.platform === 'win32' ? [path] : path.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return path;
  return Buffer.concat(pieces.map((piece, i) => (i % 2 ? Buffer.of(piece.charCodeAt(0) & 0xff) : Buffer.from(piece))));
}

/** The same for every name of one file or folder. Some volumes number all their files 0, and there the true path serves. */
export function identityOf(path: string, { dev, ino }: Pick<BigIntStats, 'dev' | 'ino'>): string {
  if (ino !== 0n) return `${dev}:${ino}`;
  try {
    return realpathSync.native(systemPath(path));
  } catch {
    return resolve(path);
  }
}

export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && identityOf(path, stats);
  });
  return a !== undefined && a === b;
}
