import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { HexView, hexWidth, offsetDigits } from './hex-view';
import { drag, useSize } from './hooks';
import { Inspector } from './inspector';
import { PicturePanel } from './pictures';
import { awaitedView, preferences, split, summary, tab } from './state/file';
import { isBare, showsInspector } from './state/inspector';
import { tree, treeId } from './state/selection';
import { TableView } from './table/table-view';
import { TreeView } from './tree-view';

/** In pixels. A narrower editor puts the panes one above the other. */
const MIN_SIDE_BY_SIDE_WIDTH = 640;
/** The width that the left pane must keep before the hex view gets sixteen bytes a row, by what that pane shows. */
const MIN_PANE_WIDTH = { bare: 300, tree: 420, table: 1000 };
/** Keeps rounding from costing the hex view a column. */
const SPARE_PIXELS = 2;
/** The first pane's share of the editor. */
const STACKED_SHARE = 0.55;
const MIN_SHARE = 0.15;
const MAX_SHARE = 0.85;
const SHARE_PER_KEY = 0.03;
/** A file this small is indexed before its records would be worth drawing. */
const MAX_QUICK_FILE_BYTES = 4 << 20;
/** Invisible text that is measured to find the width of a character. */
const RULER = '0'.repeat(100);

/** The tree and the bytes, side by side or, in a narrow pane, one above the other. */
export function SplitView(): JSX.Element {
  const container = useRef<HTMLDivElement>(null);
  const ruler = useRef<HTMLDivElement>(null);
  const { width } = useSize(container);
  const characterWidth = useSize(ruler).width / RULER.length;
  const { layers = [] } = summary.value ?? {};
  const digits = offsetDigits(Math.max(0, ...layers.map((layer) => layer.length)));
  const widthFor = (columns: number): number => hexWidth(columns, digits, characterWidth) + SPARE_PIXELS;
  const paneWidth = minPaneWidth();
  const columns = preferences.value.bytesPerRow ?? (width - widthFor(16) >= paneWidth ? 16 : 8);
  const isStacked = width > 0 && (width < MIN_SIDE_BY_SIDE_WIDTH || width - widthFor(columns) < MIN_PANE_WIDTH.bare);
  const defaultShare = isStacked || width === 0 ? STACKED_SHARE : 1 - widthFor(columns) / width;
  const share = split.value ?? defaultShare;

  function setShare(value: number): void {
    split.value = Math.max(MIN_SHARE, Math.min(MAX_SHARE, value));
  }

  function onPointerDown(press: PointerEvent): void {
    const box = container.current?.getBoundingClientRect();
    if (box)
      drag(press, ({ clientX, clientY }) =>
        setShare(isStacked ? (clientY - box.top) / box.height : (clientX - box.left) / box.width),
      );
  }

  function onKeyDown({ key }: KeyboardEvent): void {
    if (key.startsWith('Arrow'))
      setShare(share + (key === 'ArrowLeft' || key === 'ArrowUp' ? -SHARE_PER_KEY : SHARE_PER_KEY));
  }

  return (
    <div class={isStacked ? 'split stacked' : 'split'} ref={container}>
      <div class="ruler" ref={ruler} aria-hidden="true">
        {RULER}
      </div>
      <div class={isBare.value ? 'tree-pane bare' : 'tree-pane'} style={{ flexBasis: `${share * 100}%` }}>
        <Pane />
        {showsInspector.value && <Inspector />}
      </div>
      <div
        class="sash"
        role="separator"
        aria-label="Resize the tree"
        aria-orientation={isStacked ? 'horizontal' : 'vertical'}
        aria-valuenow={Math.round(share * 100)}
        tabIndex={0}
        onPointerDown={onPointerDown}
        onKeyDown={onKeyDown}
        onDblClick={() => {
          split.value = undefined;
        }}
      />
      <HexView characterWidth={characterWidth} />
    </div>
  );
}

function minPaneWidth(): number {
  if (isBare.value) return MIN_PANE_WIDTH.bare;
  return tab.value === 'table' ? MIN_PANE_WIDTH.table : MIN_PANE_WIDTH.tree;
}

function Pane(): JSX.Element | null {
  const { state, layers = [] } = summary.value ?? {};
  if (state === 'reading' && awaitedView.value && layers[0].length < MAX_QUICK_FILE_BYTES) return null;
  if (state !== 'done' && tab.value !== 'records')
    return <p class="placeholder">The data appears once the file is indexed.</p>;
  if (tab.value === 'table') return <TableView />;
  return (
    <>
      <TreeView key={treeId.value} model={tree.value} />
      <PicturePanel model={tree.value} />
    </>
  );
}
