import { batch, computed, signal } from '@preact/signals';
import type { Progress } from '../../bytes/task';
import type { TableChoice } from '../../data/table/candidates';
import type { TableRequest } from '../../document/types';
import { ask, JobSlot, reportError } from '../host';
import { anchor, cell, chosenRow, findCellAgain, forgetCell, selectCell, selectCellAt } from './cells';
import { attempt, awaitedView, generation, summary, tab } from './file';
import { saved, type SavedTable } from './saved';
import { place, treeId, trees } from './selection';
import { info, request } from './shown-table';

export type TableStatus =
  { state: 'ready' } | { state: 'working'; progress?: Progress } | { state: 'stopped'; message: string };

/** The table as the user last arranged it. A half-written file may lack it, and then something else is on screen. */
const chosen = signal(saved.table.request);
export const tableStatus = signal<TableStatus>({ state: 'ready' });
export const filterText = signal(saved.table.filterText ?? saved.table.request?.filter ?? '');
export const widths = signal(saved.table.widths);
export const top = signal(saved.table.top);
export const left = signal(saved.table.left);

/** The tables to choose from: those near the root, and any other that is on screen. */
export const tableChoices = computed((): TableChoice[] => {
  const near = summary.value?.tables ?? [];
  const path = request.value?.path;
  return path === undefined || near.some((choice) => choice.path === path)
    ? near
    : [{ path, rows: info.value?.total ?? 0, type: '' }, ...near];
});

const arranging = new JobSlot();

let lastAsked: TableRequest | undefined;
/** The generation of the file that the table on screen is from. */
let shownIn = -1;

/** What a new sort or filter builds on, so that it does not undo one that is still on its way. */
function latestRequest(): TableRequest | undefined {
  const isPending = tableStatus.value.state === 'working' && lastAsked?.path === request.value?.path;
  return isPending ? lastAsked : request.value;
}

/** The table with the filter as it is typed, which may still be on its way. */
export function wantedRequest(): TableRequest | undefined {
  const latest = latestRequest();
  return latest && { ...latest, filter: filterText.value };
}

export function savedTable(): SavedTable {
  return {
    request: chosen.value,
    filterText: filterText.value,
    widths: widths.value,
    top: top.value,
    left: left.value,
    cursor: cell.value ?? chosenRow.value?.cursor,
    rowPath: chosenRow.value?.path,
  };
}

/** Shows a table once it is sorted and filtered, and then looks through all of its rows for further columns. */
async function load(next: TableRequest, onReady?: () => void): Promise<'shown' | 'failed' | 'superseded'> {
  lastAsked = next;
  tableStatus.value = { state: 'working' };
  try {
    const first = await arranging.run(
      (job) => ask('table', job, next, false),
      (progress) => {
        tableStatus.value = { state: 'working', progress };
      },
    );
    if (!first) return 'superseded';
    shownIn = generation.value;
    batch(() => {
      onReady?.();
      request.value = next;
      info.value = first;
      tableStatus.value = { state: 'ready' };
    });
    if (!first.isScanned) void scanRest(next);
    return 'shown';
  } catch (error) {
    tableStatus.value = { state: 'stopped', message: reportError(error) };
    return 'failed';
  }
}

async function scanRest(shown: TableRequest): Promise<void> {
  const scanned = await arranging.run((job) => ask('table', job, shown, true)).catch(() => undefined);
  if (scanned) info.value = scanned;
}

/** Shows a table that the user has picked, sorted or filtered, from its top. */
export async function arrange(next: TableRequest): Promise<void> {
  // A filter may be typed while the first table is on its way.
  const isFirst = chosen.value === undefined;
  const outcome = await load(next, () => {
    if (next.path !== chosen.value?.path) {
      widths.value = {};
      left.value = 0;
      if (!isFirst) filterText.value = next.filter;
    }
    chosen.value = next;
    top.value = 0;
    forgetCell();
  });
  if (outcome === 'shown' && isFirst) applyFilter();
}

