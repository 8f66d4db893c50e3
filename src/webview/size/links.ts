// The ways from the size report to the bytes.
import { visible } from '../../bytes/format';
import type { Subject, Tile } from '../../size/report';
import { ask } from '../host';
import { attempt, summary } from '../state/file';
import { startSearch } from '../state/results';
import { goTo } from '../state/selection';

export function listInstances(name: string, subject?: Subject): void {
  if (subject) void startSearch(`Instances of ${visible(name)}`, { instancesOf: subject });
}

export function openRecord(record: number): void {
  attempt(ask('placeOf', record).then((place) => goTo(place, 'objects')));
}

/** One object opens, many are listed, and the tile of the whole file leads to its first byte. */
export function openTile({ record, zoom, path }: Tile): void {
  if (record !== undefined) openRecord(record);
  else if (zoom?.crowd) listInstances(path, { tile: { record: zoom.record, crowd: zoom.crowd } });
  else attempt(goTo({ layer: (summary.value?.layers.length ?? 1) - 1, offset: 0, length: 1 }, 'records'));
}
