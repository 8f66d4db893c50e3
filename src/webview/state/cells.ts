// The cursor and the selected cells of the table.
import { batch, computed, signal } from '@preact/signals';
import { covers, type Place } from '../../bytes/span';
import type { CellCursor, CellRange, CellTarget } from '../../document/types';
import { ask, JobSlot } from '../host';
import { saved } from './saved';
import { goToValue, highlight, trees } from './selection';
import { info, request } from './shown-table';

export const cell = signal(saved.table.cursor);
/** The other corner of the selected cells. */
export const anchor = signal(saved.table.cursor);
/** What the cell under the cursor stands for, once the worker has said. */
export const cellTarget = signal<CellTarget | undefined>(undefined);
/** The row that the user put the cursor in. It is kept by path, since a rewrite of the file may change its position. */
export const chosenRow = signal<{ path: string; cursor: CellCursor; cellPath?: string } | undefined>(
  saved.table.rowPath && saved.table.cursor ? { path: saved.table.rowPath, cursor: saved.table.cursor } : undefined,
);
/** Set until the view has scrolled to the cursor. */
export const mustRevealCell = signal(false);

export const selectedCells = computed((): CellRange | undefined => {
  const first = cell.value;
  const second = anchor.value ?? first;
  if (!first || !second) return undefined;
  const titles = info.value?.columns.map(({ title }) => title) ?? [];
  const ends = [first, second].map(({ title }) => (title === undefined ? -1 : titles.indexOf(title)));
  return {
    from: Math.min(first.position, second.position),
    to: Math.max(first.position, second.position) + 1,
    titles: ends.includes(-1) ? titles : titles.slice(Math.min(...ends), Math.max(...ends) + 1),
  };
});

const lookingUp = new JobSlot();
let lastLookUp: Promise<unknown> = Promise.resolve();

/** Resolves once `cellTarget` is that of the cell under the cursor. */
export async function whenTargetKnown(): Promise<void> {
  await lastLookUp.catch(() => {});
}

function putCursor(next: CellCursor | undefined, extend = false): void {
  batch(() => {
    anchor.value = extend ? (anchor.value ?? next) : next;
    cell.value = next;
    cellTarget.value = undefined;
    chosenRow.value = undefined;
    mustRevealCell.value = true;
    for (const model of Object.values(trees)) model.select(undefined);
  });
}

/** Asks what the cell under the cursor stands for, and shows its bytes. */
async function lookUpTarget(cursor: CellCursor, at?: number): Promise<void> {
  const shown = request.value;
  if (!shown) return;
  const answer = lookingUp.run((job) => ask('cellTarget', job, shown, cursor.position, cursor.title));
  lastLookUp = answer;
  const target = await answer;
  if (!target) return;
  batch(() => {
    cellTarget.value = target;
    chosenRow.value = { path: target.rowPath, cursor, cellPath: target.path };
    highlight(target.place, at !== undefined && covers(target.place, at) ? at : undefined);
  });
}

export function selectCell(
  next: CellCursor,
  { extend = false, at }: { extend?: boolean; at?: number } = {},
): Promise<void> {
  putCursor(next, extend);
  return lookUpTarget(next, at);
}

/** Selects the cell that a path or a byte belongs to, or else just the bytes. */
export async function selectCellAt(target: Place | string): Promise<void> {
  const shown = request.value;
  const at = typeof target === 'string' ? undefined : target.offset;
  // Many rows may share the bytes, so a selected cell that covers them stays selected.
  if (at !== undefined && cell.value && cellTarget.value && covers(cellTarget.value.place, at))
    return selectCell(cell.value, { at });
  if (typeof target !== 'string') highlight(target);
  const found = shown && (await lookingUp.run((job) => ask('cellAt', job, shown, target)));
  if (found) await selectCell(found, { at });
  else if (found === null) putCursor(undefined);
}

/** For a row by its stored position, such as the one with a column's maximum value. */
export async function selectStoredRow(row: number, title: string): Promise<void> {
  const shown = request.value;
  const position = shown && (await lookingUp.run((job) => ask('positionOfRow', job, shown, row)));
  if (position !== undefined && position >= 0) await selectCell({ position, title });
}

/** Puts the cursor back in the row that the user chose. Where that is not shown, no cell is marked until it is. */
export async function findCellAgain(): Promise<void> {
  const shown = request.value;
  const row = chosenRow.value;
  const last = cell.value;
  // Stored state may hold a position without a row path.
  if (!row && last && last.position < (info.value?.shown ?? 0)) return lookUpTarget(last);
  const found = shown && row ? await lookingUp.run((job) => ask('cellAt', job, shown, row.path)) : null;
  if (found === undefined) return;
  const next = found && row ? { position: found.position, title: row.cursor.title } : undefined;
  if (next?.position !== last?.position)
    batch(() => {
      cell.value = next;
      anchor.value = next;
      mustRevealCell.value = true;
    });
  if (next) await lookUpTarget(next);
}

/** Shows the value of the cell under the cursor in Objects. */
export async function openCell(): Promise<void> {
  await whenTargetKnown();
  if (cellTarget.value) await goToValue(cellTarget.value.path);
}

export function unselectCells(): void {
  lookingUp.cancel();
  putCursor(undefined);
}

/** For a table that was sorted, filtered or replaced. What is selected in the trees and the bytes stays. */
export function forgetCell(): void {
  lookingUp.cancel();
  cell.value = undefined;
  anchor.value = undefined;
  cellTarget.value = undefined;
  chosenRow.value = undefined;
}
