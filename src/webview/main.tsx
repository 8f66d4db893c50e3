import { batch, effect, signal } from '@preact/signals';
import { render } from 'preact';
import type { Format } from '../decoders/decoder';
import { hasError } from '../decoders/problems';
import { MAX_TEXT, type Summary } from '../document/types';
import type { ViewAction } from '../extension/view-protocol';
import { App } from './app';
import { handleEditorKey } from './editor-keys';
import { findRequests } from './find-box';
import { focusViewIfIdle } from './hooks';
import { ask, handlers, host } from './host';
import { player } from './player';
import {
  attempt,
  awaitedView,
  failure,
  fileName,
  generation,
  notice,
  preferences,
  revision,
  runtime,
  split,
  summary,
  tab,
} from './state/file';
import { inspectorChoice, isBigEndian, toggleInspector } from './state/inspector';
import { closePanel, panel, savedFind, showProblems, startSearch } from './state/results';
import { isFresh, save, saved } from './state/saved';
import { cursor, dropPlacePastEnd, goToRange, hexTop, place, savedLayer, tree, trees } from './state/selection';
import { savedTable } from './state/table';
import { currentSelection, settleView, showView } from './state/views';

/** While a large file is indexed, its rows are fetched again no more often than this. */
const REFRESH_MS = 600;
/** A reloaded file keeps its old rows this long, so that a quick reload does not flicker. */
const RELOAD_GRACE_MS = 700;

let refreshAt = 0;
let graceUntil = 0;
let knownFormat: Format | undefined;
let settledIn = -1;
let restoredResults = saved.find.results;
/** A place of version 1 is saved as one until its keys have been turned into today's. */
const version = signal(saved.version);
let migration: Promise<void> | undefined;

async function refreshObjects(): Promise<void> {
  if (!version.peek()) await (migration ??= trees.objects.migrate());
  version.value = 2;
  await trees.objects.refresh(true);
}

function onSummary(next: Summary): void {
  const previous = summary.value;
  const isBusy = next.state === 'reading';
  if (isBusy && Date.now() < graceUntil) return;
  summary.value = next;
  // A program often empties its file before it writes it again, and the place should outlast that.
  if (next.layers[0].length === 0) return;
  if (next.format && knownFormat && next.format !== knownFormat) Object.values(trees).forEach((model) => model.reset());
  knownFormat = next.format ?? knownFormat;

  if (
    isBusy &&
    Date.now() < refreshAt &&
    next.format === previous?.format &&
    next.layers.length === previous?.layers.length
  )
    return;
  refreshAt = Date.now() + REFRESH_MS;
  revision.value++;
  attempt(trees.records.refresh(next.state === 'done'));
  if (next.state !== 'done') return;
  const isFirst = settledIn !== generation.value;
  settledIn = generation.value;
  dropPlacePastEnd();
  if (next.hasData) attempt(refreshObjects());
  if (isFirst) attempt(settleView());
  if (isFirst && isFresh && generation.value === 0 && isOnlyText(next)) void host.foundPlainText(document.hasFocus());
  if (isFirst && restoredResults)
    void startSearch(restoredResults.title, restoredResults.search, restoredResults.current);
  restoredResults = undefined;
  const isDamaged = hasError(next.problems);
  if (isDamaged && !panel.value) showProblems();
  else if (next.problems.length === 0 && panel.value?.kind === 'problems') closePanel();
}

function isOnlyText({ format, layers, hasData, problems }: Summary): boolean {
  return format === 'text' && layers.length === 1 && layers[0].length <= MAX_TEXT && !hasData && problems.length === 0;
}

function perform(action: ViewAction): void {
  const row = tree.value.selectedRow.value?.row;
  switch (action.kind) {
    case 'size':
      return attempt(showView('size'));
    case 'objects':
    case 'table':
      return summary.value?.state === 'done' ? attempt(showView(action.kind)) : void (awaitedView.value = action.kind);
    case 'inspector':
      return toggleInspector();
    case 'find':
      findRequests.value++;
      return;
    case 'otherTree':
      return attempt(showView(tab.value === 'objects' ? 'records' : 'objects'));
    case 'referrers':
      if (row?.record !== undefined) void startSearch(`What refers to ${row.name}`, { referrersOf: row.record });
      return;
    case 'goTo':
      return attempt(goToRange(action.place).then(() => document.querySelector<HTMLElement>('.hex-grid')?.focus()));
  }
}

function load(): void {
  // A file that cannot be opened says so through `failed`.
  ask('summary').then(onSummary, () => {});
}

handlers.changed = onSummary;
handlers.failed = (message, isPassing) => void (failure.value = { message, isPassing });
handlers.selection = currentSelection;
handlers.perform = perform;
handlers.preferred = (next) => {
  if (next.runtime !== preferences.value.runtime) runtime.value = next.runtime;
  preferences.value = next;
};
handlers.reloading = () => {
  graceUntil = Date.now() + RELOAD_GRACE_MS;
  player.stop();
  batch(() => {
    failure.value = undefined;
    notice.value = '';
    generation.value++;
    if (panel.value?.kind !== 'problems') closePanel();
  });
  load();
};

document.addEventListener('keydown', handleEditorKey);
window.addEventListener('focus', () => setTimeout(focusViewIfIdle));

effect(() =>
  save({
    version: version.value,
    tab: awaitedView.value ?? tab.value,
    table: savedTable(),
    find: { ...savedFind(), ...(restoredResults && { results: restoredResults }) },
    records: trees.records.toSaved(),
    objects: trees.objects.toSaved(),
    place: place.value,
    cursor: cursor.value,
    layer: savedLayer(),
    hexTop: hexTop.value,
    split: split.value,
    runtime: runtime.value,
    inspector: { isOpen: inspectorChoice.value, isBigEndian: isBigEndian.value },
  }),
);

render(<App />, document.body.appendChild(Object.assign(document.createElement('div'), { className: 'app' })));
attempt(host.ready().then((file) => (fileName.value = file.fileName)));
load();
