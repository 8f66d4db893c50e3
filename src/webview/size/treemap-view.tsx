import { hierarchy, type HierarchyRectangularNode, treemap } from 'd3-hierarchy';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { byteSize, percent, visible } from '../../bytes/format';
import type { Progress } from '../../bytes/task';
import type { Measure, SizeReport, Tile, Zoom } from '../../size/report';
import { Icon } from '../controls';
import { useSize } from '../hooks';
import { ask, JobSlot } from '../host';
import { attempt } from '../state/file';
import { openTile } from './links';

const HEIGHT = 340;
const TITLE_HEIGHT = 19;
const HUES = 6;
const OWN = 'Own bytes';
const MEASURES: Record<Measure, [name: string, whole: string]> = {
  file: ['In the file', 'the file'],
  heap: ['In memory', 'the heap'],
};

const tiling = new JobSlot();

type Laid = HierarchyRectangularNode<Tile>;

const titleOf = ({ label, type }: Tile): string => visible(`${label} ${type}`.trim());

export function TreemapView({ report }: { report: SizeReport }): JSX.Element {
  const canvas = useRef<HTMLDivElement>(null);
  const { width } = useSize(canvas);
  const [measure, setMeasure] = useState<Measure>('file');
  const [trail, setTrail] = useState<Tile[]>([]);
  const [pointed, setPointed] = useState<Tile>();
  const [progress, setProgress] = useState<Progress>();
  const root = trail.at(-1);
  const laid = root ? layOut(root, width) : [];
  const coloured = largestTypes(laid);

  function show(above: Tile[], zoom?: Zoom, takesFocus = true): void {
    attempt(
      tiling
        .run((job) => ask('tile', job, measure, zoom), setProgress)
        .then((tile) => {
          if (!tile) return;
          setProgress(undefined);
          // A tile with nothing inside would fill the map with an empty box.
          if (above.length === trail.length && zoom && tile.children.length === 0) return openTile(tile);
          setTrail([...above, tile]);
          setPointed(undefined);
          if (takesFocus) canvas.current?.focus({ preventScroll: true });
        }),
    );
  }
  const goUpTo = (depth: number): void => show(trail.slice(0, depth), trail[depth].zoom);
  useEffect(() => show(trail.slice(0, -1), root?.zoom, false), [measure, measure === 'heap' && report.heap?.runtime]);

  const described = pointed ?? root;
  const total = measure === 'heap' ? (report.heap?.bytes ?? 0) : report.bytes;
  return (
    <div class="treemap">
      <h4>
        Retained bytes <span class="quiet">What would go with each object. Click to zoom in, down to the bytes.</span>
        <select
          aria-label="Areas"
          value={measure}
          onChange={(event) => setMeasure(event.currentTarget.value as Measure)}
        >
          {Object.entries(MEASURES).map(([id, [name]]) => (
            <option value={id}>{name}</option>
          ))}
        </select>
      </h4>
      <nav class="trail" aria-label="Zoom level">
        {trail.map((tile, depth) => (
          <>
            {depth > 0 && <Icon name="chevron-right" />}
            <button class="link" disabled={tile === root} onClick={() => goUpTo(depth)}>
              {visible(tile.path || titleOf(tile))}
            </button>
          </>
        ))}
        {root && (
          <button class="link bytes-link" onClick={() => openTile(root)}>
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
          (key === 'Backspace' || key === 'Escape') && trail.length > 1 && goUpTo(trail.length - 2)
        }
      >
        {laid.map(({ data: tile, x0, x1, y0, y1, depth }) => (
          <button
            class={`tile hue-${coloured.indexOf(tile.type)} depth-${depth}`}
            style={{ left: x0, top: y0, width: x1 - x0, height: y1 - y0 }}
            aria-label={`${titleOf(tile)}, ${byteSize(tile.bytes)}`}
            tabIndex={depth <= 1 ? 0 : -1}
            onMouseEnter={() => setPointed(tile)}
            onFocus={() => setPointed(tile)}
            onClick={() => (tile.zoom && tile.zoom !== root?.zoom ? show(trail, tile.zoom) : openTile(tile))}
          >
            {x1 - x0 > 36 && y1 - y0 > 15 && (
              <span>
                <strong>{visible(tile.label)}</strong> {visible(tile.type)} · {byteSize(tile.bytes)}
              </span>
            )}
          </button>
        ))}
      </div>
      <ul class="parts" aria-label="Colours">
        {coloured.map((type, hue) => (
          <li>
            <span class={`swatch tile-swatch hue-${hue}`} />
            {visible(type)}
          </li>
        ))}
        {laid.some(({ data, depth }) => depth > 0 && !coloured.includes(data.type)) && (
          <li>
            <span class="swatch tile-swatch hue--1" />
            The rest
          </li>
        )}
      </ul>
      <p class="tile-detail" role="status">
        {progress
          ? `${progress.label}… ${Math.floor(progress.fraction * 100)}%`
          : described && (
              <>
                <code>{visible(described.path)}</code> {captionOf(described, measure)} {byteSize(described.bytes)},{' '}
                {percent(described.bytes, total)} of {MEASURES[measure][1]}.
              </>
            )}
      </p>
    </div>
  );
}

function captionOf(tile: Tile, measure: Measure): string {
  if (tile.label !== OWN || tile.type)
    return `${tile.record === undefined ? titleOf(tile) : visible(tile.type)} ${tile.children.length > 0 ? 'retains' : 'takes'}`;
  return `itself, in ${measure === 'heap' ? 'headers, padding and storage' : 'record heads and in values that have no tile'}, takes`;
}

/** The types that get a colour each. */
function largestTypes(laid: Laid[]): string[] {
  const areas = new Map<string, number>();
  for (const { data, depth } of laid)
    if (depth > 0 && data.type) areas.set(data.type, (areas.get(data.type) ?? 0) + data.bytes);
  return [...areas]
    .sort(([, a], [, b]) => b - a)
    .slice(0, HUES)
    .map(([type]) => type);
}

/** Parents before their children, without tiles too small to see or to hold others. */
function layOut(root: Tile, width: number): Laid[] {
  const ownBytes = (tile: Tile): number =>
    Math.max(
      0,
      tile.children.reduce((rest, child) => rest - child.bytes, tile.bytes),
    );
  // Where much of the zoomed tile is its own, that gets a name instead of staying blank.
  const own: Tile = { ...root, label: OWN, type: '', bytes: ownBytes(root), children: [] };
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
