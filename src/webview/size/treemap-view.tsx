import { hierarchy, type HierarchyRectangularNode, treemap } from 'd3-hierarchy';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { byteSize, percent, visible } from '../../bytes/format';
import type { Tile, Zoom } from '../../size/report';
import { Icon } from '../controls';
import { useSize } from '../hooks';
import { ask } from '../host';
import { attempt } from '../state/file';

const HEIGHT = 340;
const TITLE_HEIGHT = 19;
const HUES = 6;

type Laid = HierarchyRectangularNode<Tile>;

const titleOf = ({ label, type }: Tile): string => visible(`${label} ${type}`.trim());

export function TreemapView({ total, onOpen }: { total: number; onOpen: (record: number) => void }): JSX.Element {
  const canvas = useRef<HTMLDivElement>(null);
  const { width } = useSize(canvas);
  const [trail, setTrail] = useState<Tile[]>([]);
  const [pointed, setPointed] = useState<Tile>();
  const root = trail.at(-1);
  // Types take the colours in turn, and keep them while zooming.
  const hues = useRef(new Map<string, number>()).current;
  const hueOf = (type: string): number => (hues.get(type) ?? hues.set(type, hues.size).size - 1) % HUES;

  function show(next: Tile[]): void {
    setTrail(next);
    setPointed(undefined);
    if (trail.length > 0) canvas.current?.focus({ preventScroll: true });
  }
  const zoomTo = (zoom?: Zoom): void => attempt(ask('tile', zoom).then((tile) => tile && show([...trail, tile])));
  useEffect(() => zoomTo(), []);

  const described = pointed ?? root;
  return (
    <div class="treemap">
      <nav class="trail" aria-label="Zoom level">
        {trail.map((tile, depth) => (
          <>
            {depth > 0 && <Icon name="chevron-right" />}
            <button class="link" disabled={tile === root} onClick={() => show(trail.slice(0, depth + 1))}>
              {visible(tile.record !== undefined && tile.path ? tile.path : titleOf(tile))}
            </button>
          </>
        ))}
        {root?.record !== undefined && (
          <button class="link bytes-link" onClick={() => root.record !== undefined && onOpen(root.record)}>
            Show its bytes
          </button>
        )}
      </nav>
      <div
        ref={canvas}
        class="tiles"
        role="group"
        aria-label="Retained bytes"
        tabIndex={-1}
        style={{ height: HEIGHT }}
        onMouseLeave={() => setPointed(undefined)}
        onKeyDown={({ key }) =>
          (key === 'Backspace' || key === 'Escape') && trail.length > 1 && show(trail.slice(0, -1))
        }
      >
        {root &&
          layOut(root, width).map(({ data: tile, x0, x1, y0, y1, depth }) => (
            <button
              class={`tile hue-${hueOf(tile.type)} depth-${depth}`}
              style={{ left: x0, top: y0, width: x1 - x0, height: y1 - y0 }}
              aria-label={`${titleOf(tile)}, ${byteSize(tile.bytes)}`}
              tabIndex={depth <= 1 ? 0 : -1}
              onMouseEnter={() => setPointed(tile)}
              onFocus={() => setPointed(tile)}
              onClick={() =>
                tile.zoom && depth > 0 ? zoomTo(tile.zoom) : tile.record !== undefined && onOpen(tile.record)
              }
            >
              {x1 - x0 > 36 && y1 - y0 > 15 && (
                <span>
                  <strong>{visible(tile.label)}</strong> {visible(tile.type)} · {byteSize(tile.bytes)}
                </span>
              )}
            </button>
          ))}
      </div>
      <p class="tile-detail">
        {described && (
          <>
            <code>{visible(described.path)}</code>{' '}
            {described.record === undefined ? titleOf(described) : visible(described.type)} retains{' '}
            {byteSize(described.bytes)}, {percent(described.bytes, total)} of the file.
          </>
        )}
      </p>
    </div>
  );
}

/** Parents before their children, without tiles too small to see or to hold others. */
function layOut(root: Tile, width: number): Laid[] {
  const ownBytes = (tile: Tile): number => tile.children.reduce((rest, child) => rest - child.bytes, tile.bytes);
  // Where much of the zoomed tile is its own, that gets a name instead of staying blank.
  const own: Tile = { ...root, label: 'Own bytes', type: '', bytes: ownBytes(root), zoom: undefined, children: [] };
  const withOwnTile = (tile: Tile): Tile[] =>
    tile === root && root.children.length > 0 && own.bytes > root.bytes / 10 ? [...tile.children, own] : tile.children;
  const sized = hierarchy(root, withOwnTile)
    .sum((tile) => (withOwnTile(tile).length > tile.children.length ? 0 : ownBytes(tile)))
    .sort((a, b) => b.data.bytes - a.data.bytes);
  const laid = treemap<Tile>()
    .size([width, HEIGHT])
    .paddingInner(2)
    .paddingOuter(3)
    .paddingTop(TITLE_HEIGHT)
    .round(true)(sized);
  const isAtLeast = (node: Laid, across: number, down: number): boolean =>
    node.x1 - node.x0 >= across && node.y1 - node.y0 >= down;
  return laid.descendants().filter(
    (node) =>
      isAtLeast(node, 3, 3) &&
      node
        .ancestors()
        .slice(1)
        .every((parent) => isAtLeast(parent, 40, 2 * TITLE_HEIGHT)),
  );
}
