import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { quote } from '../bytes/format';
import type { FindMode } from '../document/types';
import { IconButton } from './controls';
import { focusView } from './focus';
import { closePanel, entries, findMode, findText, lastSearch, panel, startSearch, step } from './state/results';

const MODES: Record<FindMode, [label: string, placeholder: string]> = {
  values: ['Data', 'Find a name or a value'],
  records: ['Records', 'Find in the records'],
  text: ['Text in bytes', 'Find text'],
  hex: ['Hex', 'FF FB ?? 0?'],
};

const MAX_TITLE_LENGTH = 40;

/** Goes up when Ctrl+F is pressed. */
export const findRequests = signal(0);

export function FindBox(): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const mode = findMode.value;
  const isFinding = panel.value?.kind === 'find';

  useEffect(() => {
    if (findRequests.value === 0) return;
    input.current?.focus();
    input.current?.select();
  }, [findRequests.value]);

  function find(by: 1 | -1, searchMode = mode): void {
    const text = findText.value;
    const last = lastSearch.value;
    if (last && 'find' in last && last.find === text && last.mode === searchMode) step(by);
    else if (text) void startSearch(`Find ${quote(text, MAX_TITLE_LENGTH)}`, { find: text, mode: searchMode });
  }

  function onKeyDown({ key, shiftKey }: KeyboardEvent): void {
    if (key === 'Enter') find(shiftKey ? -1 : 1);
    if (key !== 'Escape') return;
    if (isFinding) closePanel();
    focusView();
  }

  function onMode({ currentTarget }: JSX.TargetedEvent<HTMLSelectElement>): void {
    const next = currentTarget.value as FindMode;
    findMode.value = next;
    if (isFinding) find(1, next);
  }

  const hasHits = isFinding && entries.value.length > 0;
  return (
    <div class="find" role="search">
      <input
        ref={input}
        type="text"
        aria-label="Find"
        title="Press Enter to find"
        placeholder={MODES[mode][1]}
        spellcheck={false}
        value={findText.value}
        onInput={(event) => {
          findText.value = event.currentTarget.value;
        }}
        onKeyDown={onKeyDown}
      />
      <select aria-label="Find in" value={mode} onChange={onMode}>
        {Object.entries(MODES).map(([value, [label]]) => (
          <option value={value}>{label}</option>
        ))}
      </select>
      <IconButton icon="arrow-up" label="Previous match (Shift+Enter)" disabled={!hasHits} onClick={() => step(-1)} />
      <IconButton icon="arrow-down" label="Next match (Enter)" disabled={!hasHits} onClick={() => step(1)} />
    </div>
  );
}
