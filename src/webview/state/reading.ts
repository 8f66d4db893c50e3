// Follows the worker as it reads the file, and puts the user back in their place when it has read it afresh.
import { batch, signal } from '@preact/signals';
import { shorten, visible } from '../../bytes/format';
import { hasError } from '../../decode/problems';
import { MAX_TEXT, type Summary } from '../../document/types';
import { ask, host } from '../host';
import { cellTarget } from './cells';
import { attempt, failure, generation, notice, revision, summary, tab } from './file';
import { mark, stopMarking } from './mark';
import { closePanel, panel, savedFind, showProblems, startSearch } from './results';
import { isFresh, saved } from './saved';
import {
  cursor,
  dropPlacePastEnd,
  hideSelection,
  isPlaceStale,
  place,
  selectRange,
  showMark,
  trees,
} from './selection';
import { settleView } from './views';

/** While a large file is indexed, its rows are fetched again no more often than this. */
const REFRESH_MS = 600;
/** A reloaded file keeps its old rows this long, so that a quick reload does not flicker. */
const RELOAD_GRACE_MS = 700;
const MAX_SHOWN_PATH = 120;

/** The version of the saved state. Version 1 has no number, and stays so until its row keys have been migrated. */
export const version = signal(saved.version);
/** A search to run again once the file is indexed. */
export const awaitedResults = signal(saved.find.results);

let refreshAt = 0;
let graceUntil = 0;
/** The generation in which the user's place was last restored. */
let restoredIn = -1;
/** The bytes have not changed since the place was last restored. Only the way they are decoded has. */
let isSameBytes = false;
let migration: Promise<void> | undefined;

export function load(): void {
  // A file that cannot be opened says so through `failed`.
  ask('summary').then(onSummary, () => {});
}

/** `isRewritten` is false where the bytes are the same, and are only decoded in another way. */
export function onReload(isRewritten: boolean): void {
  graceUntil = Date.now() + RELOAD_GRACE_MS;
  const { results } = savedFind();
  stopMarking();
  isSameBytes = !isRewritten && (isSameBytes || restoredIn === generation.value);
  batch(() => {
    for (const model of Object.values(trees)) model.keepChoice();
    // Other searches name objects by their numbers, which a rewrite changes.
    if (results && 'find' in results.search) awaitedResults.value = results;
    isPlaceStale.value ||= isRewritten && mark.value !== undefined;
    failure.value = undefined;
    notice.value = '';
    cellTarget.value = undefined;
    generation.value++;
    if (panel.value?.kind !== 'problems') closePanel();
  });
  load();
}

export function onSummary(next: Summary): void {
  const previous = summary.value;
  const isBusy = next.state === 'reading';
  if (isBusy && Date.now() < graceUntil) return;
  summary.value = next;
  // A program often empties its file before it writes it again, and the place should outlast that.
  if (next.layers[0].length === 0) return;
  const isAlike = next.format === previous?.format && next.layers.length === previous?.layers.length;
  if (isBusy && Date.now() < refreshAt && isAlike) return;
  refreshAt = Date.now() + REFRESH_MS;
  revision.value++;
  // A restored editor's file is most likely as it was, so its selection stays in view while it is indexed.
  if (isBusy && generation.value === 0) isPlaceStale.value = false;
  else if (isBusy && isPlaceStale.value) hideSelection();
  if (next.state === 'done' && restoredIn !== generation.value) attempt(restore(next));
  else attempt(refreshTrees(next));
  if (next.state !== 'done') return;
  if (hasError(next.problems) && !panel.value) showProblems();
  else if (next.problems.length === 0 && panel.value?.kind === 'problems') closePanel();
}

async function refreshTrees(file: Summary, restores = false): Promise<void> {
  const refreshObjects = async (): Promise<void> => {
    if (!version.peek()) {
      migration ??= trees.objects.migrate();
      await migration;
    }
    version.value = 2;
    await trees.objects.refresh(file, restores);
  };
  const refreshes = [trees.records.refresh(file, restores)];
  if (file.state === 'done' && file.hasData) refreshes.push(refreshObjects());
  await Promise.all(refreshes);
}

async function restore(file: Summary): Promise<void> {
  const startedIn = generation.value;
  restoredIn = startedIn;
  dropPlacePastEnd();
  if (isFresh && startedIn === 0 && isOnlyText(file)) void host.foundPlainText(document.hasFocus());
  const results = awaitedResults.value;
  awaitedResults.value = undefined;
  if (results) void startSearch(results.title, results.search, results.current);
  await Promise.all([refreshTrees(file, true), settleView()]);
  const isCellShown = tab.value === 'table' && cellTarget.value !== undefined;
  if (startedIn !== generation.value || isCellShown) return;
  if (await showMark()) return;

  if (isSameBytes && place.value) return selectRange(place.value, cursor.value ?? place.value.offset);
  const { bookmark } = mark.value ?? {};
  const path = bookmark && ('key' in bookmark ? bookmark.path : bookmark.anchor?.path);
  hideSelection();
  notice.value = `The file no longer holds ${path ? visible(shorten(path, MAX_SHOWN_PATH)) : 'what was selected'}.`;
}

function isOnlyText({ showsOnly, layers, hasData, problems }: Summary): boolean {
  return (
    showsOnly === 'text' && layers.length === 1 && layers[0].length <= MAX_TEXT && !hasData && problems.length === 0
  );
}
