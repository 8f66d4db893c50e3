import { batch, computed } from '@preact/signals';
import type { Place } from '../../bytes/span';
import { hasError } from '../../decode/problems';
import type { Selection } from '../../extension/view-protocol';
import { host } from '../host';
import { cellTarget, selectCellAt, selectedCells, unselectCells, whenTargetKnown } from './cells';
import { attempt, awaitedView, summary, tab } from './file';
import type { Tab } from './saved';
import {
  cursor,
  goToValue,
  layer,
  place,
  popHistory,
  selectByte,
  selectRange,
  switchTree,
  tree,
  treeId,
} from './selection';
import { request } from './shown-table';
import { hideTable, restoreTable, savedTable, showTable, tableChoices, wantedRequest } from './table';

export const offeredTabs = computed((): Tab[] => {
  if (!summary.value?.hasData) return ['records', 'size'];
  if (tableChoices.value.length === 0) return ['objects', 'records', 'size'];
  return ['objects', 'table', 'records', 'size'];
});

export async function showView(id: Tab): Promise<void> {
  if (id === 'table') return showTable();
  if (id === 'objects' && tab.value === 'table' && cellTarget.value) return goToValue(cellTarget.value.path);
  if (id !== 'size') return switchTree(id);
  batch(() => {
    awaitedView.value = undefined;
    tab.value = id;
  });
}

export function goBack(): void {
  popHistory();
  // The file may have been read afresh since the table was last in front.
  if (tab.value === 'table') attempt(restoreTable());
}

/** The next file opens on the view that the user picked last, except Size, which takes too long to open by default. */
export function chooseView(id: Tab): void {
  if (id !== 'size' && summary.value?.hasData) void host.rememberView(id);
  attempt(showView(id));
}

/**
 * Once the file is indexed, shows the view that was awaited or on screen. If the file does not offer that view, its
 * first one is shown and the wanted one stays awaited, since the file may be only half written.
 */
export async function settleView(): Promise<void> {
  const wanted = awaitedView.value ?? tab.value;
  const { hasData = false, tables = [], problems = [] } = summary.value ?? {};
  if (!hasData) hideTable();
  if (wanted === 'table' && hasData) {
    putInFront('table');
    if (await restoreTable()) return;
    if (tab.value !== 'table') return;
    if (tables.length > 0 && (!savedTable().request || !hasError(problems))) return showTable();
  }
  const offered = offeredTabs.value;
  const isOffered = wanted !== 'table' && offered.includes(wanted);
  putInFront(isOffered ? wanted : offered[0]);
  if (!isOffered && wanted !== 'size') awaitedView.value = wanted;
}

function putInFront(id: Tab): void {
  batch(() => {
    awaitedView.value = undefined;
    tab.value = id;
    if (id !== 'size') treeId.value = id === 'table' ? 'objects' : id;
  });
}

export async function currentSelection(): Promise<Selection> {
  await whenTargetKnown();
  const common = { layer: layer.value, place: place.value, cursor: cursor.value };
  const shown = request.value;
  const wanted = wantedRequest();
  if (tab.value === 'table' && shown && wanted) {
    const { path, content } = cellTarget.value ?? {};
    return { ...common, table: { request: shown, wanted, range: selectedCells.value, path, content } };
  }
  const row = tree.value.selectedRow.value?.row;
  return { ...common, row: row && { ...row, tree: treeId.value } };
}

/** A byte selects its cell or its row, by the view. */
export function pickByte(offset: number): Promise<void> {
  return tab.value === 'table' ? selectCellAt({ layer: layer.value, offset, length: 1 }) : selectByte(offset);
}

export function pickRange(range: Place, at: number): void {
  if (tab.value === 'table') unselectCells();
  selectRange(range, at);
}
