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
import type { TrailStep } from '../state/saved';
import { treemapPlace } from '../state/size';
import { openTile } from './links';

// In pixels.
const HEIGHT = 340;
const TITLE_HEIGHT = 19;
const MIN_VISIBLE = 3;
const MIN_PARENT_WIDTH = 40;
const MIN_LABELLED = { width: 36, height: 15 };
const INNER_PADDING = 2;
const OUTER_PADDING = 3;

/** The style sheet has a colour for this many types. */
const HUES = 6;
/** The zoomed tile's own bytes get a tile if they are more than one part in this many. */
const OWN_TILE_DIVISOR = 10;
const MEASURES: Record<Measure, [name: string, whole: string]> = {
  file: ['In the file', 'the file'],
  heap: ['In memory', 'the heap'],
};

const tiling = new JobSlot();

/** The view adds a tile for what the zoomed one takes itself. */
type ShownTile = Tile & { isOwnBytes?: boolean };
type PlacedTile = HierarchyRectangularNode<Tile>;

const titleOf = ({ label, type }: Tile): string => visible(`${label} ${type}`.trim());

export function TreemapView({ report }: { report: SizeReport }): JSX.Element {
  const canvas = useRef<HTMLDivElement>(null);
  const { width } = useSize(canvas);
  const measure = report.measures.includes(treemapPlace.value.measure) ? treemapPlace.value.measure : 'file';
  const { trail } = treemapPlace.value;
  const [root, setRoot] = useState<Tile>();
  const [pointed, setPointed] = useState<Tile>();
  const [progress, setProgress] = useState<Progress>();
  const placed = root ? layOut(root, width) : [];
  const coloured = largestTypes(placed);

  /** Zooms to a tile, with `above` as the trail to it. If the file no longer has it, the trail's last tile is shown. */
  async function show(above: TrailStep[], zoom: Zoom | undefined, reason: 'zoom' | 'back' | 'refresh'): Promise<void> {
    const answer = await tiling.run((job) => ask('tile', job, measure, zoom), setProgress);
    if (answer === undefined) return;
    setProgress(undefined);
    if (answer === null) {
      if (above.length > 0) await show(above.slice(0, -1), above.at(-1)?.zoom, reason);
      return;
    }
    // A tile with nothing inside would fill the map with an empty box.
    if (reason === 'zoom' && answer.children.length === 0) return openTile(answer, measure);
    treemapPlace.value = { measure, trail: [...above, { title: answer.path || titleOf(answer), zoom }] };
    setRoot(answer);
    setPointed(undefined);
    if (reason !== 'refresh') canvas.current?.focus({ preventScroll: true });
  }
  const goUpTo = (depth: number): void => attempt(show(trail.slice(0, depth), trail[depth].zoom, 'back'));
  useEffect(
    () => attempt(show(trail.slice(0, -1), trail.at(-1)?.zoom, 'refresh')),
    [measure, measure === 'heap' && report.heap?.runtime],
  );

  function activate(tile: Tile): void {
    if (tile.zoom && tile.zoom !== root?.zoom) attempt(show(trail, tile.zoom, 'zoom'));
    else openTile(tile, measure);
  }

  const described = pointed ?? root;
  const total = measure === 'heap' ? (report.heap?.bytes ?? 0) : report.bytes;
  return (
    <div class="treemap">
      <h4>
        Retained bytes <span class="quiet">What would go with each object. Click to zoom in, down to the bytes.</span>
        {report.measures.length > 1 && (
          <select
            aria-label="Areas"
            value={measure}
            onChange={(event) => {
              treemapPlace.value = { trail, measure: event.currentTarget.value as Measure };
            }}
          >
            {report.measures.map((id) => (
              <option value={id}>{MEASURES[id][0]}</option>
            ))}
          </select>
        )}
      </h4>
      <nav class="trail" aria-label="Zoom level">
        {trail.map(({ title }, depth) => (
          <>
            {depth > 0 && <Icon name="chevron-right" />}
            <button class="link" disabled={depth === trail.length - 1} onClick={() => goUpTo(depth)}>
              {visible(title)}
            </button>
          </>
        ))}
        {root && (
          <button class="link bytes-link" onClick={() => openTile(root, measure)}>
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
        onKeyDown={({ key }) => {
          if ((key === 'Backspace' || key === 'Escape') && trail.length > 1) goUpTo(trail.length - 2);
        }}
      >
        {placed.map(({ data: tile, x0, x1, y0, y1, depth }) => (
          <button
            class={`tile hue-${coloured.indexOf(tile.type)} depth-${depth}`}
            style={{ left: x0, top: y0, width: x1 - x0, height: y1 - y0 }}
            aria-label={`${titleOf(tile)}, ${byteSize(tile.bytes)}`}
            tabIndex={depth <= 1 ? 0 : -1}
            onMouseEnter={() => setPointed(tile)}
            onFocus={() => setPointed(tile)}
            onClick={() => activate(tile)}
          >
            {x1 - x0 > MIN_LABELLED.width && y1 - y0 > MIN_LABELLED.height && (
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
        {placed.some(({ data, depth }) => depth > 0 && !coloured.includes(data.type)) && (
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

function captionOf(tile: ShownTile, measure: Measure): string {
  if (!tile.isOwnBytes)
    return `${tile.place ? visible(tile.type) : titleOf(tile)} ${tile.children.length > 0 ? 'retains' : 'takes'}`;
  return `itself, in ${measure === 'heap' ? 'headers, padding and storage' : 'framing and in values that have no tile'}, takes`;
}

/** The types that get a colour each. */
function largestTypes(placed: PlacedTile[]): string[] {
  const areas = new Map<string, number>();
  for (const { data, depth } of placed)
    if (depth > 0 && data.type) areas.set(data.type, (areas.get(data.type) ?? 0) + data.bytes);
  return [...areas]
    .sort(([, a], [, b]) => b - a)
    .slice(0, HUES)
    .map(([type]) => type);
}

/** A squarified treemap. Parents come before their children, without tiles too small to see or to hold others. */
function layOut(root: Tile, width: number): PlacedTile[] {
  const ownBytes = (tile: Tile): number =>
    Math.max(
      0,
      tile.children.reduce((rest, child) => rest - child.bytes, tile.bytes),
    );
  // Where much of the zoomed tile is its own, that gets a name instead of staying blank.
  const own: ShownTile = {
    ...root,
    label: 'Own bytes',
    isOwnBytes: true,
    type: '',
    bytes: ownBytes(root),
    children: [],
  };
  const hasOwnTile = root.children.length > 0 && own.bytes > root.bytes / OWN_TILE_DIVISOR;
  const withOwnTile = (tile: Tile): Tile[] => (tile === root && hasOwnTile ? [...tile.children, own] : tile.children);
  const sized = hierarchy(root, withOwnTile)
    .sum((tile) => (withOwnTile(tile).length > tile.children.length ? 0 : ownBytes(tile)))
    .sort((a, b) => b.data.bytes - a.data.bytes);
  const placed = treemap<Tile>()
    .size([width, HEIGHT])
    .paddingInner(INNER_PADDING)
    .paddingOuter(OUTER_PADDING)
    .paddingTop(TITLE_HEIGHT)
    .round(true)(sized);
  const isAtLeast = (node: PlacedTile, across: number, down: number): boolean =>
    node.x1 - node.x0 >= across && node.y1 - node.y0 >= down;
  return placed.descendants().filter(
    (node) =>
      isAtLeast(node, MIN_VISIBLE, MIN_VISIBLE) &&
      node
        .ancestors()
        .slice(1)
        .every((parent) => isAtLeast(parent, MIN_PARENT_WIDTH, 2 * TITLE_HEIGHT)),
  );
}
