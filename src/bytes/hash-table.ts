/**
 * Finds equal items among millions, where a `Map` would be too large. It holds only hashes and item numbers;
 * the caller says whether two items are equal.
 */
export class HashTable {
  size = 0;
  /** Pairs of hash and item + 1. */
  private slots: Int32Array;

  constructor(expected = 0) {
    this.slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(Math.max(8, expected * 1.4))));
  }

  /** The stored item with this hash for which `equals` holds, or -1. */
  find(hash: number, equals: (item: number) => boolean): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let at = (hash << 1) & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && equals(slots[at + 1] - 1)) return slots[at + 1] - 1;
    }
    return -1;
  }

  add(hash: number, item: number): void {
    if (++this.size > this.slots.length * 0.375) {
      const old = this.slots;
      this.slots = new Int32Array(old.length * 2);
      for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.place(old[at], old[at + 1]);
    }
    this.place(hash, item + 1);
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let at = (hash << 1) & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = hash;
    slots[at + 1] = entry;
  }
}

/** Differs from run to run, so that a file cannot be built to make its keys collide. Results never depend on it. */
export const HASH_SEED = (Math.random() * 2 ** 32) | 0;

export function mixHash(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function hashText(text: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < text.length; i++) hash = mixHash(hash, text.charCodeAt(i));
  return hash;
}
