const MIN_SLOTS = 8;
/** The table doubles once more than this share of its slots is in use. */
const MAX_LOAD = 0.75;
/** A little over 1 / MAX_LOAD, so that the expected items fit without doubling. */
const SLOTS_PER_EXPECTED_ITEM = 1.4;
/** 2^32 divided by the golden ratio, as in Knuth's multiplicative hash. */
const HASH_MULTIPLIER = 0x9e3779b1;

/**
 * A hash table with open addressing and linear probing, to find equal items among millions, where a `Map` would be too
 * large. It holds only hashes and item numbers; the caller says whether two items are equal.
 */
export class HashTable {
  size = 0;
  /** Each slot is two integers: the hash, and the item plus one, so that 0 marks an empty slot. */
  private slots: Int32Array;

  constructor(expected = 0) {
    const slotCount = 2 ** Math.ceil(Math.log2(Math.max(MIN_SLOTS, expected * SLOTS_PER_EXPECTED_ITEM)));
    this.slots = new Int32Array(2 * slotCount);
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
    this.size++;
    if (this.size > (this.slots.length / 2) * MAX_LOAD) this.grow();
    this.insert(hash, item + 1);
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] !== 0) this.insert(old[at], old[at + 1]);
    }
  }

  private insert(hash: number, entry: number): void {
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
  const mixed = Math.imul(hash ^ value, HASH_MULTIPLIER);
  return mixed ^ (mixed >>> 15);
}

export function hashText(text: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < text.length; i++) hash = mixHash(hash, text.charCodeAt(i));
  return hash;
}
