// Cuts a tree of sizes into tiles, a few levels at a time. The largest children of a node get a tile each. The rest are
// grouped by type, and each group is divided by member.
import { count } from '../../bytes/format';
import { isPause, progress, type Task } from '../../bytes/task';
import type { OnHit } from '../../data/hit';
import { Largest } from '../largest';
import type { Tile, Zoom } from '../report';
import { Group, Share } from './group';
import type { SizeTree } from './size-tree';

const LEVELS = 3;
const MAX_TILES = 40;
/** An object smaller than this share of the view joins the others of its type. */
const MIN_SHARE = 1 / 400;
/** A tile is divided only if it is at least this many times as large as the smallest tile. */
const MIN_DIVIDED_RATIO = 8;
/** More items of one type than this are shown as one group, since their members say more than single items do. */
const MAX_ALIKE = 12;
/** An item of such a group still gets its own tile if it has this many times the average size. */
const MIN_OUTLIER_RATIO = 4;
const LABEL = 'Adding up members';

type GroupZoom = Required<Zoom>;

/** A node's children of one type. */
interface Siblings<Node> {
  first: Node;
  count: number;
  bytes: number;
  /** How many of the largest have tiles of their own. */
  skipped: number;
  /** Set once one of them is too small for a tile of its own. All smaller ones then stay in the group too. */
  isRestGrouped?: boolean;
}

export class Treemap<Node> {
  constructor(private readonly tree: SizeTree<Node>) {}

  /** Absent where the file no longer holds what the zoom names. */
  *tile(zoom?: Zoom): Task<Tile | undefined> {
    const node = zoom ? yield* this.tree.find(zoom.path) : this.tree.root();
    if (node === undefined) return undefined;
    if (zoom?.group) return yield* this.groupTile(node, { path: zoom.path, group: zoom.group }, LEVELS);
    return yield* this.nodeTile(node, LEVELS, this.tree.bytesOf(node) * MIN_SHARE);
  }

  /** Lists each object or value in a tile of many. */
  *list({ path, group }: GroupZoom, onHit: OnHit): Task<void> {
    const parent = yield* this.tree.find(path);
    if (parent !== undefined) yield* this.addUp(parent, group, 0, onHit);
  }

  private *nodeTile(node: Node, levels: number, minBytes: number): Task<Tile> {
    const { tree } = this;
    const { label, path, steps, place } = tree.describe(node);
    const bytes = tree.bytesOf(node);
    const isDivided = levels > 0 && bytes >= minBytes * MIN_DIVIDED_RATIO;
    const children = isDivided ? yield* this.childTiles(node, steps, levels - 1, minBytes) : [];
    const zoom = tree.hasChildren(node) ? { path: steps } : undefined;
    return { label, type: tree.typeOf(node).shortName, path, bytes, place, zoom, children };
  }

  private *childTiles(parent: Node, path: string[], levels: number, minBytes: number): Task<Tile[]> {
    const { tree } = this;
    const largest = new Largest<Node>(MAX_TILES);
    const byType = new Map<string, Siblings<Node>>();
    yield* this.eachChild(parent, (child) => {
      const { name } = tree.typeOf(child);
      const bytes = tree.bytesOf(child);
      const siblings = byType.get(name) ?? { first: child, count: 0, bytes: 0, skipped: 0 };
      if (siblings.count === 0) byType.set(name, siblings);
      siblings.count++;
      siblings.bytes += bytes;
      if (bytes >= minBytes) largest.offer(child, bytes);
    });

    const tiles: (Tile | undefined)[] = [];
    for (const child of largest.items) {
      const siblings = byType.get(tree.typeOf(child).name);
      if (!siblings || siblings.isRestGrouped) continue;
      const isInList = siblings.count > MAX_ALIKE && !tree.memberOf(parent, child);
      siblings.isRestGrouped = isInList && tree.bytesOf(child) < (MIN_OUTLIER_RATIO * siblings.bytes) / siblings.count;
      if (siblings.isRestGrouped) continue;
      siblings.skipped++;
      tiles.push(yield* this.nodeTile(child, levels, minBytes));
    }

    const remainders = [...byType]
      .filter(([, { count, skipped }]) => count > skipped)
      .sort(([, a], [, b]) => b.bytes - a.bytes);
    for (const [type, { first, count, skipped }] of remainders.slice(0, MAX_TILES)) {
      if (count === 1) tiles.push(yield* this.nodeTile(first, 0, minBytes));
      else tiles.push(yield* this.groupTile(parent, { path, group: { type, skipped, steps: [] } }, levels));
    }
    return tiles.filter((tile): tile is Tile => tile !== undefined && tile.bytes > 0);
  }

  private *groupTile(parent: Node, zoom: GroupZoom, levels: number): Task<Tile | undefined> {
    const { skipped, steps } = zoom.group;
    let share = yield* this.addUp(parent, zoom.group, levels);
    let path = `${this.tree.describe(parent).path}[*]`;
    for (const step of steps) {
      share = share?.parts.get(step);
      path += share ? stepOf(share) : '';
    }
    return share && tileOf(share, path, zoom, skipped > 0 && steps.length === 0);
  }

  /** Absent where the parent has no such children. */
  private *addUp(
    parent: Node,
    { type, skipped, steps }: GroupZoom['group'],
    levels: number,
    onHit?: OnHit,
  ): Task<Share | undefined> {
    const { tree } = this;
    const eachOfType = (visit: (child: Node, ordinal: number) => void): Task<void> =>
      this.eachChild(parent, (child, ordinal) => {
        if (tree.typeOf(child).name === type) visit(child, ordinal);
      });
    const largest = new Largest<number>(skipped);
    if (skipped > 0) yield* eachOfType((child, ordinal) => largest.offer(ordinal, tree.bytesOf(child)));
    let group: Group<Node> | undefined;
    yield* eachOfType((child, ordinal) => {
      if (largest.items.includes(ordinal)) return;
      group ??= new Group(tree, tree.typeOf(child).shortName, steps, levels, onHit);
      group.add(child);
    });
    return group?.all;
  }

  private *eachChild(parent: Node, visit: (child: Node, ordinal: number) => void): Task<void> {
    const total = this.tree.bytesOf(parent);
    let ordinal = 0;
    let bytes = 0;
    for (const child of this.tree.children(parent)) {
      visit(child, ordinal);
      bytes += this.tree.bytesOf(child);
      if (isPause(ordinal++)) yield progress(LABEL, bytes, total);
    }
  }
}

function stepOf({ member }: Share): string {
  return member ? `.${member}` : '[*]';
}

function tileOf(share: Share, path: string, zoom: GroupZoom, isRest = false): Tile {
  const parts = [...share.parts].filter(([, part]) => part.bytes > 0).sort(([, a], [, b]) => b.bytes - a.bytes);
  const zoomInto = (key: string): GroupZoom => ({
    ...zoom,
    group: { ...zoom.group, steps: [...zoom.group.steps, key] },
  });
  return {
    label: share.member || `${count(share.count)}${isRest ? ' more' : ''} ×`,
    type: share.type,
    path,
    bytes: share.bytes,
    zoom,
    children: parts.slice(0, MAX_TILES).map(([key, part]) => tileOf(part, path + stepOf(part), zoomInto(key))),
  };
}
