import { batch, computed, signal } from '@preact/signals';
import { messageOf } from '../../bytes/errors';
import { covers, type Place } from '../../bytes/span';
import type { Progress } from '../../bytes/task';
import type { TableChoice } from '../../data/table/candidates';
import type { CellRange, TableInfo, TableRequest } from '../../document/types';
import { ask, JobSlot } from '../host';
import { attempt, awaitedView, summary, tab } from './file';
import { type CellCursor, saved, type SavedTable } from './saved';
import { highlight, place, treeId, trees } from './selection';

export type TableStatus =
  { state: 'ready' } | { state: 'working'; progress?: Progress } | { state: 'stopped'; message: string };

/** What is on screen. It changes only once the worker has it ready. */
export const request = signal(saved.table.request);
export const info = signal<TableInfo | undefined>(undefined);
export const tableStatus = signal<TableStatus>({ state: 'ready' });
export const filterText = signal(saved.table.request?.filter ?? '');
export const widths = signal(saved.table.widths);
export const top = signal(saved.table.top);
export const left = signal(saved.table.left);
export const cell = signal(saved.table.cursor);
/** The other corner of the selected cells. */
export const anchor = signal(saved.table.cursor);
/** Of the cell under the cursor. */
export const cellPath = signal<string | undefined>(undefined);
/** Set until the view has scrolled to the cursor. */
export const mustRevealCell = signal(false);

/** The tables to choose from: those near the root, and any other that is on screen. */
export const tableChoices = computed((): TableChoice[] => {
  const [near, path] = [summary.value?.tables ?? [], request.value?.path];
  return path === undefined || near.some((choice) => choice.path === path)
    ? near
    : [{ path, rows: info.value?.total ?? 0, type: '' }, ...near];
});

export const selectedCells = computed((): CellRange | undefined => {
  const [first, second] = [cell.value, anchor.value ?? cell.value];
  if (!first || !second) return undefined;
  const titles = info.value?.columns.map(({ title }) => title) ?? [];
  const ends = [first, second].map(({ title }) => (title === undefined ? -1 : titles.indexOf(title)));
  return {
    from: Math.min(first.position, second.position),
    to: Math.max(first.position, second.position) + 1,
    titles: ends.includes(-1) ? titles : titles.slice(Math.min(...ends), Math.max(...ends) + 1),
  };
});

const [arranging, pointing] = [new JobSlot(), new JobSlot()];

let lastAsked: TableRequest | undefined;

/** What a new sort or filter builds on, so that it does not undo one that is still on its way. */
function latestRequest(): TableRequest | undefined {
  const isPending = tableStatus.value.state === 'working' && lastAsked?.path === request.value?.path;
  return isPending ? lastAsked : request.value;
}

export function savedTable(): SavedTable {
  return { request: request.value, widths: widths.value, top: top.value, left: left.value, cursor: cell.value };
}

/** Shows a table once it is sorted and filtered, and then looks through all of its rows for further columns. */
export async function arrange(next: TableRequest, { keepsPlace = false } = {}): Promise<void> {
  lastAsked = next;
  tableStatus.value = { state: 'working' };
  try {
    const first = await arranging.run(
      (job) => ask('table', job, next, false),
      (progress) => (tableStatus.value = { state: 'working', progress }),
    );
    if (!first) return;
    // A filter may have been typed while the first table was on its way.
    const typedEarly = request.value ? '' : filterText.value;
    batch(() => {
      if (next.path !== request.value?.path)
        [widths.value, left.value, filterText.value] = [{}, 0, typedEarly || next.filter];
      if (!keepsPlace || (cell.value?.position ?? 0) >= first.shown)
        [top.value, cell.value, anchor.value, cellPath.value] = [0, undefined, undefined, undefined];
      [request.value, info.value, tableStatus.value] = [next, first, { state: 'ready' }];
    });
    if (typedEarly) applyFilter();
    else if (!first.isScanned) void scanRest(next);
  } catch (error) {
    tableStatus.value = { state: 'stopped', message: messageOf(error) };
  }
}

