import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { hex, plural } from '../bytes/format';
import { MAX_COPIED } from '../document/types';
import { type ByteReading, READING_BYTES, readingsOf } from '../dotnet/byte-readings';
import { Icon, IconButton } from './controls';
import { moveInList } from './hooks';
import { ask, host } from './host';
import { useCopy } from './shortcuts';
import { attempt, notice, summary } from './state/file';
import { isBigEndian, toggleInspector } from './state/inspector';
import { cursor, layer } from './state/selection';
import { pickRange } from './state/views';
import { usePage } from './use-page';

const PAGE_ROWS = 10;

const readingId = (index: number): string => `reading-${index}`;

/** What the bytes at the cursor would be as each of the usual types. */
export function Inspector(): JSX.Element {
  const [chosen, setChosen] = useState(0);
  const list = useRef<HTMLDivElement>(null);
  const offset = cursor.value ?? 0;
  const left = Math.max(0, (summary.value?.layers[layer.value]?.length ?? 0) - offset);
  const length = Math.min(READING_BYTES, left);
  const page = usePage({ layer: layer.value, offset, length });
  const isFetched = page && page.offset <= offset && page.offset + page.data.length >= offset + length;
  const data = isFetched ? page.data.subarray(offset - page.offset).subarray(0, length) : new Uint8Array(0);
  const readings = readingsOf(data, !isBigEndian.value, left);

  /** Long text is read again from more bytes than the list needs. */
  async function fullReading(index: number): Promise<ByteReading> {
    if (!readings[index].isCut) return readings[index];
    const more = await ask('bytes', { layer: layer.value, offset, length: Math.min(MAX_COPIED, left) });
    return readingsOf(more, !isBigEndian.value, left)[index];
  }

  async function choose(index: number): Promise<void> {
    setChosen(index);
    const { value, length: readingLength } = await fullReading(index);
    if (value !== undefined) pickRange({ layer: layer.value, offset, length: readingLength }, offset);
  }

  async function copy(index: number): Promise<void> {
    const { label, value, text, isCut } = await fullReading(index);
    if (value === undefined) throw new Error(`These bytes are no ${label}, so nothing was copied.`);
    await host.copy(text ?? value);
    const extent = isCut ? 'first ' : '';
    const amount = text === undefined ? '' : `${extent}${plural([...text].length, 'character')} of the `;
    notice.value = `Copied the ${amount}${label}.`;
  }

  useCopy(list, () => attempt(copy(chosen)));

  function onKeyDown(event: KeyboardEvent): void {
    const key = { ArrowRight: 'ArrowDown', ArrowLeft: 'ArrowUp' }[event.key] ?? event.key;
    const next = event.key === 'Enter' ? chosen : moveInList(key, chosen, readings.length, PAGE_ROWS);
    const isVertical = event.key === 'ArrowDown' || event.key === 'ArrowUp';
    const target = next !== undefined && isVertical ? inSameColumn(chosen, next) : next;
    if (target === undefined || event.altKey) return;
    attempt(choose(target));
    document.getElementById(readingId(target))?.scrollIntoView({ block: 'nearest' });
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
          onChange={(event) => {
            isBigEndian.value = event.currentTarget.value === 'big';
          }}
        >
          <option value="little">Little-endian</option>
          <option value="big">Big-endian</option>
        </select>
        <IconButton icon="close" label="Close the inspector" onClick={toggleInspector} />
      </div>
      <div
        ref={list}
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
            onClick={() => attempt(choose(i))}
          >
            <span class="quiet">{reading.label}</span>
            <code class={reading.value === undefined ? 'quiet' : undefined}>{reading.value ?? '–'}</code>
            {reading.value !== undefined && (
              <span
                class="row-action"
                title="Copy (Ctrl+C)"
                onClick={(event) => {
                  event.stopPropagation();
                  attempt(copy(i));
                }}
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

/** When the list is laid out in two columns, the reading above or below is two positions away, not one. */
function inSameColumn(from: number, next: number): number {
  const further = 2 * next - from;
  const [left, nextLeft, furtherLeft] = [from, next, further].map(
    (i) => document.getElementById(readingId(i))?.offsetLeft,
  );
  return nextLeft !== left && furtherLeft === left ? further : next;
}
