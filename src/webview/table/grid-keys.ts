import type { TableInfo } from '../../document/types';
import { resizeStep, withWidth } from '../column-sash';
import { moveInList } from '../hooks';
import { shortcutOf } from '../shortcuts';
import { anchor, cell, openCell, selectCell } from '../state/cells';
import { attempt } from '../state/file';
import { sortBy, widths } from '../state/table';

/** Returns whether the key was the grid's. `widthOf` gives a column's width in pixels. */
export function handleGridKey(
  event: KeyboardEvent,
  table: TableInfo,
  pageRows: number,
  widthOf: (title: string) => number,
): boolean {
  const { key, shiftKey } = event;
  const hasCtrl = event.ctrlKey || event.metaKey;
  const titles = table.columns.map(({ title }) => title);
  const { position = -1, title = titles[0] } = cell.value ?? {};
  const step = resizeStep(event);
  if (step) widths.value = withWidth(widths.value, title, widthOf(title) + step);
  else if (event.altKey || table.shown === 0) return false;
  else if (key === ' ') sortBy(title);
  else if (key === 'Enter') attempt(openCell());
  else if (shortcutOf(event) === 'a') {
    attempt(selectCell({ position: 0 }));
    anchor.value = { position: table.shown - 1 };
  } else {
    const column = titles.indexOf(title);
    const sideways: Record<string, number> = {
      ArrowLeft: column - 1,
      ArrowRight: column + 1,
      ...(!hasCtrl && { Home: 0, End: titles.length - 1 }),
    };
    const isSideways = Object.hasOwn(sideways, key);
    const row = isSideways ? Math.max(0, position) : moveInList(key, position, table.shown, pageRows);
    if (row === undefined || (hasCtrl && key.startsWith('Page'))) return false;
    const next = isSideways ? titles[Math.max(0, Math.min(titles.length - 1, sideways[key]))] : title;
    attempt(selectCell({ position: row, title: next }, { extend: shiftKey }));
  }
  return true;
}
