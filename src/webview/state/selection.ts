import { batch, computed, signal } from '@preact/signals';
import type { Place } from '../../bytes/span';
import type { Row, TreeId } from '../../document/types';
import type { Selection } from '../../extension/view-protocol';
import { ask, JobSlot } from '../host';
import { notice, summary, tab } from './file';
import { saved, type Tab } from './saved';
import { TreeModel } from './tree-model';

export const trees = {
  records: new TreeModel('records', saved.records),
  objects: new TreeModel('objects', saved.objects),
};
/** The tree that was last in front. */
export const treeId = signal<TreeId>(saved.tab === 'objects' ? 'objects' : 'records');
export const tree = computed(() => trees[treeId.value]);

/** The highlighted bytes. */
export const place = signal<Place | undefined>(saved.place);
export const cursor = signal<number | undefined>(saved.place?.offset);
const chosenLayer = signal(saved.layer);
/** The layer that the hex view shows: the innermost, until a row or the user picks another. */
export const layer = computed(() => Math.min(chosenLayer.value ?? Infinity, (summary.value?.layers.length ?? 1) - 1));
/** The offset of the hex view's first row. */
export const hexTop = signal(saved.hexTop);
/** Set until the hex view has scrolled to the cursor. */
export const mustRevealCursor = signal(false);
export const history = signal<{ tab: Tab; key?: string; place?: Place }[]>([]);

const locating = new JobSlot();

export function savedLayer(): number | undefined {
  return chosenLayer.value;
}

export function currentSelection(): Selection {
  const row = tree.value.selectedRow.value?.row;
  return { layer: layer.value, place: place.value, cursor: cursor.value, row: row && { ...row, tree: treeId.value } };
}

export function showTree(id: TreeId): void {
  batch(() => {
    tab.value = id;
    treeId.value = id;
  });
}

export function showLayer(number: number): void {
  batch(() => {
    chosenLayer.value = number;
    place.value = cursor.value = undefined;
    hexTop.value = 0;
    tree.value.select(undefined);
    if (tab.value === 'size') showTree('records');
  });
}

function highlight({ layer, offset, length }: Place, at = offset): void {
  batch(() => {
    notice.value = '';
    chosenLayer.value = layer;
    place.value = { layer, offset, length };
    cursor.value = at;
    mustRevealCursor.value = true;
  });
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

/** Puts the cursor on a byte, and selects the row that owns it. */
export async function selectByte(offset: number): Promise<void> {
  const target = { layer: layer.value, offset, length: 1 };
  const current = place.value;
  const isInside =
    current && offset >= current.offset && offset < current.offset + current.length && tree.value.selectedRow.value;
  highlight(isInside ? current : target, offset);
  const row = await revealRow(target);
  if (row) highlight(offset >= row.offset && offset < row.offset + row.length ? row : target, offset);
}

/** Jumps to a place and its row, and remembers the way back. */
export async function goTo(target: Place, inTree = treeId.value): Promise<void> {
  const from = place.value;
  if (from || tab.value === 'size')
    history.value = [...history.value.slice(-99), { tab: tab.value, key: tree.value.selected.value, place: from }];
  showTree(inTree);
  const last = Math.max(0, (summary.value?.layers[target.layer]?.length ?? 1) - 1);
  const within = { ...target, offset: Math.min(target.offset, last) };
  chosenLayer.value = target.layer;
  if (target.length <= 1) return selectByte(within.offset);
  highlight(within);
  await revealRow(within);
}

export function goBack(): void {
  const entry = history.value.at(-1);
  if (!entry) return;
  locating.cancel();
  batch(() => {
    history.value = history.value.slice(0, -1);
    if (entry.tab === 'size') return void (tab.value = 'size');
    showTree(entry.tab);
    tree.value.select(entry.key);
    if (entry.place) highlight(entry.place);
  });
}

/** Brings the other tree to the front, with the same bytes selected. */
export async function switchTree(id: TreeId): Promise<void> {
  const isOther = id !== treeId.value;
  showTree(id);
  if (isOther && place.value) await revealRow(place.value, { mayLeave: false });
}

/** Bytes that no object stands for are shown among the records instead. */
async function revealRow(target: Place, { mayLeave = true } = {}): Promise<Row | undefined> {
  const model = tree.value;
  const keys = await locating.run(
    async (job) => {
      const found = await ask('locate', job, model.id, target);
      if (found) await model.expand(found.slice(0, -1));
      return found;
    },
    ({ label, fraction }) => (notice.value = `${label}… ${Math.floor(fraction * 100)}%`),
  );
  if (!keys) return undefined;
  notice.value = '';
  if (keys.length === 0 && model.id === 'objects' && mayLeave) {
    showTree('records');
    return revealRow(target);
  }
  model.select(keys.at(-1));
  return model.selectedRow.value?.row;
}
