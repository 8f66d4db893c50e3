import { batch, computed, signal } from '@preact/signals';
import type { Hit } from '../../data/hit';
import type { Search } from '../../document/types';
import { ask, JobSlot, reportError } from '../host';
import { attempt, summary, tab } from './file';
import { saved, type SavedFind } from './saved';
import { goTo, goToValue } from './selection';

export interface Entry extends Hit {
  severity?: 'error' | 'warning';
}

export type SearchStatus =
  | { state: 'running'; fraction: number }
  | { state: 'done' | 'cancelled' | 'stopped early' }
  | { state: 'failed'; message: string };

/** What the panel at the bottom lists, if it is open. */
export const panel = signal<{ kind: 'problems' | 'find' | 'other'; title: string } | undefined>(undefined);
export const status = signal<SearchStatus>({ state: 'done' });
export const current = signal(-1);
export const findText = signal(saved.find.text);
export const findMode = signal(saved.find.mode);
/** What the list holds the results of. */
export const lastSearch = signal<Search | undefined>(undefined);
const hits = signal<Hit[]>([]);
const searching = new JobSlot();

export const entries = computed((): Entry[] => {
  if (panel.value?.kind !== 'problems') return hits.value;
  return (summary.value?.problems ?? []).map(({ layer, offset, message, severity }) => ({
    layer,
    offset,
    length: 1,
    label: message,
    detail: '',
    severity,
  }));
});

function open(next: typeof panel.value): void {
  searching.cancel();
  batch(() => {
    panel.value = next;
    hits.value = [];
    lastSearch.value = undefined;
    current.value = -1;
    status.value = { state: 'done' };
  });
}

export function closePanel(): void {
  open(undefined);
}

export function showProblems(): void {
  open({ kind: 'problems', title: 'Problems' });
}

export function cancelSearch(): void {
  searching.cancel();
  status.value = { state: 'cancelled' };
}

export function savedFind(): SavedFind {
  const search = lastSearch.value;
  const title = panel.value?.title ?? '';
  const isKept = search && status.value.state !== 'cancelled';
  return {
    text: findText.value,
    mode: findMode.value,
    results: isKept ? { title, search, current: current.value } : undefined,
  };
}

/** A find selects its first hit as soon as there is one. A restored search only marks the hit at `restoredAt`. */
export async function startSearch(title: string, search: Search, restoredAt?: number): Promise<void> {
  const isFind = 'find' in search;
  open({ kind: isFind ? 'find' : 'other', title });
  batch(() => {
    status.value = { state: 'running', fraction: 0 };
    lastSearch.value = search;
    current.value = restoredAt ?? -1;
  });
  try {
    const result = await searching.run(
      (job) => ask('search', job, search),
      ({ fraction }, found) => {
        status.value = { state: 'running', fraction };
        if (found.length > 0) hits.value = [...hits.value, ...found];
        if (isFind && restoredAt === undefined && current.value < 0 && found.length > 0) choose(0);
      },
    );
    if (result) status.value = { state: result.stoppedEarly ? 'stopped early' : 'done' };
  } catch (error) {
    status.value = { state: 'failed', message: reportError(error) };
  }
}

export function choose(index: number): void {
  const entry = entries.value[index];
  if (!entry) return;
  current.value = index;
  const isInRecords =
    tab.value === 'records' || (lastSearch.value && 'mode' in lastSearch.value && lastSearch.value.mode === 'records');
  if (entry.positions && !isInRecords) attempt(goToValue(entry.positions));
  else attempt(goTo(entry, isInRecords || entry.isValue ? 'records' : undefined));
}

export function step(by: 1 | -1): void {
  const total = entries.value.length;
  if (total === 0) return;
  if (current.value < 0 && by < 0) choose(total - 1);
  else choose((current.value + by + total) % total);
}
