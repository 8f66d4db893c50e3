import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { count, hex } from '../bytes/format';
import { Icon, IconButton } from './controls';
import { focusView } from './focus';
import { moveInList, ROW_HEIGHT, rowsInView, scrollToRow } from './hooks';
import { summary } from './state/file';
import { cancelSearch, choose, closePanel, current, entries, type Entry, panel, status } from './state/results';

const VISIBLE_ROWS = 6;

const STATUS_SUFFIXES = {
  done: '',
  cancelled: ', cancelled',
  'stopped early': ', and there are more: the list stops here',
};

function positionText(total: number): string {
  if (total === 0) return 'none';
  return current.value >= 0 ? `${count(current.value + 1)} of ${count(total)}` : count(total);
}

function statusText(): string {
  const total = entries.value.length;
  const now = status.value;
  if (now.state === 'running') return `${count(total)} so far, searching… ${Math.floor(now.fraction * 100)}%`;
  if (now.state === 'failed') return now.message;
  return positionText(total) + STATUS_SUFFIXES[now.state];
}

/** Problems, matches, referrers or instances: places to jump to. */
export function ResultsPanel(): JSX.Element | null {
  const list = useRef<HTMLDivElement>(null);
  const [scroll, setScroll] = useState(0);
  const all = entries.value;
  // A problem's message wraps, so its rows differ in height and all are drawn. The number of problems is limited.
  const wraps = panel.value?.kind === 'problems';
  const [first, end] = wraps ? [0, all.length] : rowsInView(scroll, VISIBLE_ROWS * ROW_HEIGHT, all.length);
  useLayoutEffect(() => {
    if (wraps) document.getElementById(`result-${current.value}`)?.scrollIntoView({ block: 'nearest' });
    else scrollToRow(list.current, current.value);
  }, [current.value, all.length > current.value]);
  if (!panel.value) return null;

  function close(): void {
    closePanel();
    focusView();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const target =
      event.key === 'Enter'
        ? Math.max(0, current.value)
        : moveInList(event.key, current.value, all.length, VISIBLE_ROWS);
    if (event.key === 'Escape') close();
    if (target === undefined) return;
    event.preventDefault();
    choose(target);
  }

  const { title } = panel.value;
  return (
    <section class="results" aria-label={title}>
      <div class="results-head">
        <h2>{title}</h2>
        <span class="quiet" role="status">
          {statusText()}
        </span>
        {status.value.state === 'running' && (
          <IconButton icon="debug-stop" label="Cancel the search" onClick={cancelSearch} />
        )}
        <IconButton icon="close" label="Close the list" onClick={close} />
      </div>
      {all.length > 0 && (
        <div
          ref={list}
          class={wraps ? 'result-list wraps' : 'result-list'}
          role="listbox"
          aria-label={title}
          aria-activedescendant={current.value >= first && current.value < end ? `result-${current.value}` : undefined}
          tabIndex={0}
          style={{ maxHeight: VISIBLE_ROWS * ROW_HEIGHT }}
          onScroll={(event) => setScroll(event.currentTarget.scrollTop)}
          onKeyDown={onKeyDown}
        >
          <div style={wraps ? undefined : { height: all.length * ROW_HEIGHT, paddingTop: first * ROW_HEIGHT }}>
            {all.slice(first, end).map((entry, i) => (
              <Result key={first + i} entry={entry} index={first + i} total={all.length} />
            ))}
          </div>
        </div>
      )}
    </section>
  );
}

function Result({ entry, index, total }: { entry: Entry; index: number; total: number }): JSX.Element {
  const layers = summary.value?.layers ?? [];
  const isCurrent = index === current.value;
  return (
    <div
      id={`result-${index}`}
      class={`result ${entry.severity ?? ''}${isCurrent ? ' selected' : ''}`}
      role="option"
      aria-selected={isCurrent}
      aria-posinset={index + 1}
      aria-setsize={total}
      onClick={() => choose(index)}
    >
      {entry.severity && <Icon name={entry.severity} />}
      <span class="result-label">
        {entry.label}
        {entry.isValue && <span class="quiet"> = {entry.detail}</span>}
      </span>
      <span class="result-detail">{!entry.isValue && entry.detail}</span>
      <span class="offset">
        {layers.length > 1 && `${layers[entry.layer]?.name} `}
        {hex(entry.offset)}
      </span>
    </div>
  );
}
