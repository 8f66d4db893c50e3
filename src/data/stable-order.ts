import { preview } from './previews';
import { compareText } from './text';
import { type Container, type ListValue, type MapValue, NO_ID } from './value';

/** Items are sorted by their previews, opened this many levels deep. */
const SORT_KEY_DEPTH = 4;
/** A collection this short is quicker to sort again than to remember. */
const MAX_UNCACHED_COUNT = 16;
/** Whole numbers are padded to the digits of the largest 64-bit one, so that they sort by size. */
const PADDED_DIGITS = 20;

/** Puts hashed collections in an order that depends only on what they hold. */
export class StableOrder {
  private readonly orders = new Map<number, Int32Array | undefined>();

  of(container: Container): Container {
    if (container.kind === 'object' || !container.isUnordered || container.count < 2) return container;
    const order = this.orders.has(container.id) ? this.orders.get(container.id) : orderOf(container);
    if (container.count > MAX_UNCACHED_COUNT && container.id !== NO_ID) this.orders.set(container.id, order);
    if (!order) return container;
    if (container.kind === 'map') return { ...container, at: (i: number) => container.at(order[i]) };
    return { ...container, at: (i) => container.at(order[i]), nullsFrom: undefined };
  }
}

/** The stored indices in sorted order. Absent where the items are stored in that order already. */
function orderOf(container: ListValue | MapValue): Int32Array | undefined {
  if (isSorted(container)) return undefined;
  const keys = Array.from({ length: container.count }, (_, i) => sortKey(container, i));
  return Int32Array.from(keys.keys()).sort((a, b) => compareText(keys[a], keys[b]) || a - b);
}

function isSorted(container: ListValue | MapValue): boolean {
  let previous = '';
  for (let i = 0; i < container.count; i++) {
    const key = sortKey(container, i);
    if (key < previous) return false;
    previous = key;
  }
  return true;
}

function sortKey(container: ListValue | MapValue, i: number): string {
  const item = container.at(i);
  const line = preview('key' in item ? item.key : item, SORT_KEY_DEPTH);
  if (/^\d+$/.test(line)) return line.padStart(PADDED_DIGITS, '0');
  // Keys that are objects may look alike, so the entry's value breaks the tie.
  return 'key' in item && line.endsWith('}') ? line + preview(item.value, SORT_KEY_DEPTH) : line;
}
