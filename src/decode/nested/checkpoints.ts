import { lastAtMost } from '../../bytes/columns';

/** Where some of a long container's children start, so that any child is found by a short walk from the one before it. */
export class Checkpoints {
  /** The children's positions, ascending. */
  readonly items: number[] = [];
  readonly offsets: number[] = [];
  /** Where one child can stand for several elements, as a run of nulls does: the first element that each fills. */
  readonly slots: number[] = [];

  add(item: number, offset: number, slot?: number): void {
    if (this.items.at(-1) === item) return;
    this.items.push(item);
    this.offsets.push(offset);
    if (slot !== undefined) this.slots.push(slot);
  }

  /** The number of the last checkpoint at or before `target`, or -1. */
  lastUpTo(column: 'items' | 'offsets' | 'slots', target: number): number {
    const keys = this[column];
    return lastAtMost(keys.length, (i) => keys[i], target);
  }
}
