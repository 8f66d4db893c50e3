import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { hex, hexByte } from '../bytes/format';
import { covers } from '../bytes/span';
import { ROLES } from '../decode/node';
import { FIELD_START, type Page } from '../document/types';
import { drag, LEFT_BUTTON, RIGHT_BUTTON, ROW_HEIGHT, topShowing, useRowWheel, useSize } from './hooks';
import { host } from './host';
import { Scrollbar } from './scrollbar';
import { shortcutOf, useCopy } from './shortcuts';
import { attempt, preferences, summary } from './state/file';
import { cursor, hexTop, layer, mustRevealCursor, place, tree } from './state/selection';
import { dismissTooltip, followsKeyboard, handleTooltipKey, hideTooltip, showTooltip, tooltip } from './state/tooltip';
import { pickByte, pickRange } from './state/views';
import { usePage } from './use-page';

/** In pixels. */
const SCROLLBAR_AND_MARGINS = 30;
/** These two are in characters, and match tree-and-bytes.css. */
const BYTE_WIDTH = 2.75;
const GUTTER_PADDING = 1.5;
/** A gap of one character follows each group of this many bytes. */
const GROUP_BYTES = 8;
const MIN_OFFSET_DIGITS = 4;
/** The bytes in a row: the first of these that fits, or else the minimum. */
const COLUMN_CHOICES = [32, 16, 8];
const MIN_COLUMNS = 4;

export function offsetDigits(length: number): number {
  return Math.max(MIN_OFFSET_DIGITS, hex(Math.max(0, length - 1)).length - '0x'.length);
}

export function hexWidth(columns: number, digits: number, characterWidth: number): number {
  // Each byte takes one more character in the text column.
  const characters = digits + GUTTER_PADDING + (BYTE_WIDTH + 1) * columns + columns / GROUP_BYTES;
  return Math.ceil(characters * characterWidth) + SCROLLBAR_AND_MARGINS;
}

const cellId = (offset: number): string => `byte-${offset}`;

function endsGroup(column: number): boolean {
  return column % GROUP_BYTES === GROUP_BYTES - 1;
}

function printable(byte: number): string {
  return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.';
}

/** While a drag is above the rows this is -1, and while it is below them, 1. */
function rowsToScroll(grid: HTMLElement | null, clientY: number): number {
  const box = grid?.getBoundingClientRect();
  if (!box) return 0;
  if (clientY < box.top + ROW_HEIGHT) return -1;
  return clientY > box.bottom ? 1 : 0;
}

/** The byte that a hex cell, a text cell or a row's offset stands for. */
function offsetOf(target: EventTarget | null): number | undefined {
  const { offset, text, gutter } = target instanceof HTMLElement ? target.dataset : ({} as DOMStringMap);
  const digits = offset ?? text ?? gutter;
  return digits === undefined ? undefined : Number(digits);
}