/** Shows the table that the user chose last, with its marked cell. Gives false where the file lacks it. */
export async function restoreTable(): Promise<boolean> {
  const wanted = chosen.value;
  if (!wanted) return false;
  if (shownIn !== generation.value || !info.value || request.value !== wanted) {
    const outcome = await load(wanted);
    if (outcome === 'superseded') return true;
    if (outcome === 'failed') return showUnarranged(wanted.path);
  }
  await findCellAgain();
  // A filter with a mistake in it shows its error again.
  if (filterText.value !== wanted.filter) applyFilter();
  return true;
}

/** For a table whose sort or filter no longer fits. The error stays in view above its rows. */
async function showUnarranged(path: string): Promise<boolean> {
  const error = tableStatus.value;
  const outcome = await load({ path, filter: '' });
  batch(() => {
    cell.value = undefined;
    anchor.value = undefined;
    if (outcome === 'shown') tableStatus.value = error;
    if (outcome === 'failed') hideTable();
  });
  return outcome !== 'failed';
}

/** Takes the table off the screen. What the user chose is kept. */
export function hideTable(): void {
  arranging.cancel();
  batch(() => {
    request.value = undefined;
    info.value = undefined;
    tableStatus.value = { state: 'ready' };
  });
}

export function cancelArranging(): void {
  arranging.cancel();
  tableStatus.value = { state: 'stopped', message: 'Cancelled. The table is as it was.' };
}

/** Each click on a heading moves on: one direction, the other, then unsorted. Numbers start descending. */
function nextSort(title: string, last: TableRequest['sort']): TableRequest['sort'] {
  const startsDescending = info.value?.columns.find((column) => column.title === title)?.isNumeric ?? false;
  if (last?.title !== title) return { title, isDescending: startsDescending };
  return last.isDescending === startsDescending ? { title, isDescending: !startsDescending } : undefined;
}

export function sortBy(title: string): void {
  const shown = latestRequest();
  if (!shown) return;
  const sort = nextSort(title, shown.sort);
  attempt(
    arrange({ ...shown, sort }).then(async () => {
      if (request.value?.sort === sort && info.value?.shown) await selectCell({ position: 0, title });
    }),
  );
}

export function applyFilter(): void {
  const shown = latestRequest();
  if (shown && (shown.filter !== filterText.value || tableStatus.value.state === 'stopped'))
    void arrange({ ...shown, filter: filterText.value });
}

/**
 * Shows the table that contains the selection in Objects, else the last one, else the likeliest. If the user reached
 * the selected value from a cell, this returns to that cell, unless `asTable` asks for the value's own table.
 */
export async function showTable({ asTable = false } = {}): Promise<void> {
  const selected = tab.value === 'objects' ? trees.objects.selectedRow.value : undefined;
  const returnsToCell = !asTable && selected?.row.path !== undefined && selected.row.path === chosenRow.value?.cellPath;
  let tableRow = returnsToCell ? undefined : selected;
  while (tableRow && !tableRow.row.isTable) tableRow = tableRow.parent;
  const path = tableRow?.row.path;
  const likeliest = tableChoices.value.at(0)?.path;
  if (path === undefined && likeliest === undefined)
    throw new Error('Select a list, a dictionary or a table in Objects first.');
  const bytes = tab.value === 'records' ? place.value : undefined;
  const isOther = path !== undefined && path !== chosen.value?.path;
  batch(() => {
    awaitedView.value = undefined;
    tab.value = 'table';
    treeId.value = 'objects';
    if (isOther) info.value = undefined;
  });
  const isRestored = !isOther && (await restoreTable());
  const fresh = path ?? tableChoices.value.at(0)?.path;
  if (!isRestored && fresh !== undefined) await arrange({ path: fresh, filter: '' });
  const target = tableRow && tableRow !== selected ? selected?.row.path : bytes;
  if (target) await selectCellAt(target);
}
