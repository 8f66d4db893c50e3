import { batch, computed } from '@preact/signals';
import type { Place } from '../../bytes/span';
import type { Selection } from '../../extension/view-protocol';
import { host } from '../host';
import { attempt, awaitedView, summary, tab } from './file';
import type { Tab } from './saved';
import { cursor, goToValue, layer, place, selectByte, selectRange, switchTree, tree, treeId } from './selection';
import {
  arrange,
  cellPath,
  filterText,
  request,
  selectCellAt,
  selectedCells,
  showTable,
  tableChoices,
  tableStatus,
  unselectCells,
} from './table';

export const offeredTabs = computed((): Tab[] => [
  ...(summary.value?.hasData ? (['objects'] as const) : []),
  ...(summary.value?.hasData && tableChoices.value.length > 0 ? (['table'] as const) : []),
  'records',
  'size',
]);

export async function showView(id: Tab): Promise<void> {
  if (id === 'table') return showTable();
  if (id === 'objects' && tab.value === 'table' && cellPath.value) return goToValue(cellPath.value);
  if (id !== 'size') return switchTree(id);
  batch(() => {
    awaitedView.value = undefined;
    tab.value = id;
  });
}

/** The next file opens on a view that the user has picked. The size report is too much work for that. */
export function chooseView(id: Tab): void {
  if (id !== 'size' && summary.value?.hasData) void host.rememberView(id);
  attempt(showView(id));
}

/** Once the file is indexed: the view that was awaited or restored, or the nearest one that this file has. */
export async function settleView(): Promise<void> {
  const awaited = awaitedView.value;
  const wanted = awaited ?? tab.value;
  const offered = offeredTabs.value;
  if (awaited || !offered.includes(wanted)) return showView(offered.includes(wanted) ? wanted : offered[0]);
  if (wanted !== 'table') return;
  if (request.value) await arrange(request.value, { keepsPlace: true });
  // A file that is read afresh, or under another layout, may no longer have that table or its columns.
  if (tableStatus.value.state === 'stopped') batch(() => ([request.value, filterText.value] = [undefined, '']));
  if (!request.value) await showTable();
}

export function currentSelection(): Selection {
  const common = { layer: layer.value, place: place.value, cursor: cursor.value };
  if (tab.value === 'table' && request.value)
    return { ...common, table: { request: request.value, range: selectedCells.value, path: cellPath.value } };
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