export function HexView({ characterWidth }: { characterWidth: number }): JSX.Element {
  const pane = useRef<HTMLDivElement>(null);
  const grid = useRef<HTMLDivElement>(null);
  const anchor = useRef(0);

  const { width, height } = useSize(pane);
  const length = summary.value?.layers[layer.value]?.length ?? 0;
  const digits = offsetDigits(length);
  const fittingColumns =
    COLUMN_CHOICES.find((count) => hexWidth(count, digits, characterWidth) <= width) ?? MIN_COLUMNS;
  const columns = preferences.value.bytesPerRow ?? fittingColumns;
  // The header takes one row, and a horizontal scrollbar another.
  const visibleRows = Math.max(1, Math.floor(height / ROW_HEIGHT) - (columns > fittingColumns ? 2 : 1));
  const totalRows = Math.ceil(length / columns);
  const clampTop = (row: number): number => Math.max(0, Math.min(row, totalRows - visibleRows));
  const top = clampTop(Math.floor(hexTop.value / columns));
  const start = top * columns;
  const end = Math.min(length, start + (visibleRows + 1) * columns);
  const page = usePage({ layer: layer.value, offset: start, length: height > 0 ? end - start : 0 });

  function scrollTo(row: number): void {
    hexTop.value = clampTop(row) * columns;
    if (!followsKeyboard.value) hideTooltip();
  }

  useLayoutEffect(() => {
    if (cursor.value === undefined || height === 0 || !mustRevealCursor.value) return;
    mustRevealCursor.value = false;
    const wanted = topShowing(Math.floor(cursor.value / columns), top, visibleRows);
    if (wanted !== top) scrollTo(wanted);
  }, [mustRevealCursor.value, height]);
  useLayoutEffect(() => {
    if (columns > fittingColumns)
      document.getElementById(cellId(cursor.value ?? 0))?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    if (grid.current) grid.current.scrollTop = 0;
  }, [cursor.value]);
  useEffect(() => {
    const offset = cursor.value;
    const cell = offset === undefined ? null : document.getElementById(cellId(offset));
    if (cell && offset !== undefined && followsKeyboard.value && document.activeElement === grid.current)
      showTooltip({ layer: layer.value, offset }, cell, 0);
  }, [cursor.value, followsKeyboard.value, top]);

  function moveTo(offset: number, extend: boolean): void {
    const at = Math.max(0, Math.min(length - 1, offset));
    const range = place.value;
    if (!extend || cursor.value === undefined) {
      anchor.current = at;
      attempt(pickByte(at));
      return;
    }
    if (!range || !covers(range, anchor.current)) anchor.current = cursor.value;
    pickRange(
      { layer: layer.value, offset: Math.min(anchor.current, at), length: Math.abs(at - anchor.current) + 1 },
      at,
    );
  }

  function onPointerDown(press: PointerEvent): void {
    const offset = offsetOf(press.target);
    if (offset === undefined) return;
    dismissTooltip();
    const range = place.value;
    // A right click inside the selection keeps it, for the context menu.
    if (press.button === RIGHT_BUTTON && range && covers(range, offset)) {
      cursor.value = offset;
      return;
    }
    moveTo(offset, press.shiftKey);
    if (press.button !== LEFT_BUTTON) return;
    drag(press, ({ clientX, clientY }) => {
      const rows = rowsToScroll(grid.current, clientY);
      const over =
        rows === 0 ? offsetOf(document.elementFromPoint(clientX, clientY)) : (cursor.value ?? offset) + rows * columns;
      if (over !== undefined && over !== cursor.value) moveTo(over, true);
    });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const at = cursor.value ?? start;
    const rowStart = at - (at % columns);
    const hasCtrl = event.ctrlKey || event.metaKey;
    const moves: Record<string, number> = {
      ArrowLeft: at - 1,
      ArrowRight: at + 1,
      ArrowUp: at < columns ? at : at - columns,
      ArrowDown: at + columns,
      PageUp: at - columns * visibleRows,
      PageDown: at + columns * visibleRows,
      Home: hasCtrl ? 0 : rowStart,
      End: hasCtrl ? length - 1 : rowStart + columns - 1,
    };
    if (shortcutOf(event) === 'a') {
      anchor.current = 0;
      pickRange({ layer: layer.value, offset: 0, length }, 0);
    } else if (handleTooltipKey(event)) cursor.value ??= at;
    else if (Object.hasOwn(moves, event.key) && !event.altKey && !(hasCtrl && event.key.startsWith('Page')))
      moveTo(cursor.value === undefined && !hasCtrl ? at : moves[event.key], event.shiftKey);
    else return;
    event.preventDefault();
  }

  useCopy(grid, () => {
    void host.command('copyHex');
  });
  const onWheel = useRowWheel((rows) => scrollTo(Math.floor(hexTop.peek() / columns) + rows));

  function onMouseOver({ target, buttons }: MouseEvent): void {
    const offset = offsetOf(target);
    if (offset === undefined || buttons !== 0 || !(target instanceof Element)) hideTooltip();
    else showTooltip({ layer: layer.value, offset }, target);
  }

  const at = cursor.value;
  const row = tree.value.selectedRow.value?.row;
  const context = { hasBytes: true, hasRow: row !== undefined, hasObject: row?.record !== undefined };
  const problems = new Map(
    summary.value?.problems
      .filter((problem) => problem.layer === layer.value)
      .map(({ offset, severity }) => [Math.min(offset, length - 1), severity]),
  );
  return (
    <div class="hex" ref={pane} onWheel={onWheel}>
      <div
        ref={grid}
        class={columns > fittingColumns ? 'hex-grid too-wide' : 'hex-grid'}
        role="grid"
        aria-label="Bytes"
        aria-readonly="true"
        aria-multiselectable="true"
        aria-rowcount={totalRows + 1}
        aria-activedescendant={at !== undefined && at >= start && at < end ? cellId(at) : undefined}
        aria-describedby={tooltip.value && 'tooltip'}
        tabIndex={0}
        data-vscode-context={JSON.stringify(context)}
        style={{ '--digits': digits, '--columns': columns, '--byte-width': BYTE_WIDTH }}
        onPointerDown={onPointerDown}
        onKeyDown={onKeyDown}
        onMouseOver={onMouseOver}
        onMouseLeave={hideTooltip}
        onBlur={dismissTooltip}
      >
        <div class="hex-row hex-head" role="row" aria-rowindex={1}>
          <span class="gutter" role="columnheader">
            <span class="unseen">Offset</span>
          </span>
          {Array.from({ length: columns }, (_, column) => (
            <span class={endsGroup(column) ? 'byte group-end' : 'byte'} role="columnheader">
              {hexByte(column)}
            </span>
          ))}
        </div>
        {Array.from({ length: Math.ceil((end - start) / columns) }, (_, i) => {
          const offset = start + i * columns;
          return (
            <HexRow
              key={i}
              offset={offset}
              columns={columns}
              end={end}
              digits={digits}
              page={page}
              problems={problems}
            />
          );
        })}
      </div>
      <Scrollbar top={top} inView={visibleRows} total={totalRows} height={height} onScroll={scrollTo} />
    </div>
  );
}

