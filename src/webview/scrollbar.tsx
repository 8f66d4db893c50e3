import type { JSX } from 'preact';
import { drag } from './hooks';

const MIN_THUMB_HEIGHT = 24;

interface ScrollbarProps {
  /** In rows. */
  top: number;
  inView: number;
  total: number;
  /** In pixels. */
  height: number;
  onScroll(top: number): void;
}

/** Browsers cap an element's height far below the rows of a large file, so this stands in for their scrollbar. */
export function Scrollbar({ top, inView, total, height, onScroll }: ScrollbarProps): JSX.Element {
  const lastTop = Math.max(0, total - inView);
  const thumb = Math.max(MIN_THUMB_HEIGHT, (height * inView) / Math.max(total, inView));
  const travel = Math.max(1, height - thumb);
  const thumbTop = lastTop > 0 ? (travel * top) / lastTop : 0;

  function onPointerDown(press: JSX.TargetedPointerEvent<HTMLDivElement>): void {
    const trackTop = press.currentTarget.getBoundingClientRect().top;
    const within = press.clientY - trackTop - thumbTop;
    const isOnThumb = within >= 0 && within <= thumb;
    const grip = isOnThumb ? within : thumb / 2;
    const moveTo = ({ clientY }: PointerEvent): void =>
      onScroll(Math.round(((clientY - trackTop - grip) / travel) * lastTop));
    if (!isOnThumb) moveTo(press);
    drag(press, moveTo);
  }

  return (
    <div class="scrollbar" aria-hidden="true" onPointerDown={onPointerDown}>
      {lastTop > 0 && <div class="thumb" style={{ top: thumbTop, height: thumb }} />}
    </div>
  );
}
