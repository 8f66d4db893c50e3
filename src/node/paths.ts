import { isUtf8 } from 'node:buffer';
import { type BigIntStats, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

/** A byte that is not UTF-8 is kept as this lone surrogate plus its value. */
const SURROGATE_BASE = 0xdc00;

/**
 * Decodes a name from a folder's listing. Linux allows any bytes, so those of a name that is not UTF-8 are kept as lone
 * surrogates, like Python's "surrogateescape".
 */
export function nameOf(raw: Buffer): string {
  if (isUtf8(raw)) return raw.toString();
  return raw
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (char) => String.fromCharCode(SURROGATE_BASE + char.charCodeAt(0)));
}

/** Undoes `nameOf`: turns a path with lone surrogates back into the bytes that system calls need. */
export function systemPath(path: string): string | Buffer {
  const pieces = process.platform === 'win32' ? [path] : path.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return path;
  // Splitting on a group puts the surrogates at the odd positions.
  return Buffer.concat(pieces.map((piece, i) => (i % 2 ? Buffer.of(piece.charCodeAt(0) & 0xff) : Buffer.from(piece))));
}

/**
 * A key that is the same for every name of one file or folder. Where a volume has no inode numbers, it is the real
 * path.
 */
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
