import { messageOf } from '../bytes/errors';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'it is not a folder',
  ELOOP: 'its links form a loop',
  EBUSY: 'another program has locked it',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
};

export function errorCode(error: unknown): string | undefined {
  // An error from another `vm` context is no instance of this context's Error.
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}

/** A system error in plain words. */
export function causeOf(error: unknown): string {
  return CAUSES[errorCode(error) ?? ''] ?? messageOf(error);
}
