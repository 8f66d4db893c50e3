// How sure ByteLens says that it is.
import type { Decoding, Guess } from './format';

/** Of data that is not even known by its signature. */
export const UNKNOWN_TITLE = 'Unknown format';

/** What stands where the count of problems would. Only what a specification backs has "no problems". */
export function allClear({ showsOnly, guess }: Pick<Decoding, 'showsOnly' | 'guess'>): string | undefined {
  if (guess) return undefined;
  return showsOnly === 'bytes' ? 'not decoded' : 'no problems';
}

export function guessLabel({ strength }: Guess): string {
  return `inferred, on ${strength} evidence`;
}
