import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { visible } from '../../bytes/format';
import type { CellCursor, TableInfo, TableRequest } from '../../document/types';
import { ColumnSash, withWidth } from '../column-sash';
import { Icon } from '../controls';
import { focusViewIfIdle } from '../focus';
import { drag, LEFT_BUTTON, RIGHT_BUTTON, ROW_HEIGHT, topShowing, useRowWheel, useSize } from '../hooks';
import { host } from '../host';
import { Scrollbar } from '../scrollbar';
import { useCopy } from '../shortcuts';
import { cell, mustRevealCell, openCell, selectCell, selectedCells } from '../state/cells';
import { attempt } from '../state/file';
import { left, sortBy, top, widths } from '../state/table';
import { handleGridKey } from './grid-keys';
import { useRows } from './use-rows';

/** In pixels, at VS Code's usual font size. */
const CHARACTER_WIDTH = 7.3;
const PADDING = 20;
const GUTTER_PADDING = PADDING + 4;
const SORT_ICON_WIDTH = 18;
const MAX_AUTOMATIC_WIDTH = 320;

type PlacedColumn = TableInfo['columns'][number] & { number: number; start: number; width: number };

const cellId = (position: number, column: number): string => `cell-${position}-${column}`;

function placeColumns({ columns }: TableInfo, gutter: number): PlacedColumn[] {
  let end = gutter;
  return columns.map((column, number) => {
    const natural =
      Math.max(column.characters * CHARACTER_WIDTH, column.title.length * CHARACTER_WIDTH + SORT_ICON_WIDTH) + PADDING;
    const width = Object.hasOwn(widths.value, column.title)
      ? widths.value[column.title]
      : Math.ceil(Math.min(natural, MAX_AUTOMATIC_WIDTH));
    const start = end;
    end += width;
    return { ...column, number, width, start };
  });
}