async function scanRest(shown: TableRequest): Promise<void> {
  info.value = (await arranging.run((job) => ask('table', job, shown, true)).catch(() => undefined)) ?? info.value;
}

export function cancelArranging(): void {
  arranging.cancel();
  tableStatus.value = { state: 'stopped', message: 'Cancelled. The table is as it was.' };
}

/** One way, the other, and then as stored. Numbers start with the greatest. */
export function sortBy(title: string): void {
  const shown = latestRequest();
  if (!shown) return;
  const isFirstDescending = info.value?.columns.find((column) => column.title === title)?.isNumeric ?? false;
  const last = shown.sort?.title === title ? shown.sort.isDescending : undefined;
  const sort =
    last === undefined || last === isFirstDescending
      ? { title, isDescending: last === undefined ? isFirstDescending : !last }
      : undefined;
  attempt(
    arrange({ ...shown, sort }).then(() =>
      request.value?.sort === sort && info.value?.shown ? selectCell({ position: 0, title }) : undefined,
    ),
  );
}

export function applyFilter(): void {
  const shown = latestRequest();
  if (shown && (shown.filter !== filterText.value || tableStatus.value.state === 'stopped'))
    void arrange({ ...shown, filter: filterText.value });
}

function putCursor(next: CellCursor | undefined, extend = false): void {
  batch(() => {
    anchor.value = extend ? (anchor.value ?? next) : next;
    [cell.value, cellPath.value, mustRevealCell.value] = [next, undefined, true];
    for (const model of Object.values(trees)) model.select(undefined);
  });
}

/** Puts the cursor on a cell, and shows its bytes. */
export async function selectCell(
  next: CellCursor,
  { extend = false, at }: { extend?: boolean; at?: number } = {},
): Promise<void> {
  const shown = request.value;
  if (!shown) return;
  putCursor(next, extend);
  const target = await pointing.run((job) => ask('cellTarget', job, shown, next.position, next.title));
  if (!target) return;
  cellPath.value = target.path;
  highlight(target.place, at !== undefined && covers(target.place, at) ? at : undefined);
}

/** Selects the cell that a byte belongs to, or else just the bytes. */
export async function selectCellAt(target: Place): Promise<void> {
  const shown = request.value;
  highlight(target);
  const found = shown && (await pointing.run((job) => ask('cellAt', job, shown, target).then((at) => ({ at }))));
  if (found?.at) await selectCell(found.at, { at: target.offset });
  else if (found) putCursor(undefined);
}

export function unselectCells(): void {
  pointing.cancel();
  putCursor(undefined);
}

/** For a row by its stored position, such as the one with a column's greatest value. */
export async function selectStoredRow(row: number, title: string): Promise<void> {
  const shown = request.value;
  const position = shown && (await pointing.run((job) => ask('positionOfRow', job, shown, row)));
  if (position !== undefined && position >= 0) await selectCell({ position, title });
}

/** The table that the selection in Objects is in, else the last one, else the likeliest. */
export async function showTable(): Promise<void> {
  let around = tab.value === 'objects' ? trees.objects.selectedRow.value : undefined;
  const isInside = around !== undefined && !around.row.isTable;
  while (around && !around.row.isTable) around = around.parent;
  const path = around?.row.path ?? request.value?.path ?? tableChoices.value[0]?.path;
  if (path === undefined) throw new Error('Select a list, a dictionary or a table in Objects first.');
  const selected = isInside || tab.value === 'records' ? place.value : undefined;
  const isKnown = path === request.value?.path;
  batch(() => {
    [awaitedView.value, tab.value, treeId.value] = [undefined, 'table', 'objects'];
    if (!isKnown) info.value = undefined;
  });
  await arrange(isKnown && request.value ? request.value : { path, filter: '' }, { keepsPlace: isKnown });
  if (selected) await selectCellAt(selected);
  else if (cell.value) await selectCell(cell.value);
}
