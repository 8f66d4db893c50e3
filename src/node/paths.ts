import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';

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

export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}