/** Only the rows and columns in view are drawn. */
export function Grid({ shown, table }: { shown: TableRequest; table: TableInfo }): JSX.Element {
  const grid = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(grid);
  const gutter = Math.ceil(String(table.total).length * CHARACTER_WIDTH) + GUTTER_PADDING;
  const all = placeColumns(table, gutter);
  // Half a view of columns is drawn beyond each side.
  const columns = all.filter(
    ({ start, width: columnWidth }) => start + columnWidth > left.value - width / 2 && start < left.value + 1.5 * width,
  );
  const inView = Math.max(1, Math.floor(height / ROW_HEIGHT) - 1);
  const clampTop = (row: number): number => Math.max(0, Math.min(row, table.shown - inView));
  const first = clampTop(top.value);
  const end = Math.min(table.shown, first + inView + 1);
  const rowAt = useRows({ shown, table, from: first, to: end, titles: columns.map(({ title }) => title) });
  const onWheel = useRowWheel((rows) => {
    top.value = clampTop(clampTop(top.peek()) + rows);
  });
  const at = cell.value;
  const range = selectedCells.value;
  const current = all.find(({ title }) => title === at?.title);

  useEffect(focusViewIfIdle, []);
  useCopy(grid, () => {
    void host.command('copyValue');
  });
  useLayoutEffect(() => grid.current?.scrollTo(left.peek(), 0), []);
  useLayoutEffect(() => {
    if (!mustRevealCell.value || !grid.current || height === 0) return;
    mustRevealCell.value = false;
    if (at) top.value = clampTop(topShowing(at.position, first, inView));
    if (current)
      grid.current.scrollLeft = Math.min(
        current.start - gutter,
        Math.max(left.value, current.start + current.width - width),
      );
  }, [mustRevealCell.value, height]);

  function onPointerDown(press: PointerEvent): void {
    const pressed = cellUnder(press.target, all);
    const isInRange =
      pressed &&
      range &&
      pressed.position >= range.from &&
      pressed.position < range.to &&
      range.titles.includes(pressed.title ?? '');
    if (!pressed || (press.button === RIGHT_BUTTON && isInRange)) return;
    attempt(selectCell(pressed, { extend: press.shiftKey }));
    if (press.button !== LEFT_BUTTON) return;
    drag(press, ({ clientX, clientY }) => {
      const over = cellUnder(document.elementFromPoint(clientX, clientY), all);
      if (over && (over.position !== cell.value?.position || over.title !== cell.value.title))
        attempt(selectCell(over, { extend: true }));
    });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (handleGridKey(event, table, inView, (title) => all.find((column) => column.title === title)?.width ?? 0))
      event.preventDefault();
  }

  const last = all[all.length - 1];
  const isDrawn = at && at.position >= first && at.position < end && current && columns.includes(current);
  return (
    <div class="grid-pane" onWheel={onWheel}>
      <div
        ref={grid}
        class="data-grid"
        role="grid"
        aria-label="Table"
        aria-readonly="true"
        aria-multiselectable="true"
        aria-rowcount={table.shown + 1}
        aria-colcount={all.length + 1}
        aria-activedescendant={isDrawn ? cellId(at.position, current.number) : undefined}
        tabIndex={0}
        data-vscode-context={JSON.stringify({ hasRow: true, hasBytes: true, hasObjects: true })}
        style={{ '--gutter': `${gutter}px`, '--row-width': `${last.start + last.width}px` }}
        onScroll={({ currentTarget }) => {
          left.value = currentTarget.scrollLeft;
        }}
        onPointerDown={onPointerDown}
        onDblClick={({ clientX, clientY }) => {
          if (cellUnder(document.elementFromPoint(clientX, clientY), all)) attempt(openCell());
        }}
        onKeyDown={onKeyDown}
      >
        <div class="grid-row grid-head" role="row" aria-rowindex={1}>
          <span class="row-label" role="columnheader" aria-colindex={1}>
            #
          </span>
          {columns.map((column) => (
            <ColumnHeader key={column.title} column={column} sort={shown.sort} />
          ))}
        </div>
        {Array.from({ length: end - first }, (_, i) => {
          const position = first + i;
          const row = rowAt(position);
          const isInRange = range !== undefined && position >= range.from && position < range.to;
          return (
            <div
              key={i}
              class={`grid-row${position === at?.position ? ' current' : ''}`}
              role="row"
              aria-rowindex={position + 2}
              data-position={position}
            >
              <span class="row-label" role="rowheader" aria-colindex={1}>
                {row?.label ?? '…'}
              </span>
              {columns.map(({ title, number, start, width: columnWidth }) => {
                const content = row?.cellIn(title);
                return (
                  <span
                    key={title}
                    id={cellId(position, number)}
                    class={`cell ${content?.kind ?? ''}${position === at?.position && title === at.title ? ' cursor' : ''}`}
                    role="gridcell"
                    aria-colindex={number + 2}
                    aria-selected={isInRange && range.titles.includes(title)}
                    title={
                      content && content.text.length * CHARACTER_WIDTH + PADDING > columnWidth
                        ? content.text
                        : undefined
                    }
                    data-column={number}
                    style={{ left: start, width: columnWidth }}
                  >
                    {content?.text}
                  </span>
                );
              })}
            </div>
          );
        })}
      </div>
      {table.shown === 0 && (
        <p class="placeholder">{table.total > 0 ? 'No row passes the filter.' : 'There are no rows.'}</p>
      )}
      <Scrollbar
        top={first}
        inView={inView}
        total={table.shown}
        height={height}
        onScroll={(row) => {
          top.value = clampTop(row);
        }}
      />
    </div>
  );
}

function ColumnHeader({
  column: { title, isNumeric, number, start, width },
  sort,
}: {
  column: PlacedColumn;
  sort: TableRequest['sort'];
}): JSX.Element {
  const order = sortOrderOf(title, sort);
  return (
    <span
      class={`cell${isNumeric ? ' number' : ''}`}
      role="columnheader"
      aria-colindex={number + 2}
      aria-sort={order}
      title={`Sort by ${visible(title)} (Space)`}
      style={{ left: start, width }}
      onClick={() => sortBy(title)}
    >
      <span class="label">{visible(title)}</span>
      {order && <Icon name={order === 'descending' ? 'arrow-down' : 'arrow-up'} />}
      <ColumnSash
        onResize={(next) => {
          widths.value = withWidth(widths.value, title, next);
        }}
      />
    </span>
  );
}

function sortOrderOf(title: string, sort: TableRequest['sort']): 'ascending' | 'descending' | undefined {
  if (sort?.title !== title) return undefined;
  return sort.isDescending ? 'descending' : 'ascending';
}

function cellUnder(target: EventTarget | null, columns: PlacedColumn[]): CellCursor | undefined {
  if (!(target instanceof HTMLElement)) return undefined;
  const position = target.closest<HTMLElement>('[data-position]')?.dataset.position;
  if (position === undefined) return undefined;
  return { position: Number(position), title: columns[Number(target.dataset.column)]?.title };
}
