import type { JSX } from 'preact';
import { count, plural, visible } from '../../bytes/format';
import type { Placed } from '../../dotnet/heap/object-layout';
import type { HeapRow } from '../../size/report';

const ROW_BYTES = 8;
const MAX_ROWS = 32;

/** The type's bytes on the heap, eight to a row. */
export function LayoutDiagram({ type, onOpen }: { type: HeapRow; onOpen?: () => void }): JSX.Element {
  const fields = type.layout?.fields ?? [];
  const size = fields.reduce((sum, field) => sum + field.size, 0);
  const rows = Math.min(MAX_ROWS, Math.ceil(size / ROW_BYTES));
  const total = (...kinds: Placed['kind'][]): number =>
    fields.reduce((sum, field) => sum + (kinds.includes(field.kind) ? field.size : 0), 0);
  return (
    <figure class="layout">
      <figcaption>
        <strong>{visible(type.shortName)}</strong>
        <span class="quiet">
          {type.layout
            ? `${type.layout.caption}: ${total('header')} of header, ${count(total('value', 'reference'))} of fields, ${total('padding')} of padding`
            : 'A header, a length, and then the content: the size differs for each.'}
        </span>
      </figcaption>
      {Array.from({ length: rows }, (_, row) => {
        const from = row * ROW_BYTES;
        const to = from + ROW_BYTES;
        return (
          <div class="layout-row">
            <span class="layout-offset quiet">{from}</span>
            {fields
              .filter(({ offset, size }) => offset < to && offset + size > from)
              .map(({ name, offset, size, kind }) => (
                <span
                  class={`slot holds-${kind}`}
                  style={{ gridColumn: `span ${Math.min(to, offset + size) - Math.max(from, offset)}` }}
                  title={`${visible(name)}: ${plural(size, 'byte')} at ${offset}`}
                >
                  {offset >= from ? visible(name) : '…'}
                </span>
              ))}
          </div>
        );
      })}
      {size > rows * ROW_BYTES && <p class="quiet">and {count(size - rows * ROW_BYTES)} more bytes</p>}
      {onOpen && (
        <button class="link" onClick={onOpen}>
          List its instances
        </button>
      )}
    </figure>
  );
}
