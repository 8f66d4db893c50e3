import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { lastAtMost } from '../bytes/columns';
import { clock } from '../bytes/format';
import type { Timeline } from '../document/types';
import { Icon, IconButton } from './controls';
import { moveInList, usePictureUrl } from './hooks';
import { ask } from './host';
import { player } from './player';
import { attempt, generation } from './state/file';
import { cursor, goTo } from './state/selection';

export function AudioSummary({ facts }: { facts: [string, string][] }): JSX.Element {
  const [timeline, setTimeline] = useState<Timeline>();
  const cover = usePictureUrl(timeline?.cover);
  useEffect(() => attempt(ask('timeline').then(setTimeline)), [generation.value]);

  const fact = (...labels: string[]): string[] =>
    facts.filter(([label]) => labels.includes(label)).map(([, value]) => value);
  const isPlaying = player.isPlaying.value;
  return (
    <section class="audio" aria-label="Audio summary">
      {cover && <img class="cover" src={cover} alt="Cover" />}
      <div class="audio-facts">
        <strong>{fact('Title', 'Artist').join(' – ') || 'No title'}</strong>
        <span>{fact('Audio', 'Sample rate', 'Encoder').join(' · ')}</span>
        <span>{fact('Duration', 'Bit rate').join(' · ')}</span>
        {fact('Gapless').map((length) => (
          <span key={length}>Gapless: {length}</span>
        ))}
      </div>
      {timeline && timeline.columns.length > 0 && (
        <div class="audio-timeline">
          <div class="transport">
            <IconButton
              icon={isPlaying ? 'debug-pause' : 'play'}
              label={isPlaying ? 'Pause' : 'Play from the selected frame'}
              onClick={() => (isPlaying ? player.pause() : attempt(player.play(cursor.value ?? 0)))}
            />
            <span class="quiet clock">{clock(player.seconds.value ?? 0, 0)}</span>
          </div>
          <BitRateChart timeline={timeline} />
        </div>
      )}
      {player.cannotPlay.value && (
        <p class="warning" role="alert">
          <Icon name="warning" /> VS Code cannot play this audio: it lacks free format and layers I and II.
        </p>
      )}
    </section>
  );
}

function BitRateChart({ timeline: { columns, seconds } }: { timeline: Timeline }): JSX.Element {
  const [pointed, setPointed] = useState<number>();
  const highest = Math.max(...columns.map((column) => column.high));
  const chosen = lastAtMost(columns.length, (i) => columns[i].frame.offset, cursor.value ?? -1);
  const x = (i: number): number => (100 * (columns[i]?.seconds ?? seconds)) / seconds;
  const area = (rate: (i: number) => number): string =>
    `M0,100${columns.map((_, i) => `V${100 - (85 * rate(i)) / highest}H${x(i + 1)}`).join('')}V100Z`;
  const describe = (i: number): string => `${clock(columns[i].seconds)} · ${Math.round(columns[i].mean)} kbit/s`;

  function columnUnder({ clientX, currentTarget }: JSX.TargetedMouseEvent<HTMLDivElement>): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, lastAtMost(columns.length, x, (100 * (clientX - left)) / width));
  }

  function jumpTo(i: number): void {
    attempt(goTo(columns[i].frame));
    if (player.isPlaying.value) attempt(player.play(columns[i].frame.offset));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const key = { ArrowRight: 'ArrowDown', ArrowLeft: 'ArrowUp' }[event.key] ?? event.key;
    const target = moveInList(key, chosen, columns.length, 10);
    if (target === undefined) return;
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
      onClick={(event) => jumpTo(columnUnder(event))}
      onMouseMove={(event) => setPointed(columnUnder(event))}
      onMouseLeave={() => setPointed(undefined)}
      onKeyDown={onKeyDown}
    >
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        <path class="high" d={area((i) => columns[i].high)} />
        <path class="mean" d={area((i) => columns[i].mean)} />
        {chosen >= 0 && <path class="marker" d={`M${x(chosen)},0V100`} />}
        {player.seconds.value !== undefined && (
          <path class="marker playing" d={`M${(100 * player.seconds.value) / seconds},0V100`} />
        )}
      </svg>
      <span class="chart-labels quiet">
        <span>{pointed === undefined ? `Bit rate, up to ${highest} kbit/s` : describe(pointed)}</span>
        <span>{clock(seconds, seconds < 10 ? 1 : 0)}</span>
      </span>
    </div>
  );
}
