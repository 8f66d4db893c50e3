import { batch, computed, signal } from '@preact/signals';
import { covers, endOf, type Place } from '../../bytes/span';
import type { Job, Row, TreeId } from '../../document/types';
import { ask, JobSlot } from '../host';
import { attempt, awaitedView, generation, notice, summary, tab } from './file';
import { clearMark, mark, setMark } from './mark';
import { type Mark, saved, type Tab } from './saved';
import { type ShownRow, TreeModel } from './tree-model';

const MAX_HISTORY = 100;

export const trees = {
  records: new TreeModel('records', saved.records),
  objects: new TreeModel('objects', saved.objects),
};
/** The tree that was last in front. */
export const treeId = signal<TreeId>(saved.tab === 'objects' || saved.tab === 'table' ? 'objects' : 'records');
export const tree = computed(() => trees[treeId.value]);

/** The highlighted bytes. */
export const place = signal<Place | undefined>(saved.place);
export const cursor = signal<number | undefined>(saved.cursor ?? saved.place?.offset);
const chosenLayer = signal(saved.layer);
/** The layer that the hex view shows: the innermost, until a row or the user picks another. */
export const layer = computed(() => Math.min(chosenLayer.value ?? Infinity, (summary.value?.layers.length ?? 1) - 1));
/** The offset of the hex view's first row. */
export const hexTop = signal(saved.hexTop);
/** Set until the hex view has scrolled to the cursor. */
export const mustRevealCursor = signal(false);
export const history = signal<{ tab: Tab; key?: string; place?: Place; mark?: Mark; generation: number }[]>([]);
/** The file has been rewritten, and the selection has not yet been found in it. */
export const isPlaceStale = signal(saved.mark !== undefined);

const locating = new JobSlot();

export function savedLayer(): number | undefined {
  return chosenLayer.value;
}

function showTree(id: TreeId): void {
  batch(() => {
    awaitedView.value = undefined;
    tab.value = id;
    treeId.value = id;
  });
}

export function showLayer(number: number): void {
  batch(() => {
    chosenLayer.value = number;
    cursor.value = undefined;
    place.value = undefined;
    clearMark();
    hexTop.value = 0;
    tree.value.select(undefined);
    if (tab.value !== 'records') showTree('records');
  });
}

export function highlight({ layer, offset, length }: Place, at = offset): void {
  batch(() => {
    notice.value = '';
    awaitedView.value = undefined;
    chosenLayer.value = layer;
    place.value = { layer, offset, length };
    cursor.value = at;
    mustRevealCursor.value = true;
    isPlaceStale.value = false;
    setMark({ layer, offset, length }, at, treeId.value, tree.value.selectedRow.value);
  });
}

/** Moves the selection to where its bytes now are. The hex view scrolls by as much, so that it shows the same bytes. */
export function follow(next: Place, cursorFromStart: number): void {
  const last = place.value;
  batch(() => {
    if (last?.layer === next.layer) hexTop.value = Math.max(0, hexTop.value + next.offset - last.offset);
    else mustRevealCursor.value = true;
    chosenLayer.value = next.layer;
    place.value = next;
    cursor.value = next.offset + Math.max(0, Math.min(cursorFromStart, next.length - 1));
    isPlaceStale.value = false;
  });
}

/** Shows nothing as selected. The mark stays, for when the file has its bytes again. */
export function hideSelection(): void {
  batch(() => {
    place.value = undefined;
    cursor.value = undefined;
    isPlaceStale.value = false;
    for (const model of Object.values(trees)) model.select(undefined);
  });
}

/** Selects what the mark names. Returns false if the file no longer holds it. */
export async function showMark(): Promise<boolean> {
  const wanted = mark.value;
  const found = wanted && (await locating.run((job) => ask('findBookmark', job, wanted.bookmark)));
  if (!wanted || found === undefined || mark.value !== wanted) return true;
  if (!found) return false;
  const markedTree = 'key' in wanted.bookmark ? trees.objects : trees.records;
  follow(found.place, wanted.cursor);
  for (const model of Object.values(trees))
    await model.reselect(model === markedTree && wanted.hasRow ? found.keys : []);
  return true;
}

export function selectRow(row: Row): void {
  locating.cancel();
  tree.value.select(row.key);
  highlight(row);
}

/** Selects bytes that need not be any one row's. */
export function selectRange(range: Place, at: number): void {
  locating.cancel();
  tree.value.select(undefined);
  highlight(range, at);
}

/** Puts the cursor on a byte, and selects the row that owns it, with that row's bytes. */
export async function selectByte(offset: number): Promise<void> {
  const target = { layer: layer.value, offset, length: 1 };
  const current = place.value;
  const isInside = current && covers(current, offset) && tree.value.selectedRow.value;
  highlight(isInside ? current : target, offset);
  const row = await revealRow(target, { mustCover: true });
  if (row) highlight(isSelectedWhole(row) ? row : target, offset);
}

