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

const STACK_BELOW = 640;
/** What the left pane keeps before the hex view gets sixteen bytes a row. */
const ROOM = { bare: 300, tree: 420, table: 1000 };
/** A file this small is indexed before its records would be worth drawing. */
const QUICK_FILE = 4 << 20;
const RULER = '0'.repeat(100);

/** The tree and the bytes, side by side or, in a narrow pane, one above the other. */
export function SplitView(): JSX.Element {
  const container = useRef<HTMLDivElement>(null);
  const ruler = useRef<HTMLDivElement>(null);
  const { width } = useSize(container);
  const characterWidth = useSize(ruler).width / RULER.length;
  const { layers = [] } = summary.value ?? {};
  const digits = offsetDigits(Math.max(0, ...layers.map((layer) => layer.length)));
  const widthFor = (columns: number): number => hexWidth(columns, digits, characterWidth) + 2;
  const room = ROOM[isBare.value ? 'bare' : tab.value === 'table' ? 'table' : 'tree'];
  const columns = preferences.value.bytesPerRow ?? (width - widthFor(16) >= room ? 16 : 8);
  const isStacked = width > 0 && (width < STACK_BELOW || width - widthFor(columns) < ROOM.bare);
  const natural = isStacked || width === 0 ? 0.55 : 1 - widthFor(columns) / width;
  const share = split.value ?? natural;
  const setShare = (value: number): void => void (split.value = Math.max(0.15, Math.min(0.85, value)));

  function onPointerDown(press: PointerEvent): void {
    const box = container.current?.getBoundingClientRect();
    if (box)
      drag(press, ({ clientX, clientY }) =>
        setShare(isStacked ? (clientY - box.top) / box.height : (clientX - box.left) / box.width),
      );
  }

  function onKeyDown({ key }: KeyboardEvent): void {
    if (key.startsWith('Arrow')) setShare(share + (key === 'ArrowLeft' || key === 'ArrowUp' ? -0.03 : 0.03));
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
        onDblClick={() => (split.value = undefined)}
      />
      <HexView characterWidth={characterWidth} />
    </div>
  );
}

function Pane(): JSX.Element | null {
  const { state, layers = [] } = summary.value ?? {};
  if (state === 'reading' && awaitedView.value && layers[0].length < QUICK_FILE) return null;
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
