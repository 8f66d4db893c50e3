import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { count, hex } from '../bytes/format';
import type { Row } from '../document/types';
import { Icon } from './controls';
import { focusViewIfIdle, isCopyKey, moveInList, ROW_HEIGHT, rowsInView, scrollToRow, useSize } from './hooks';
import { host } from './host';
import { attempt, summary } from './state/file';
import { goBack, goTo, selectRow } from './state/selection';
import { dismissTooltip, followsKeyboard, handleTooltipKey, hideTooltip, showTooltip, tooltip } from './state/tooltip';
import type { ShownRow, TreeModel } from './state/tree-model';

const INDENT = 12;
/** Deeper rows stop moving right, so that their names stay in the column. */
const MAX_INDENTED = 14;
const rowId = (key: string): string => `row-${key}`;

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
  }, [model, hasRows]);
  useLayoutEffect(() => {
    if (!model.mustReveal.value) return;
    scrollToRow(scroller.current, index, ROW_HEIGHT);
    model.mustReveal.value = false;
  }, [model.mustReveal.value]);
  useEffect(focusViewIfIdle, []);
  useEffect(() => {
    const element = selected && document.getElementById(rowId(selected.row.key))?.firstElementChild;
    if (element && followsKeyboard.value && document.activeElement === scroller.current)
      showTooltip({ tree: model.id, key: selected.row.key }, element, 0);
  }, [selected?.row.key, followsKeyboard.value, model.scroll.value]);

  function onKeyDown(event: KeyboardEvent): void {
    if (handleKey(event, model, index, Math.floor(height / ROW_HEIGHT) - 2)) event.preventDefault();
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
        '--offset-width': `${Math.max(6, hex(largest).length)}ch`,
        '--size-width': `${Math.max(4, count(largest).length)}ch`,
      }}
      onScroll={(event) => {
        model.scroll.value = event.currentTarget.scrollTop;
        hideTooltip();
      }}
      onKeyDown={onKeyDown}
      onBlur={dismissTooltip}
      onMouseLeave={hideTooltip}
    >
      <div class="tree-row tree-head" role="row" aria-rowindex={1}>
        <span role="columnheader" class="name">
          Name
        </span>
        <span role="columnheader">Value</span>
        {isObjects && (
          <span role="columnheader" class="type">
            Type
          </span>
        )}
        <span role="columnheader" class="offset">
          Offset
        </span>
        <span role="columnheader" class="size">
          Size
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

function toggle(model: TreeModel, { row, isOpen }: ShownRow): void {
  if (isOpen) model.collapse(row.key);
  else if (row.expandable) attempt(model.expand([row.key]));
}

function handleKey(event: KeyboardEvent, model: TreeModel, index: number, pageRows: number): boolean {
  const rows = model.shown.value;
  const shown: ShownRow | undefined = rows[index];
  if (event.key === 'Backspace' || (event.altKey && event.key === 'ArrowLeft')) return (goBack(), true);
  if (isCopyKey(event)) return (void host.command('copyValue'), true);
  if (event.altKey || event.ctrlKey || event.metaKey) return false;
  if (handleTooltipKey(event)) {
    if (!shown && rows.length > 0) selectRow(rows[0].row);
    return true;
  }
  const target = moveInList(event.key, index, rows.length, pageRows);
  if (target !== undefined) selectRow(rows[target].row);
  else if (!shown) return false;
  else if (event.key === 'Enter' && shown.row.link) attempt(goTo(shown.row.link));
  else if (event.key === 'Enter' || event.key === (shown.isOpen ? 'ArrowLeft' : 'ArrowRight')) toggle(model, shown);
  else if (event.key === 'ArrowRight') selectRow((rows[index + 1] ?? shown).row);
  else if (event.key === 'ArrowLeft') selectRow((shown.parent ?? shown).row);
  else return false;
  return true;
}

function TreeRow({
  model,
  shown,
  number,
  isSelected,
}: {
  model: TreeModel;
  shown: ShownRow;
  number: number;
  isSelected: boolean;
}): JSX.Element {
  const { row, depth, isOpen } = shown;
  const { link } = row;
  const hover = (event: MouseEvent): void => {
    if (event.currentTarget instanceof Element)
      showTooltip({ tree: model.id, key: row.key }, event.currentTarget, tooltip.peek() ? 0 : 500);
  };
  return (
    <div
      id={rowId(row.key)}
      class={`tree-row ${row.kind}${isSelected ? ' selected' : ''}`}
      role="row"
      aria-rowindex={number + 2}
      aria-level={depth + 1}
      aria-posinset={shown.position + 1}
      aria-setsize={shown.siblings}
      aria-expanded={row.expandable ? isOpen : undefined}
      aria-selected={isSelected}
      data-vscode-context={menuContext(row)}
      onPointerDown={() => {
        dismissTooltip();
        selectRow(row);
      }}
      onDblClick={() => toggle(model, shown)}
    >
      <span
        role="gridcell"
        class="name"
        style={{ paddingLeft: 4 + Math.min(depth, MAX_INDENTED) * INDENT }}
        onMouseEnter={hover}
        onMouseLeave={hideTooltip}
      >
        <span class="twistie" onClick={() => toggle(model, shown)} onDblClick={(event) => event.stopPropagation()}>
          {row.expandable && <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />}
        </span>
        <span class="label">{row.name}</span>
        {row.kind === 'range' && <span class="range-count">{row.value}</span>}
      </span>
      <span role="gridcell" class={`value role-${row.role}`}>
        {link ? (
          <span class="label link" onClick={() => attempt(goTo(link))}>
            {row.value}
          </span>
        ) : (
          <span class="label">{row.value}</span>
        )}
        {row.content && (
          <span class="row-action" title="Open bytes as a file" onClick={() => void host.command('openBytes')}>
            <Icon name="go-to-file" />
          </span>
        )}
      </span>
      {model.id === 'objects' && (
        <span role="gridcell" class="type">
          {row.type}
        </span>
      )}
      <span role="gridcell" class="offset" onMouseEnter={hover} onMouseLeave={hideTooltip}>
        {hex(row.offset)}
      </span>
      <span role="gridcell" class="size">
        {row.kind === 'bits' || (row.kind === 'range' && row.length === 0) ? '' : count(row.length)}
      </span>
    </div>
  );
}

/** Picks the items of VS Code's context menu. */
function menuContext(row: Row): string {
  return JSON.stringify({
    hasRow: true,
    hasBytes: row.length > 0,
    hasObject: row.record !== undefined,
    hasObjects: summary.value?.format === 'nrbf',
  });
}
