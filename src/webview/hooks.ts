import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Picture } from '../data/value';

export function useSize(element: RefObject<HTMLElement>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const target = element.current;
    if (!target) return;
    const measure = (): void => setSize({ width: target.clientWidth, height: target.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(target);
    measure();
    return () => observer.disconnect();
  }, [element]);
  return size;
}

export function usePictureUrl(picture?: Picture): string | undefined {
  const url = useMemo(() => picture && blobUrl(picture.data, picture.mime), [picture]);
  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);
  return url;
}

export function blobUrl(data: Uint8Array, type: string): string {
  return URL.createObjectURL(new Blob([data.slice()], { type }));
}

/** Values of `MouseEvent.button`. */
export const LEFT_BUTTON = 0;
export const RIGHT_BUTTON = 2;
/** The left button's bit in `MouseEvent.buttons`. */
const LEFT_BUTTON_HELD = 1;

/** Follows the pointer from a press until its release, even outside the element. */
export function drag(press: PointerEvent, onMove: (event: PointerEvent) => void): void {
  const dragging = new AbortController();
  const options = { signal: dragging.signal };
  function onPointerMove(event: PointerEvent): void {
    if (event.buttons & LEFT_BUTTON_HELD) onMove(event);
    else dragging.abort();
  }
  window.addEventListener('pointermove', onPointerMove, options);
  window.addEventListener('pointerup', () => dragging.abort(), options);
  if (press.currentTarget instanceof Element) press.currentTarget.setPointerCapture(press.pointerId);
}

/** Where the usual list keys move from `index`, or nothing for another key. */
export function moveInList(key: string, index: number, count: number, pageRows: number): number | undefined {
  const targets: Record<string, number> = {
    ArrowDown: index + 1,
    ArrowUp: index - 1,
    PageDown: index + pageRows,
    PageUp: index - pageRows,
    Home: 0,
    End: count - 1,
  };
  return Object.hasOwn(targets, key) && count > 0 ? Math.max(0, Math.min(count - 1, targets[key])) : undefined;
}

export const ROW_HEIGHT = 22;
/** The rows that are drawn beyond each edge of a scroller, so that scrolling shows no gap. */
const OVERSCAN_ROWS = 4;

/** The rows of a native scroller that are in view, with a few to spare. */
export function rowsInView(scroll: number, height: number, count: number): [first: number, end: number] {
  const fitting = Math.ceil(height / ROW_HEIGHT);
  const first = Math.max(0, Math.min(Math.floor(scroll / ROW_HEIGHT), count - fitting) - OVERSCAN_ROWS);
  // One more is partly in view while the top row is partly scrolled out.
  return [first, Math.min(count, first + fitting + 1 + 2 * OVERSCAN_ROWS)];
}

/** Scrolls a row into view: to the middle if it is far away. `covered` is the height of a sticky header. */
export function scrollToRow(scroller: HTMLElement | null, index: number, covered = 0): void {
  if (!scroller || index < 0) return;
  const top = index * ROW_HEIGHT;
  const height = scroller.clientHeight - covered;
  const beyond =
    top < scroller.scrollTop ? top - scroller.scrollTop : Math.max(0, top + ROW_HEIGHT - scroller.scrollTop - height);
  scroller.scrollTop = Math.abs(beyond) > 2 * ROW_HEIGHT ? top - height / 2 : scroller.scrollTop + beyond;
}

/** For a view that scrolls itself: the first row that has `row` in view, a third of the way down if it was far away. */
export function topShowing(row: number, top: number, inView: number): number {
  const beyond = row < top ? row - top : Math.max(0, row + 1 - top - inView);
  return Math.abs(beyond) > 1 ? row - Math.floor(inView / 3) : top + beyond;
}

/** Turns the wheel's steps into whole rows. With Shift the wheel scrolls sideways, which is left to the browser. */
export function useRowWheel(scrollBy: (rows: number) => void): (event: WheelEvent) => void {
  const partialRows = useRef(0);
  return ({ deltaMode, deltaY, shiftKey }) => {
    if (!shiftKey) partialRows.current += deltaMode === WheelEvent.DOM_DELTA_PIXEL ? deltaY / ROW_HEIGHT : deltaY;
    const rows = Math.trunc(partialRows.current);
    partialRows.current -= rows;
    scrollBy(rows);
  };
}
