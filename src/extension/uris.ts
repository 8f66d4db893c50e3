import { decodeText, encodeUtf8, fromBase64, toBase64 } from '../bytes/encodings';

interface Address {
  scheme: string;
  authority: string;
  path: string;
}

export function fileNameOf({ path }: Address): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** On a Windows drive or share, names differ in case by who reports them: an editor says `C:`, and a watcher `c:`. */
export function isSamePath(first: Address, second: Address): boolean {
  const isOnWindows = /^\/[a-z]:/i.test(first.path) || (first.scheme === 'file' && first.authority !== '');
  return isOnWindows ? first.path.toLowerCase() === second.path.toLowerCase() : first.path === second.path;
}

/** Whether a path or a URI is `folder` itself, or lies in it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

/** Text as base64url, which no step of a URI's handling changes. */
export function toQuery(text: string): string {
  return toBase64(encodeUtf8(text)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function fromQuery(query: string): string {
  return decodeText(fromBase64(query.replaceAll('-', '+').replaceAll('_', '/')) ?? new Uint8Array(0), 'utf8');
}
