import type { JSX } from 'preact';
import { drag } from './hooks';
import type { ColumnWidths } from './state/saved';

const MIN_WIDTH = 36;
const KEY_STEP = 24;

/** The right edge of a column's header. A drag resizes the column, and a double click lets it size itself again. */
export function ColumnSash({ onResize }: { onResize: (width?: number) => void }): JSX.Element {
  function onPointerDown(press: JSX.TargetedPointerEvent<HTMLElement>): void {
    const start = (press.currentTarget.parentElement?.offsetWidth ?? 0) - press.clientX;
    press.stopPropagation();
    drag(press, ({ clientX }) => onResize(start + clientX));
  }
  return (
    <span
      class="column-sash"
      aria-hidden="true"
      onPointerDown={onPointerDown}
      onClick={(event) => event.stopPropagation()}
      onDblClick={() => onResize()}
    />
  );
}

/** By how much Shift+Alt with Left or Right changes a width; 0 for any other key. */
export function resizeStep({ altKey, shiftKey, key }: KeyboardEvent): number {
  if (!altKey || !shiftKey) return 0;
  if (key === 'ArrowLeft') return -KEY_STEP;
  return key === 'ArrowRight' ? KEY_STEP : 0;
}

export function withWidth(all: ColumnWidths, column: string, width?: number): ColumnWidths {
  const others = Object.entries(all).filter(([name]) => name !== column);
  return Object.fromEntries(
    width === undefined ? others : [...others, [column, Math.max(MIN_WIDTH, Math.round(width))]],
  );
}