interface HexRowProps {
  offset: number;
  columns: number;
  end: number;
  digits: number;
  page?: Page;
  problems: Map<number, string>;
}

function HexRow({ offset: first, columns, end, digits, page, problems }: HexRowProps): JSX.Element {
  const range = place.value?.layer === layer.value ? place.value : undefined;
  const cells = Array.from({ length: Math.min(columns, end - first) }, (_, column) => {
    const offset = first + column;
    const byte: number | undefined = page?.data[offset - page.offset];
    const mark = page?.marks[offset - page.offset] ?? 0;
    const isSelected = range !== undefined && covers(range, offset);
    const classes = [
      `role-${ROLES[mark & ~FIELD_START]}`,
      isSelected && 'selected',
      offset === cursor.value && 'cursor',
      problems.get(offset),
    ];
    return {
      offset,
      byte,
      isSelected,
      startsField: (mark & FIELD_START) !== 0,
      classes: classes.filter(Boolean).join(' '),
    };
  });
  return (
    <div class="hex-row" role="row" aria-rowindex={first / columns + 2}>
      <span class="gutter" role="rowheader" data-gutter={first}>
        {hex(first, digits).slice(2)}
      </span>
      {cells.map(({ offset, byte, isSelected, startsField, classes }, column) => (
        <span
          id={cellId(offset)}
          class={`byte ${classes}${startsField ? ' starts' : ''}${endsGroup(column) ? ' group-end' : ''}`}
          role="gridcell"
          aria-selected={isSelected}
          data-offset={offset}
        >
          {byte === undefined ? '··' : hexByte(byte)}
        </span>
      ))}
      <span class="text" aria-hidden="true">
        {cells.map(({ offset, byte = 0, classes }) => (
          <span class={classes} data-text={offset}>
            {printable(byte)}
          </span>
        ))}
      </span>
    </div>
  );
}
