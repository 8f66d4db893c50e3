import { count } from '../bytes/format';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import type { Shape } from '../decoders/nrbf/shapes';
import { Largest } from './largest';
import type { Tile, Zoom } from './report';
import type { Retention } from './retention';

const LEVELS = 3;
const SINGLE_TILES = 40;
/** An object smaller than this share of the view joins the others of its type. */
const SMALLEST_SHARE = 1 / 400;

/** Cuts the dominator tree into tiles, a few levels at a time. */
export class Treemap {
  constructor(
    private readonly index: RecordIndex,
    private readonly retention: Retention,
  ) {}

  /** Starts at the root object where there is one stream, else above all streams. */
  tile(zoom?: Zoom): Tile {
    const { index, retention } = this;
    if (zoom?.type !== undefined) return this.typeTile(zoom.record, zoom.type, zoom.skip ?? 0);
    let tops = 0;
    retention.eachChild(retention.top, () => tops++);
    const record = zoom?.record ?? (tops === 1 && index.root(0) >= 0 ? index.root(0) : retention.top);
    return this.objectTile(record, LEVELS, retention.retained[record] * SMALLEST_SHARE);
  }

  private objectTile(record: number, levels: number, smallest: number): Tile {
    const { index, retention } = this;
    const bytes = retention.retained[record];
    const children = levels > 0 && bytes >= smallest * 8 ? this.children(record, levels - 1, smallest) : [];
    const zoom = retention.hasChildren(record) ? { record } : undefined;
    if (record === retention.top) return { label: 'File', type: '', path: '', bytes, zoom, children };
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

  private children(record: number, levels: number, smallest: number): Tile[] {
    const { index, retention } = this;
    const singles = new Largest<number>(SINGLE_TILES);
    const types = new Map<string, { shape: Shape; count: number; bytes: number; shown: number; one: number }>();
    this.eachPart(record, (child) => {
      const shape = index.shape(child);
      const bytes = retention.retained[child];
      const type = types.get(shape.name) ?? { shape, count: 0, bytes: 0, shown: 0, one: child };
      if (type.count++ === 0) types.set(shape.name, type);
      type.bytes += bytes;
      if (bytes >= smallest) singles.offer(child, bytes);
    });
    const tiles = singles.items.map((child) => this.objectTile(child, levels, smallest));
    for (const child of singles.items) {
      const type = types.get(index.shape(child).name);
      if (!type) continue;
      type.shown++;
      type.bytes -= retention.retained[child];
    }
    const rests = [...types.values()].filter((type) => type.count > type.shown).sort((a, b) => b.bytes - a.bytes);
    for (const { shape, count: all, bytes, shown, one } of rests.slice(0, SINGLE_TILES)) {
      tiles.push(
        all === 1
          ? this.objectTile(one, 0, smallest)
          : this.restTile({ record, type: shape.name, skip: shown }, shape.shortName, all - shown, bytes),
      );
    }
    return tiles;
  }

  /** The instances of one type under a holder, after the `skip` largest. */
  private typeTile(record: number, typeName: string, skip: number): Tile {
    const { index, retention } = this;
    const largest = new Largest<number>(skip + SINGLE_TILES);
    let [all, bytes] = [0, 0];
    this.eachPart(record, (child) => {
      if (index.shape(child).name !== typeName) return;
      all++;
      bytes += retention.retained[child];
      largest.offer(child, retention.retained[child]);
    });
    const sum = (records: number[]): number => records.reduce((total, child) => total + retention.retained[child], 0);
    const type = index.shape(largest.items[0]).shortName;
    const tile = this.restTile(
      { record, type: typeName, skip },
      type,
      all - skip,
      bytes - sum(largest.items.slice(0, skip)),
    );
    tile.children = largest.items.slice(skip).map((child) => this.objectTile(child, 1, tile.bytes * SMALLEST_SHARE));
    const left = all - largest.items.length;
    if (left > 0)
      tile.children.push(
        this.restTile({ record, type: typeName, skip: largest.items.length }, type, left, bytes - sum(largest.items)),
      );
    return tile;
  }

  private restTile(zoom: Zoom, type: string, instances: number, bytes: number): Tile {
    const path = zoom.record === this.retention.top ? '' : this.retention.path(zoom.record);
    return { label: `${count(instances)}${zoom.skip ? ' more' : ''} ×`, type, path, bytes, zoom, children: [] };
  }

  /** A collection's items count as its own children: its backing array is no object to its user. */
  private eachPart(record: number, visit: (child: number) => void): void {
    const { retention } = this;
    retention.eachChild(record, (child) =>
      retention.isBacking(child) ? retention.eachChild(child, visit) : visit(child),
    );
  }
}
