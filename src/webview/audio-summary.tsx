import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clock } from '../bytes/format';
import type { Timeline } from '../formats/format';
import { BitRateChart } from './bit-rate-chart';
import { Icon, IconButton } from './controls';
import { usePictureUrl } from './hooks';
import { ask, host } from './host';
import { player } from './player';
import { attempt, generation } from './state/file';
import { cursor } from './state/selection';

/** The clock of a recording shorter than this shows tenths of a second. */
const SHORT_SECONDS = 60;

export function AudioSummary({ captions: [title, ...details] }: { captions: string[] }): JSX.Element {
  const [timeline, setTimeline] = useState<Timeline>();
  const cover = usePictureUrl(timeline?.cover?.picture);
  useEffect(() => attempt(ask('timeline').then(setTimeline)), [generation.value]);

  const [atCursor, setAtCursor] = useState<number>();
  useEffect(() => {
    // Moving the cursor ends a pause, so that Play starts from the new position.
    if (player.isPaused) player.stop();
    if (cursor.value !== undefined) attempt(ask('secondsAt', cursor.value).then(setAtCursor));
  }, [cursor.value, generation.value]);
  const now = player.seconds.value ?? atCursor;

  function saveCover(): void {
    if (timeline?.cover?.content) void host.saveCover(timeline.cover.content);
  }

  const isPlaying = player.isPlaying.value;

  function togglePlaying(): void {
    if (isPlaying) player.pause();
    else attempt(player.play(cursor.value ?? 0));
  }

  return (
    <section class="audio" aria-label="Audio summary">
      {cover && (
        <button class="cover" title="Save the cover…" onClick={saveCover}>
          <img src={cover} alt="Cover" />
        </button>
      )}
      <div class="audio-facts">
        <strong>{title}</strong>
        {details.map((line) => (
          <span key={line}>{line}</span>
        ))}
      </div>
      {timeline && timeline.columns.length > 0 && (
        <div class="audio-timeline">
          <div class="transport">
            <IconButton
              icon={isPlaying ? 'debug-pause' : 'play'}
              label={isPlaying ? 'Pause' : 'Play from the selected frame'}
              onClick={togglePlaying}
            />
            <span class="quiet clock">{clock(now ?? 0, timeline.seconds < SHORT_SECONDS ? 1 : 0)}</span>
          </div>
          <BitRateChart timeline={timeline} now={now} />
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
