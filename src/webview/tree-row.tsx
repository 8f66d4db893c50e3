import type { JSX } from 'preact';
import { count, hex } from '../bytes/format';
import type { Row } from '../document/types';
import { Icon } from './controls';
import { host } from './host';
import { Thumbnail } from './pictures';
import { attempt, summary } from './state/file';
import { goTo, selectRow } from './state/selection';
import { showTable } from './state/table';
import { dismissTooltip, hideTooltip, showTooltip, tooltip } from './state/tooltip';
import type { ShownRow, TreeModel } from './state/tree-model';
import { toggle } from './tree-keys';

const LEFT_PADDING = 4;
const INDENT = 12;
/** Deeper rows stop moving right, so that their names stay in the column. */
const MAX_INDENTED_DEPTH = 14;
/** Longer than for a byte, since the pointer often crosses rows on its way elsewhere. */
const HOVER_MS = 500;

export const rowId = (key: string): string => `row-${key}`;

export function TreeRow({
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
      showTooltip({ tree: model.id, key: row.key }, event.currentTarget, tooltip.peek() ? 0 : HOVER_MS);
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
      onDblClick={() => {
        if (row.isLongText) void host.command('openText');
        else toggle(model, shown);
      }}
    >
      <span
        role="gridcell"
        class="name"
        style={{ paddingLeft: LEFT_PADDING + Math.min(depth, MAX_INDENTED_DEPTH) * INDENT }}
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
        {row.isPicture && <Thumbnail tree={model.id} row={row} />}
        {link ? (
          <span class="label link" onClick={() => attempt(goTo(link))}>
            {row.value}
          </span>
        ) : (
          <span class="label">{row.value}</span>
        )}
        {row.isTable && (
          <RowAction icon="table" title="Show as a table" onClick={() => attempt(showTable({ asTable: true }))} />
        )}
        {row.isLongText && (
          <RowAction
            icon="go-to-file"
            title="Open in a text editor"
            onClick={() => {
              void host.command('openText');
            }}
          />
        )}
        {row.content && (
          <RowAction
            icon="go-to-file"
            title="Open bytes as a file"
            onClick={() => {
              void host.command('openBytes');
            }}
          />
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
        {typeof row.size === 'number' && count(row.size)}
      </span>
    </div>
  );
}

/** For the pointer. The context menu offers the same to the keyboard. */
function RowAction({ icon, title, onClick }: { icon: string; title: string; onClick: () => void }): JSX.Element {
  return (
    <span class="row-action" title={title} onClick={onClick}>
      <Icon name={icon} />
    </span>
  );
}

/** The context keys that decide which items VS Code's context menu has for a row. */
export function menuContext(row: Row): string {
  return JSON.stringify({
    hasRow: true,
    hasBytes: row.length > 0,
    hasObject: row.record !== undefined,
    hasObjects: summary.value?.hasData,
    hasTable: row.isTable,
    hasText: row.kind === 'text' || row.isLongText,
  });
}
