import { signal } from '@preact/signals';
import type { Summary } from '../../document/types';
import { reportError } from '../host';
import { firstPreferences, isFresh, saved, type Tab } from './saved';

export const fileName = signal('');
export const summary = signal<Summary | undefined>(undefined);
/** Why the file cannot be read. */
export const failure = signal<{ message: string; isPassing?: boolean } | undefined>(undefined);
/** A temporary message in the status line. */
export const notice = signal('');
/** Goes up whenever what is on screen may be out of date. */
export const revision = signal(0);
/** Goes up when the file is read afresh. */
export const generation = signal(0);
export const tab = signal<Tab>(saved.tab);
/** The view to open on once the file is indexed, unless the user has begun to work in Records by then. */
export const awaitedView = signal(isFresh ? firstPreferences.firstView : undefined);
export const preferences = signal(firstPreferences);
export const runtime = signal(saved.runtime);
export const split = signal(saved.split);

/** Lets an action run in the background, and shows its error in the status line, unless a reload interrupted it. */
export function attempt(action: Promise<unknown>): void {
  const started = generation.peek();
  action.catch((error) => {
    if (started === generation.peek()) notice.value = reportError(error);
  });
}
