import { count } from '../bytes/format';
import { covers } from '../bytes/span';
import { type BytesValue, type Container, type MapValue, NO_ID, type Value } from './value';

export function isContainer(value: Value): value is Container {
  return value.kind === 'list' || value.kind === 'map' || value.kind === 'object';
}

/** The container of a value's children: the value itself, or for bytes a list of them. */
export function containerIn(value: Value): Container | undefined {
  if (value.kind === 'bytes') return value.items?.();
  return isContainer(value) ? value : undefined;
}

export function isNull(value: Value): boolean {
  return value.kind === 'scalar' && value.form === 'null';
}

/**
 * How far a loop over children may step from `child`, which is at `index`: past a whole run of nulls, or else by one.
 */
export function runLengthAt(container: Container, index: number, child: Value): number {
  if (container.kind !== 'list' || !isNull(child)) return 1;
  return container.nullsFrom?.(index) || 1;
}

/** The number of its members, items or entries. */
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
  if (container.kind === 'object') {
    if (container.indexAt) return container.indexAt(offset);
    // The members of an object with a digest only describe where it is, so no byte belongs to them.
    if (container.digest) return -1;
    return searchChildren(container.names.length, (i) => container.at(i), offset);
  }
  const index = container.indexAt(offset);
  if (index < 0 || index >= container.count) return -1;
  if (container.kind === 'list') return index;
  const { key } = container.at(index);
  const isInKey = !container.parts && holdsByte(key, offset);
  return isInKey ? 2 * index : 2 * index + 1;
}

/** A linear search for the smallest child that covers the byte at `offset`. Returns its index, or -1. */
export function searchChildren(total: number, at: (index: number) => Value, offset: number): number {
  let found = -1;
  let minLength = Infinity;
  for (let i = 0; i < total; i++) {
    const child = at(i);
    // A part with no identity, such as a table's row, may be spread over the file.
    if (child.id === NO_ID && isContainer(child) && positionAt(child, offset) >= 0) return i;
    const span = child.reference ?? child;
    if (covers(span, offset) && span.length < minLength) {
      found = i;
      minLength = span.length;
    }
  }
  return found;
}

/** The bytes of a value, also of a `byte[]` that holds a stream and so shows as that stream's data. */
export function rawBytesOf(value: Value): BytesValue | undefined {
  const raw = value.kind === 'bytes' ? value : value.raw?.();
  return raw?.kind === 'bytes' ? raw : undefined;
}
