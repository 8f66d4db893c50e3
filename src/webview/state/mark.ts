// The selection as a bookmark, which is kept up to date so that it is at hand when the file is rewritten.
import { signal } from '@preact/signals';
import type { Place } from '../../bytes/span';
import type { TreeId } from '../../document/types';
import { ask, JobSlot } from '../host';
import { saved } from './saved';
import type { ShownRow } from './tree-model';

/** Absent while nothing is selected, and until the worker has made the bookmark. */
export const mark = signal(saved.mark);

const marking = new JobSlot();

/** `shown` is the row that is selected with the bytes, if one is. */
export function setMark(place: Place, at: number, tree: TreeId, shown?: ShownRow): void {
  const cursor = at - place.offset;
  clearMark();
  if (shown && tree === 'objects' && shown.row.offset === place.offset && shown.row.length === place.length) {
    let owner: ShownRow | undefined = shown;
    while (owner?.row.kind === 'range') owner = owner.parent;
    mark.value = { bookmark: { key: shown.row.key, path: owner?.row.path }, hasRow: true, cursor };
    return;
  }
  const key = tree === 'records' && shown?.row.layer === place.layer ? shown.row.key : undefined;
  marking
    .run((job) => ask('bookmarkBytes', job, place, key))
    .then((bookmark) => {
      if (bookmark) mark.value = { bookmark, hasRow: key !== undefined, cursor };
    })
    // Without a bookmark the selection stays at its offset, so there is no need to show an error.
    .catch(() => {});
}

export function clearMark(): void {
  marking.cancel();
  mark.value = undefined;
}

/** Called before a reload, since a bookmark that is still pending would be made from the new file. */
export function stopMarking(): void {
  marking.cancel();
}
