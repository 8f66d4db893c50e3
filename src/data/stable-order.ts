import { preview } from './previews';
import { type Container, type ListValue, type MapValue, NO_ID } from './value';

const SORTED_DEPTH = 4;
/** A collection this short is quicker to sort again than to remember. */
const SHORT = 16;

/** Puts hashed collections in an order that depends only on what they hold. */
export class StableOrder {
  private readonly orders = new Map<number, Int32Array | undefined>();

  of(container: Container): Container {
    if (container.kind === 'object' || !container.isUnordered || container.count < 2) return container;
    const order = this.orders.has(container.id) ? this.orders.get(container.id) : orderOf(container);
    if (container.count > SHORT && container.id !== NO_ID) this.orders.set(container.id, order);
    if (!order) return container;
    if (container.kind === 'map') return { ...container, at: (i: number) => container.at(order[i]) };
    return { ...container, at: (i) => container.at(order[i]), nullsFrom: undefined };
  }
}

/** Absent where the stored order is that one. */
function orderOf(container: ListValue | MapValue): Int32Array | undefined {
  let sorted = 0;
  for (let last = '', key; sorted < container.count && (key = sortKey(container, sorted)) >= last; sorted++) last = key;
  if (sorted === container.count) return undefined;
  const keys = Array.from({ length: container.count }, (_, i) => sortKey(container, i));
  return Int32Array.from(keys.keys()).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : a - b));
}

function sortKey(container: ListValue | MapValue, i: number): string {
  const item = container.at(i);
  const line = preview('key' in item ? item.key : item, SORTED_DEPTH);
  if (/^\d+$/.test(line)) return line.padStart(20, '0');
  return 'key' in item && line.endsWith('}') ? line + preview(item.value, SORTED_DEPTH) : line;
}
