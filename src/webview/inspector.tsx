import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { hex, plural } from '../bytes/format';
import { type ByteReading, READING_BYTES, readingsOf } from '../document/readings';
import { Icon, IconButton } from './controls';
import { isCopyKey, moveInList } from './hooks';
import { host } from './host';
import { notice, summary } from './state/file';
import { isBigEndian, toggleInspector } from './state/inspector';
import { cursor, layer } from './state/selection';
import { pickRange } from './state/views';
import { usePage } from './use-page';

const readingId = (index: number): string => `reading-${index}`;

/** What the bytes at the cursor would be as each of the usual types. */
export function Inspector(): JSX.Element {
  const [chosen, setChosen] = useState(0);
  const offset = cursor.value ?? 0;
  const left = Math.max(0, (summary.value?.layers[layer.value]?.length ?? 0) - offset);
  const length = Math.min(READING_BYTES, left);
  const page = usePage({ layer: layer.value, offset, length });
  const isFetched = page && page.offset <= offset && page.offset + page.data.length >= offset + length;
  const data = isFetched ? page.data.subarray(offset - page.offset).subarray(0, length) : new Uint8Array(0);
  const readings = readingsOf(data, !isBigEndian.value, left);

  function choose(index: number): void {
    setChosen(index);
    if (readings[index].value !== undefined)
      pickRange({ layer: layer.value, offset, length: readings[index].length }, offset);
  }

  function copy({ label, value, text }: ByteReading): void {
    if (value === undefined) return;
    void host.copy(text ?? value);
    notice.value = `Copied the ${label}.`;
  }

  function onKeyDown(event: KeyboardEvent): void {
    const key = { ArrowRight: 'ArrowDown', ArrowLeft: 'ArrowUp' }[event.key] ?? event.key;
    const next = event.key === 'Enter' ? chosen : moveInList(key, chosen, readings.length, 10);
    const isVertical = event.key === 'ArrowDown' || event.key === 'ArrowUp';
    const target = next !== undefined && isVertical ? inSameColumn(chosen, next) : next;
    if (isCopyKey(event)) copy(readings[chosen]);
    else if (target === undefined || event.altKey) return;
    else {
      choose(target);
      document.getElementById(readingId(target))?.scrollIntoView({ block: 'nearest' });
    }
    event.preventDefault();
  }

  return (
    <section class="inspector" aria-label="Data inspector">
      <div class="inspector-head">
        <h2>Inspector</h2>
        <span class="quiet">at {hex(offset)}</span>
        <select
          aria-label="Byte order"
          value={isBigEndian.value ? 'big' : 'little'}
          onChange={(event) => (isBigEndian.value = event.currentTarget.value === 'big')}
        >
          <option value="little">Little-endian</option>
          <option value="big">Big-endian</option>
        </select>
        <IconButton icon="close" label="Close the inspector" onClick={toggleInspector} />
      </div>
      <div
        class="readings"
        role="listbox"
        aria-label="Readings"
        aria-activedescendant={readingId(chosen)}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {readings.map((reading, i) => (
          <div
            id={readingId(i)}
            class="reading-row"
            role="option"
            aria-selected={i === chosen}
            title={`${reading.value ?? 'None here'}\n${reading.about}, in ${plural(reading.length, 'byte')}.`}
            onClick={() => choose(i)}
          >
            <span class="quiet">{reading.label}</span>
            <code class={reading.value === undefined ? 'quiet' : undefined}>{reading.value ?? '–'}</code>
            {reading.value !== undefined && (
              <span
                class="row-action"
                title="Copy (Ctrl+C)"
                onClick={(event) => (event.stopPropagation(), copy(reading))}
              >
                <Icon name="copy" />
              </span>
            )}
          </div>
        ))}
      </div>
    </section>
  );
}

/** Where there are two columns, the reading above or below is one further than the next. */
function inSameColumn(from: number, next: number): number {
  const further = 2 * next - from;
  const [left, nextLeft, furtherLeft] = [from, next, further].map(
    (i) => document.getElementById(readingId(i))?.offsetLeft,
  );
  return nextLeft !== left && furtherLeft === left ? further : next;
}
