import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { count, plural, shorten, visible } from '../../bytes/format';
import type { TableInfo } from '../../document/types';
import { Icon, ProgressLine } from '../controls';
import { host } from '../host';
import { info, request } from '../state/shown-table';
import {
  applyFilter,
  arrange,
  cancelArranging,
  filterText,
  tableChoices,
  tableStatus,
  wantedRequest,
} from '../state/table';
import { ColumnFigures } from './column-figures';
import { Grid } from './grid';

/** The filter applies once typing has paused this long. */
const TYPING_MS = 350;
const MAX_PATH_LENGTH = 80;
const FILTER_HELP =
  'Text to find in any column, or comparisons with = != < <= > >= or ~ (contains), joined by "and" or "or"';

export function TableView(): JSX.Element {
  const shown = request.value;
  const table = info.value;
  const now = tableStatus.value;
  return (
    <div class="table-view">
      <Toolbar />
      {now.state === 'working' && now.progress && <ProgressLine progress={now.progress} onCancel={cancelArranging} />}
      {now.state === 'stopped' && (
        <p class="banner warning" role="alert">
          <Icon name="warning" /> <span class="banner-text">{visible(now.message)}</span>
        </p>
      )}
      {shown && table && <Grid key={shown.path} shown={shown} table={table} />}
      {shown && table && <ColumnFigures shown={shown} />}
    </div>
  );
}

function Toolbar(): JSX.Element {
  const typing = useRef<number>();
  useEffect(() => () => clearTimeout(typing.current), []);
  const shown = request.value;
  const table = info.value;
  const choices = tableChoices.value;
  const example = table?.columns
    .filter(({ isNumeric }) => isNumeric)
    .sort((a, b) => b.characters - a.characters)[0]?.title;

  function onInput({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void {
    filterText.value = currentTarget.value;
    clearTimeout(typing.current);
    // A comparison that still lacks its value is no mistake yet.
    if (!/[=<>~!]\s*$/.test(currentTarget.value)) typing.current = window.setTimeout(applyFilter, TYPING_MS);
  }

  function onKeyDown({ key }: KeyboardEvent): void {
    if (key === 'Escape') filterText.value = '';
    if (key !== 'Enter' && key !== 'Escape') return;
    clearTimeout(typing.current);
    applyFilter();
  }

  function exportCsv(): void {
    const wanted = wantedRequest();
    if (wanted) void host.exportTable(wanted);
  }

  return (
    <div class="table-toolbar">
      {choices.length > 1 || !shown ? (
        <select
          aria-label="Table"
          value={shown?.path}
          onChange={({ currentTarget }) => {
            void arrange({ path: currentTarget.value, filter: '' });
          }}
        >
          {choices.map(({ path, rows }) => (
            <option value={path}>{`${visible(shorten(path, MAX_PATH_LENGTH))} (${count(rows)})`}</option>
          ))}
        </select>
      ) : (
        <strong>{visible(shown.path)}</strong>
      )}
      <span class="quiet table-count" role="status">
        {table && countText(table)}
      </span>
      <input
        type="text"
        aria-label="Filter"
        title={FILTER_HELP}
        placeholder={`Filter: text${example ? `, or ${visible(example)} > 100` : ''}`}
        spellcheck={false}
        value={filterText.value}
        onInput={onInput}
        onKeyDown={onKeyDown}
      />
      <button class="secondary" disabled={!shown} onClick={exportCsv}>
        Export CSV
      </button>
    </div>
  );
}

function countText({ shown, total, rowType, note, isScanned }: TableInfo): string {
  const all = rowType ? `${count(total)} × ${rowType}` : plural(total, 'row');
  const rows = shown < total ? `${count(shown)} of ${all}` : all;
  return [rows, note, !isScanned && 'looking for more columns'].filter(Boolean).join(', ');
}