/**
 * Whether a click on one of a row's bytes selects them all. It does not for unexplained bytes, or in a plain text file.
 */
function isSelectedWhole({ role }: Row): boolean {
  return !(treeId.value === 'records' && (role === 'other' || summary.value?.showsOnly === 'text'));
}

/** For a file that has become shorter. */
export function dropPlacePastEnd(): void {
  const length = summary.value?.layers[layer.value]?.length ?? 0;
  if (place.value && endOf(place.value) > length) place.value = undefined;
  if ((cursor.value ?? 0) >= length) cursor.value = undefined;
}

function pushHistory(): void {
  if (!place.value && tab.value === treeId.value) return;
  const selection = { key: tree.value.selected.value, place: place.value, mark: mark.value };
  history.value = [
    ...history.value.slice(1 - MAX_HISTORY),
    { tab: tab.value, ...selection, generation: generation.value },
  ];
}

/** Jumps to a place and its row, and remembers the way back. */
export async function goTo(target: Place, inTree = treeId.value): Promise<void> {
  pushHistory();
  showTree(inTree);
  const last = Math.max(0, (summary.value?.layers[target.layer]?.length ?? 1) - 1);
  const within = { ...target, offset: Math.min(target.offset, last) };
  chosenLayer.value = target.layer;
  if (target.length <= 1) return selectByte(within.offset);
  highlight(within);
  const row = await revealRow(within);
  if (row && isSelectedWhole(row)) highlight(row, covers(row, within.offset) ? within.offset : row.offset);
}

/** Selects bytes as the user has typed them. A row is selected too only if they are its bytes. */
export async function goToRange(target: Place, inTree = treeId.value): Promise<void> {
  if (target.length <= 1) return goTo(target, inTree);
  pushHistory();
  showTree(inTree);
  highlight(target);
  const row = await revealRow(target, { mustCover: true });
  if (row && (row.offset !== target.offset || row.length !== target.length)) tree.value.select(undefined);
}

/** Jumps to a value in Objects, by its positions or its path. */
export async function goToValue(target: number[] | string): Promise<void> {
  pushHistory();
  showTree('objects');
  const keys = await openRows((job) => ask('keysTo', job, target));
  if (keys) tree.value.select(keys.at(-1));
  const row = keys && tree.value.selectedRow.value?.row;
  if (row) highlight(row);
}

export function popHistory(): void {
  const entry = history.value.at(-1);
  if (!entry) return;
  locating.cancel();
  batch(() => {
    history.value = history.value.slice(0, -1);
    if (entry.tab === 'size' || entry.tab === 'table') tab.value = entry.tab;
    else showTree(entry.tab);
    if (entry.generation !== generation.value) {
      // Its key and its offsets are those of the file as it was.
      hideSelection();
      clearMark();
      mark.value = entry.mark;
      attempt(showMark());
      return;
    }
    if (entry.tab === treeId.value) tree.value.select(entry.key);
    if (entry.place) highlight(entry.place);
  });
}

/** Brings a tree to the front, with the row of the selected bytes. */
export async function switchTree(id: TreeId): Promise<void> {
  const isOther = id !== treeId.value || tab.value === 'table';
  showTree(id);
  const row = isOther && place.value && (await revealRow(place.value, { maySwitchTree: false }));
  if (row) highlight(row);
}

/** Opens the rows above the last key that `find` gives. */
async function openRows(find: (job: Job) => Promise<string[] | undefined>): Promise<string[] | undefined> {
  const model = tree.value;
  const keys = await locating.run(
    async (job) => {
      const found = await find(job);
      if (found) await model.expand(found.slice(0, -1));
      return found;
    },
    ({ label, fraction }) => {
      notice.value = `${label}… ${Math.floor(fraction * 100)}%`;
    },
  );
  if (keys) notice.value = '';
  return keys;
}

/**
 * Opens and selects the row for some bytes. For the bytes of a reference this is the row that it refers to, or with
 * `mustCover` the row that contains them. Bytes that belong to no object are shown in Records.
 */
async function revealRow(target: Place, { maySwitchTree = true, mustCover = false } = {}): Promise<Row | undefined> {
  const model = tree.value;
  const keys = await openRows((job) => ask('locate', job, model.id, target));
  if (!keys) return undefined;
  const isOwner = ({ row }: ShownRow): boolean =>
    row.kind !== 'range' && covers(row, target.offset) && keys.includes(row.key);
  const key = mustCover && model.id === 'objects' ? model.shown.value.findLast(isOwner)?.row.key : keys.at(-1);
  if (key === undefined && model.id === 'objects' && maySwitchTree) {
    showTree('records');
    return revealRow(target);
  }
  model.select(key);
  return model.selectedRow.value?.row;
}
