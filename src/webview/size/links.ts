// The links from the size report to the bytes.
import { visible } from '../../bytes/format';
import type { Place } from '../../bytes/span';
import type { Measure, Subject, Tile } from '../../size/report';
import { attempt } from '../state/file';
import { startSearch } from '../state/results';
import { goTo } from '../state/selection';

export function listInstances(name: string, subject?: Subject): void {
  if (subject) void startSearch(`Instances of ${visible(name)}`, { instancesOf: subject });
}

export function openPlace(place: Place): void {
  attempt(goTo(place, 'objects'));
}

/** Goes to a tile's object, or lists the objects of a tile that stands for many. */
export function openTile({ place, zoom, path }: Tile, measure: Measure): void {
  if (zoom?.group) listInstances(path, { tile: { path: zoom.path, group: zoom.group }, measure });
  else if (place) attempt(goTo(place, path ? 'objects' : 'records'));
}
