import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { count, hex } from '../bytes/format';
import { ColumnSash, resizeStep, withWidth } from './column-sash';
import { focusViewIfIdle } from './focus';
import { ROW_HEIGHT, rowsInView, scrollToRow, useSize } from './hooks';
import { ask, host, JobSlot } from './host';
import { useCopy } from './shortcuts';
import { attempt, summary } from './state/file';
import { dismissTooltip, followsKeyboard, hideTooltip, showTooltip, tooltip } from './state/tooltip';
import type { TreeModel } from './state/tree-model';
import { handleTreeKey } from './tree-keys';
import { menuContext, rowId, TreeRow } from './tree-row';

/** In characters, so that the headings "Offset" and "Size" fit. */
const MIN_OFFSET_WIDTH = 6;
const MIN_SIZE_WIDTH = 4;

export function TreeView({ model }: { model: TreeModel }): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const { height } = useSize(scroller);
  const rows = model.shown.value;
  const selected = model.selectedRow.value;
  const index = selected ? rows.indexOf(selected) : -1;
  const [first, end] = rowsInView(model.scroll.value, height, rows.length);
  const inView = rows.slice(first, end);
  const isObjects = model.id === 'objects';
  const largest = Math.max(...(summary.value?.layers.map((layer) => layer.length) ?? [0]));
  const hasRows = rows.length > 0;

  useLayoutEffect(() => {
    if (scroller.current && hasRows) scroller.current.scrollTop = model.scroll.peek();
  }, [model, hasRows, model.restorations.value]);
  useLayoutEffect(() => {
    if (!model.mustReveal.value) return;
    scrollToRow(scroller.current, index, ROW_HEIGHT);
    model.mustReveal.value = false;
  }, [model.mustReveal.value]);
  // A picture that opens below takes room, and should not cover the row that it belongs to.
  const lastHeight = useRef(0);
  useLayoutEffect(() => {
    const fromTop = index * ROW_HEIGHT - (scroller.current?.scrollTop ?? 0);
    if (height < lastHeight.current && fromTop >= 0 && fromTop < lastHeight.current)
      scrollToRow(scroller.current, index, ROW_HEIGHT);
    lastHeight.current = height;
  }, [height]);
  useEffect(focusViewIfIdle, []);
  useCopy(scroller, () => {
    void host.command('copyValue');
  });
  useEffect(() => {
    const element = selected && document.getElementById(rowId(selected.row.key))?.firstElementChild;
    if (element && followsKeyboard.value && document.activeElement === scroller.current)
      showTooltip({ tree: model.id, key: selected.row.key }, element, 0);
  }, [selected?.row.key, followsKeyboard.value, model.scroll.value]);

  const widths = model.widths.value;
  const resize = (column: string, width?: number): void => {
    model.widths.value = withWidth(widths, column, width);
  };

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    model.touch();
    const step = resizeStep(event);
    const name = scroller.current?.querySelector('.tree-head .name');
    if (step && name) resize('name', name.clientWidth + step);
    // The header takes one row, and one stays in view from the page before.
    const pageRows = Math.floor(height / ROW_HEIGHT) - 2;
    if (step || handleTreeKey(event, model, index, pageRows)) event.preventDefault();
  }

  return (
    <div
      ref={scroller}
      class={`tree ${model.id}`}
      role="treegrid"
      aria-label={isObjects ? 'Objects' : 'Records'}
      aria-rowcount={rows.length + 1}
      aria-activedescendant={selected && index >= first && index < end ? rowId(selected.row.key) : undefined}
      aria-describedby={tooltip.value && 'tooltip'}
      tabIndex={0}
      data-vscode-context={selected && menuContext(selected.row)}
      style={{
        '--offset-width': `${Math.max(MIN_OFFSET_WIDTH, hex(largest).length)}ch`,
        '--size-width': `${Math.max(MIN_SIZE_WIDTH, count(largest).length)}ch`,
        ...Object.fromEntries(
          Object.entries(widths).map(([column, width]) => [`--${column}-width`, `minmax(0, ${width}px)`]),
        ),
      }}
      onScroll={(event) => {
        model.scroll.value = event.currentTarget.scrollTop;
        hideTooltip();
      }}
      onWheel={() => model.touch()}
      onPointerDown={() => model.touch()}
      onKeyDown={onKeyDown}
      onBlur={dismissTooltip}
      onMouseLeave={hideTooltip}
    >
      <div class="tree-row tree-head" role="row" aria-rowindex={1}>
        <span role="columnheader" class="name">
          Name
          <ColumnSash onResize={(width) => resize('name', width)} />
        </span>
        <span role="columnheader">Value{isObjects && <ColumnSash onResize={(width) => resize('value', width)} />}</span>
        {isObjects && (
          <span role="columnheader" class="type">
            Type
          </span>
        )}
        <span role="columnheader" class="offset">
          Offset
        </span>
        <span
          role="columnheader"
          class="size"
          title={isObjects ? 'In bytes, with all that only this value holds' : 'In bytes'}
        >
          {isObjects && !summary.value?.hasSizes ? <MeasureButton /> : 'Size'}
        </span>
      </div>
      <div role="rowgroup" style={{ height: rows.length * ROW_HEIGHT, paddingTop: first * ROW_HEIGHT }}>
        {inView.map((shown, i) => (
          <TreeRow key={shown.row.key} model={model} shown={shown} number={first + i} isSelected={shown === selected} />
        ))}
      </div>
    </div>
  );
}

const measuring = new JobSlot();

/** In a large file, retained sizes take time and memory, so they are worked out only on request. */
function MeasureButton(): JSX.Element {
  const [fraction, setFraction] = useState<number>();
  function toggleMeasuring(): void {
    setFraction(fraction === undefined ? 0 : undefined);
    if (fraction !== undefined) {
      measuring.cancel();
      return;
    }
    const work = measuring.run(
      (job) => ask('measure', job),
      (step) => setFraction(step.fraction),
    );
    attempt(work.finally(() => setFraction(undefined)));
  }
  return (
    <button
      class="link"
      title={fraction === undefined ? 'Work out the whole size of each value' : 'Cancel'}
      onClick={toggleMeasuring}
    >
      {fraction === undefined ? 'Measure' : `${Math.floor(fraction * 100)}%`}
    </button>
  );
}
