import { count, quote } from '../bytes/format';
import { READ_ONLY } from './editor-keys';
import { moveInList } from './hooks';
import { host } from './host';
import { attempt, notice } from './state/file';
import { goTo, selectRow } from './state/selection';
import { handleTooltipKey } from './state/tooltip';
import type { ShownRow, TreeModel } from './state/tree-model';

/** More rows than this are slow to restore, and no help to read. */
const MAX_EXPANDED_ROWS = 10_000;
/** Letters that follow each other within this time make one word. */
const TYPING_MS = 800;

const typed = { text: '', until: 0 };

export function toggle(model: TreeModel, { row, isOpen }: ShownRow): void {
  if (isOpen) model.collapse(row.key);
  else if (row.expandable) attempt(model.expand([row.key]));
}

/** Returns whether the key was the tree's. */
export function handleTreeKey(event: KeyboardEvent, model: TreeModel, index: number, pageRows: number): boolean {
  const rows = model.shown.value;
  const shown: ShownRow | undefined = rows[index];
  if (event.altKey || event.ctrlKey || event.metaKey) return false;
  if (event.key === '*') {
    expandAll(model, shown?.row.key);
    return true;
  }
  if (event.key.length === 1 && (event.key !== ' ' || Date.now() < typed.until)) {
    typeAhead(event.key, rows, index);
    return true;
  }
  if (handleTooltipKey(event)) {
    if (!shown && rows.length > 0) selectRow(rows[0].row);
    return true;
  }
  const target = moveInList(event.key, index, rows.length, pageRows);
  if (target !== undefined) selectRow(rows[target].row);
  else if (!shown) return false;
  else if (event.key === 'Enter' && shown.row.link) attempt(goTo(shown.row.link));
  else if (event.key === 'Enter' && shown.row.isLongText) void host.command('openText');
  else if (event.key === 'Enter' || event.key === (shown.isOpen ? 'ArrowLeft' : 'ArrowRight')) toggle(model, shown);
  else if (event.key === 'ArrowRight') selectRow((rows[index + 1] ?? shown).row);
  else if (event.key === 'ArrowLeft') selectRow((shown.parent ?? shown).row);
  else return false;
  return true;
}

export function expandAll(model: TreeModel, key = ''): void {
  attempt(
    model.expandAll(key, MAX_EXPANDED_ROWS).then(({ isWhole }) => {
      if (!isWhole) notice.value = `Expanding stopped at about ${count(MAX_EXPANDED_ROWS)} rows.`;
    }),
  );
}

/** Selects the next row in view whose name starts with what has been typed. */
function typeAhead(letter: string, rows: ShownRow[], index: number): void {
  typed.text = (Date.now() < typed.until ? typed.text : '') + letter.toLowerCase();
  typed.until = Date.now() + TYPING_MS;
  const search = (start: string, from: number): ShownRow | undefined =>
    [...rows.slice(from), ...rows.slice(0, from)].find(({ row }) =>
      [row.name, row.name.replace(/^\["?/, '')].some((name) => name.toLowerCase().startsWith(start)),
    );
  const isRepeat = [...typed.text].every((one) => one === typed.text[0]);
  let found = typed.text.length > 1 ? search(typed.text, Math.max(0, index)) : undefined;
  // The same letter again moves on to the next row, unless a name starts with the repeated letters.
  if (!found && isRepeat) found = search(typed.text[0], index + 1);
  if (found) selectRow(found.row);
  else notice.value = `No row starts with ${quote(typed.text)}. ${READ_ONLY}`;
}
