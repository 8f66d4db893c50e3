import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { lastAtMost } from '../bytes/columns';
import { clock } from '../bytes/format';
import type { Timeline } from '../formats/format';
import { drag, moveInList } from './hooks';
import { player } from './player';
import { attempt, tab } from './state/file';
import { cursor, goTo } from './state/selection';
import { pickByte } from './state/views';

/** The chart is 100 units wide and high. Its highest point leaves room above it for the labels. */
const PEAK_HEIGHT = 85;
const PAGE_COLUMNS = 10;
/** Shorter recordings than these show fractions of a second, in the readout and in the total. */
const PRECISE_READOUT_SECONDS = 60;
const PRECISE_TOTAL_SECONDS = 10;

export function BitRateChart({
  timeline: { columns, seconds },
  now,
}: {
  timeline: Timeline;
  now?: number;
}): JSX.Element {
  const [pointed, setPointed] = useState<number>();
  const highest = Math.max(...columns.map((column) => column.high));
  const chosen = lastAtMost(columns.length, (i) => columns[i].frame.offset, cursor.value ?? -1);
  const shown = pointed ?? (now === undefined ? -1 : lastAtMost(columns.length, (i) => columns[i].seconds, now));
  const x = (i: number): number => (100 * (columns[i]?.seconds ?? seconds)) / seconds;
  const area = (rate: (i: number) => number): string =>
    `M0,100${columns.map((_, i) => `V${100 - (PEAK_HEIGHT * rate(i)) / highest}H${x(i + 1)}`).join('')}V100Z`;
  const describe = (i: number): string => {
    const [low, mean, high] = [columns[i].low, columns[i].mean, columns[i].high].map(Math.round);
    return `${clock(columns[i].seconds, seconds < PRECISE_READOUT_SECONDS ? 2 : 0)} · ${mean} kbit/s${low < high ? `, from ${low} to ${high}` : ''}`;
  };

  function columnUnder(chart: Element, { clientX }: MouseEvent): number {
    const { left, width } = chart.getBoundingClientRect();
    return Math.max(0, lastAtMost(columns.length, x, (100 * (clientX - left)) / width));
  }

  function onPointerDown(press: JSX.TargetedPointerEvent<HTMLDivElement>): void {
    const chart = press.currentTarget;
    let last = columnUnder(chart, press);
    jumpTo(last);
    drag(press, (move) => {
      const column = columnUnder(chart, move);
      if (column === last) return;
      last = column;
      jumpTo(column);
    });
  }

  function jumpTo(i: number): void {
    const { frame } = columns[i];
    attempt(tab.value === 'table' ? pickByte(frame.offset) : goTo(frame));
    const wasPlaying = player.isPlaying.value;
    player.stop();
    if (wasPlaying) attempt(player.play(frame.offset));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const key = { ArrowRight: 'ArrowDown', ArrowLeft: 'ArrowUp' }[event.key] ?? event.key;
    const target = moveInList(key, chosen, columns.length, PAGE_COLUMNS);
    if (target === undefined || event.altKey) return;
    event.preventDefault();
    jumpTo(target);
  }

  return (
    <div
      class="chart"
      role="slider"
      aria-label="Bit rate over time"
      aria-valuemin={0}
      aria-valuemax={columns.length - 1}
      aria-valuenow={Math.max(0, chosen)}
      aria-valuetext={describe(Math.max(0, chosen))}
      tabIndex={0}
      onPointerDown={onPointerDown}
      onMouseMove={(event) => setPointed(columnUnder(event.currentTarget, event))}
      onMouseLeave={() => setPointed(undefined)}
      onKeyDown={onKeyDown}
    >
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        <path class="high" d={area((i) => columns[i].high)} />
        <path class="mean" d={area((i) => columns[i].mean)} />
        {pointed !== undefined && <path class="marker pointed" d={`M${x(pointed)},0V100`} />}
        {now !== undefined && (
          <path class={player.isPlaying.value ? 'marker playing' : 'marker'} d={`M${(100 * now) / seconds},0V100`} />
        )}
      </svg>
      <span class="chart-labels quiet">
        <span class="readout">{shown >= 0 ? describe(shown) : `Bit rate, up to ${highest} kbit/s`}</span>
        <span>{clock(seconds, seconds < PRECISE_TOTAL_SECONDS ? 1 : 0)}</span>
      </span>
    </div>
  );
}
