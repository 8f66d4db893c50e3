import { effect } from '@preact/signals';
import { render } from 'preact';
import { count } from '../bytes/format';
import type { Place } from '../bytes/span';
import type { Selection, ViewAction } from '../extension/view-protocol';
import { App } from './app';
import { handleEditorKey } from './editor-keys';
import { findRequests } from './find-box';
import { keepFocus } from './focus';
import { handlers, host } from './host';
import { player } from './player';
import {
  attempt,
  awaitedView,
  failure,
  fileName,
  notice,
  preferences,
  runtime,
  split,
  summary,
  tab,
} from './state/file';
import { inspectorChoice, isBigEndian, toggleInspector } from './state/inspector';
import { mark } from './state/mark';
import { awaitedResults, load, onReload, onSummary, version } from './state/reading';
import { savedFind, startSearch } from './state/results';
import { save } from './state/saved';
import { cursor, goToRange, hexTop, isPlaceStale, place, savedLayer, tree, trees } from './state/selection';
import { earlierUri, treemapPlace } from './state/size';
import { savedTable, showTable } from './state/table';
import { currentSelection, showView } from './state/views';

/** A command waits this long for the selection to be found in a rewritten file. */
const STALE_WAIT_MS = 2000;
const STALE_POLL_MS = 20;

/** Offsets from before a rewrite would copy or save other bytes, so they are never handed out. */
async function selection(): Promise<Selection> {
  const giveUpAt = Date.now() + STALE_WAIT_MS;
  while (isPlaceStale.value && Date.now() < giveUpAt)
    await new Promise((resolve) => setTimeout(resolve, STALE_POLL_MS));
  return isPlaceStale.value ? {} : currentSelection();
}

async function goToTyped(target: Place): Promise<void> {
  await goToRange(target);
  document.querySelector<HTMLElement>('.hex-grid')?.focus();
  if (target.offset === summary.value?.layers[target.layer].length)
    notice.value = `Offset ${count(target.offset)} is the end: nothing follows this byte.`;
}

function perform(action: ViewAction): void {
  const row = tree.value.selectedRow.value?.row;
  switch (action.kind) {
    case 'size':
      attempt(showView('size'));
      break;
    case 'objects':
    case 'table':
      if (summary.value?.state !== 'done') awaitedView.value = action.kind;
      else if (action.kind === 'table') attempt(showTable({ asTable: true }));
      else attempt(showView('objects'));
      break;
    case 'inspector':
      toggleInspector();
      break;
    case 'find':
      findRequests.value++;
      break;
    case 'otherTree':
      attempt(showView(tab.value === 'objects' ? 'records' : 'objects'));
      break;
    case 'referrers':
      if (row?.record !== undefined) void startSearch(`What refers to ${row.name}`, { referrersOf: row.record });
      break;
    case 'goTo':
      attempt(goToTyped(action.place));
      break;
  }
}

handlers.changed = onSummary;
handlers.failed = (message, isPassing) => {
  failure.value = { message, isPassing };
};
handlers.selection = selection;
handlers.perform = perform;
handlers.preferred = (next) => {
  if (next.runtime !== preferences.value.runtime) runtime.value = next.runtime;
  preferences.value = next;
};
handlers.reloading = (isRewritten) => {
  player.stop();
  onReload(isRewritten);
};

document.addEventListener('keydown', handleEditorKey);
keepFocus();

effect(() =>
  save({
    version: version.value,
    tab: awaitedView.value ?? tab.value,
    table: savedTable(),
    find: { ...savedFind(), ...(awaitedResults.value && { results: awaitedResults.value }) },
    records: trees.records.toSaved(),
    objects: trees.objects.toSaved(),
    place: place.value,
    cursor: cursor.value,
    mark: mark.value,
    layer: savedLayer(),
    hexTop: hexTop.value,
    split: split.value,
    runtime: runtime.value,
    earlier: earlierUri.value,
    treemap: treemapPlace.value,
    inspector: { isOpen: inspectorChoice.value, isBigEndian: isBigEndian.value },
  }),
);

const root = document.createElement('div');
root.className = 'app';
document.body.appendChild(root);
render(<App />, root);
attempt(
  host.ready().then((file) => {
    fileName.value = file.fileName;
  }),
);
load();
