import { IntColumn } from '../../../bytes/columns';
import { count } from '../../../bytes/format';
import { isPause, progress, type Task } from '../../../bytes/task';
import { shortTypeName } from '../../../dotnet/type-names';
import { Largest } from '../../../size/largest';
import type { Tile, Zoom } from '../../../size/report';
import type { RecordIndex } from '../records/record-index';
import { Crowd, type PlaceListener, Share } from './crowd';
import type { Retention } from './retention';
import type { Weights } from './weights';

const LEVELS = 3;
const SINGLE_TILES = 40;
/** An object smaller than this share of the view joins the others of its type. */
const SMALLEST_SHARE = 1 / 400;
/** More objects of one type than this are a list, whose members say more than its items do. */
const MAX_ALIKE = 12;
/** An item still stands out of such a list with this many times the average. */
const OUTSTANDING = 4;

type Crowded = Required<Zoom>;

/** Cuts the dominator tree into tiles, a few levels at a time. */
export class Treemap {
  constructor(
    private readonly index: RecordIndex,
    private readonly retention: Retention,
    private readonly weights: Weights,
  ) {}

  /** Starts at the root object where there is one stream, else above all streams. */
  *tile(zoom?: Zoom): Task<Tile> {
    const { index, retention } = this;
    if (zoom?.crowd) return yield* this.crowdTile({ record: zoom.record, crowd: zoom.crowd }, LEVELS);
    let tops = 0;
    retention.tree.eachChild(retention.tree.top, () => tops++);
    const record = zoom?.record ?? (tops === 1 && index.root(0) >= 0 ? index.root(0) : retention.tree.top);
    return yield* this.objectTile(record, LEVELS, this.weights.retained[record] * SMALLEST_SHARE);
  }

  private *objectTile(record: number, levels: number, smallest: number): Task<Tile> {
    const { index, retention } = this;
    const bytes = this.weights.retained[record];
    const children = levels > 0 && bytes >= smallest * 8 ? yield* this.children(record, levels - 1, smallest) : [];
    const zoom = retention.tree.hasChildren(record) ? { record } : undefined;
    if (record === retention.tree.top) return { label: 'File', type: '', path: '', bytes, zoom, children };
    return {
      label: retention.label(record),
      type: index.shape(record).shortName,
      path: retention.path(record),
      bytes,
      record,
      zoom,
      children,
    };
  }

  private *children(record: number, levels: number, smallest: number): Task<Tile[]> {
    const { index, retention } = this;
    const { retained } = this.weights;
    const largest = new Largest<number>(SINGLE_TILES);
    const types = new Map<string, { count: number; bytes: number; except: number[]; one: number }>();
    retention.eachPart(record, (child) => {
      const { name } = index.shape(child);
      const type = types.get(name) ?? { count: 0, bytes: 0, except: [], one: child };
      if (type.count++ === 0) types.set(name, type);
      type.bytes += retained[child];
      if (retained[child] >= smallest) largest.offer(child, retained[child]);
    });
    const tiles: Tile[] = [];
    for (const child of largest.items) {
      const type = types.get(index.shape(child).name);
      const isItem = retention.tree.paths.slotIn(record, child) < 0 || index.shape(record).kind === 'array';
      if (!type || (isItem && type.count > MAX_ALIKE && retained[child] < (OUTSTANDING * type.bytes) / type.count))
        continue;
      type.except.push(child);
      tiles.push(yield* this.objectTile(child, levels, smallest));
    }
    const rests = [...types]
      .filter(([, type]) => type.count > type.except.length)
      .sort(([, a], [, b]) => b.bytes - a.bytes);
    for (const [type, { count: all, except, one }] of rests.slice(0, SINGLE_TILES))
      tiles.push(
        yield* all === 1
          ? this.objectTile(one, 0, smallest)
          : this.crowdTile({ record, crowd: { type, except, steps: [] } }, levels),
      );
    return tiles.filter((tile) => tile.bytes > 0);
  }

  /** Tells the listener of each object or value in a tile of many. */
  *listPlaces(zoom: Crowded, listener: PlaceListener): Task<void> {
    yield* this.addUpCrowd(zoom, 0, listener);
  }

  private *addUpCrowd(zoom: Crowded, levels: number, listener?: PlaceListener): Task<Crowd> {
    const { index, retention } = this;
    const { type, except, steps } = zoom.crowd;
    const members = new IntColumn();
    retention.eachPart(
      zoom.record,
      (child) => index.shape(child).name === type && !except.includes(child) && members.push(child),
    );
    const crowd = new Crowd(index, retention, this.weights, steps, levels, shortTypeName(type), listener);
    for (let i = 0; i < members.length; i++) {
      crowd.add(members.get(i));
      if (isPause(i)) yield progress('Adding up members', i, members.length);
    }
    return crowd;
  }

  /** The objects of one type under a holder, together. */
  private *crowdTile(zoom: Crowded, levels: number): Task<Tile> {
    const { retention } = this;
    const { except, steps } = zoom.crowd;
    const crowd = yield* this.addUpCrowd(zoom, levels);
    let [share, path] = [crowd.all, `${zoom.record === retention.tree.top ? '' : retention.path(zoom.record)}[*]`];
    for (const step of steps) {
      share = share.parts.get(step) ?? new Share('', '');
      path += stepOf(share);
    }
    return tileOf(share, path, zoom, except.length > 0 && steps.length === 0);
  }
}

function stepOf({ label }: Share): string {
  return label ? `.${label}` : '[*]';
}

function tileOf(share: Share, path: string, { record, crowd }: Crowded, isRest = false): Tile {
  const parts = [...share.parts].filter(([, part]) => part.bytes > 0).sort(([, a], [, b]) => b.bytes - a.bytes);
  return {
    label: share.label || `${count(share.count)}${isRest ? ' more' : ''} ×`,
    type: share.type,
    path,
    bytes: share.bytes,
    zoom: { record, crowd },
    children: parts
      .slice(0, SINGLE_TILES)
      .map(([key, part]) =>
        tileOf(part, path + stepOf(part), { record, crowd: { ...crowd, steps: [...crowd.steps, key] } }),
      ),
  };
}
