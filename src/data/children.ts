import { count } from '../bytes/format';
import { covers } from '../bytes/span';
import { type BytesValue, type Container, type MapValue, NO_ID, type Value } from './value';

export function isContainer(value: Value): value is Container {
  return value.kind === 'list' || value.kind === 'map' || value.kind === 'object';
}

/** What holds the value's children: itself, or for bytes a list of them. */
export function containerIn(value: Value): Container | undefined {
  return value.kind === 'bytes' ? value.items?.() : isContainer(value) ? value : undefined;
}

export function isNull(value: Value): boolean {
  return value.kind === 'scalar' && value.form === 'null';
}

/** Its members, items or entries. */
export function countOf(container: Container): number {
  return container.kind === 'object' ? container.names.length : container.count;
}

/** In a map, position 2i is the key of entry i and 2i + 1 its value. */
export function childAt(container: Container, position: number): Value {
  if (container.kind !== 'map') return container.at(position);
  const entry = container.at(Math.floor(position / 2));
  return position % 2 === 0 ? entry.key : entry.value;
}

/** The values that are written as one document each. */
export function documentsOf(root: Value): MapValue | undefined {
  return root.kind === 'map' && root.parts === 'numbered' ? root : undefined;
}

export function lackingNote(items: number): string {
  return `the stream stops before ${count(items)} more ${items === 1 ? 'item' : 'items'}`;
}

/** Whether the byte is the value's own, or part of the reference to it. */
function holdsByte(value: Value, offset: number): boolean {
  return covers(value, offset) || (value.reference !== undefined && covers(value.reference, offset));
}

/** The position of the child that the byte at `offset` belongs to, or -1. */
export function positionAt(container: Container, offset: number): number {
  if (container.kind === 'object' && container.indexAt) return container.indexAt(offset);
  // The members of a row with a digest say where it is, and are not written anywhere.
  if (container.kind === 'object')
    return container.digest ? -1 : searchChildren(container.names.length, (i) => container.at(i), offset);
  const index = container.indexAt(offset);
  if (index < 0 || index >= container.count) return -1;
  if (container.kind === 'list') return index;
  const { key } = container.at(index);
  return 2 * index + (!container.parts && holdsByte(key, offset) ? 0 : 1);
}

export function searchChildren(total: number, at: (index: number) => Value, offset: number): number {
  let [found, shortest] = [-1, Infinity];
  for (let i = 0; i < total; i++) {
    const child = at(i);
    // A part with no identity, such as a table's row, may be spread over the file.
    if (child.id === NO_ID && isContainer(child) && positionAt(child, offset) >= 0) return i;
    const bytes = child.reference ?? child;
    if (covers(bytes, offset) && bytes.length < shortest) [found, shortest] = [i, bytes.length];
  }
  return found;
}

/** A `byte[]` that holds a stream shows as that stream's data. */
export function rawBytesOf(value: Value): BytesValue | undefined {
  const raw = value.kind === 'bytes' ? value : value.raw?.();
  return raw?.kind === 'bytes' ? raw : undefined;
}
