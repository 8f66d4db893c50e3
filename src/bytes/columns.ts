const CHUNK_BITS = 14;
const CHUNK_SIZE = 1 << CHUNK_BITS;
const CHUNK_MASK = CHUNK_SIZE - 1;
const WORD = 2 ** 32;

/** A growable list of 32-bit integers. It grows by chunks, so it never copies and never needs one large buffer. */
export class IntColumn {
  length = 0;
  private readonly chunks: Int32Array[] = [];
  private last: Int32Array = new Int32Array(0);

  push(value: number): void {
    const at = this.length & CHUNK_MASK;
    if (at === 0) this.chunks.push((this.last = new Int32Array(CHUNK_SIZE)));
    this.last[at] = value;
    this.length++;
  }

  get(index: number): number {
    return this.chunks[index >>> CHUNK_BITS][index & CHUNK_MASK];
  }

  set(index: number, value: number): void {
    this.chunks[index >>> CHUNK_BITS][index & CHUNK_MASK] = value;
  }

  truncate(length: number): void {
    this.chunks.length = Math.ceil(length / CHUNK_SIZE);
    this.last = this.chunks.at(-1) ?? new Int32Array(0);
    if (length % CHUNK_SIZE > 0) this.last.fill(0, length % CHUNK_SIZE);
    this.length = length;
  }

  /** Pads with zeros up to `length`. */
  growTo(length: number): void {
    while (this.chunks.length * CHUNK_SIZE < length) this.chunks.push((this.last = new Int32Array(CHUNK_SIZE)));
    if (length > this.length) this.length = length;
  }
}

/** Ascending offsets at four bytes each: the high word is kept only where it changes. */
export class OffsetColumn {
  private readonly low = new IntColumn();
  /** For each multiple of 2^32, the first index at or above it. */
  private readonly carries: number[] = [];
  private nextCarry = WORD;

  get length(): number {
    return this.low.length;
  }

  push(offset: number): void {
    for (; offset >= this.nextCarry; this.nextCarry += WORD) this.carries.push(this.low.length);
    this.low.push(offset | 0);
  }

  get(index: number): number {
    let offset = this.low.get(index) >>> 0;
    for (let i = 0; i < this.carries.length && index >= this.carries[i]; i++) offset += WORD;
    return offset;
  }

  truncate(length: number): void {
    this.low.truncate(length);
    for (; (this.carries.at(-1) ?? -1) >= length; this.nextCarry -= WORD) this.carries.pop();
  }

  /** The last index whose offset is at most `offset`, or -1. Quick when the answer is just after `near`. */
  floor(offset: number, near = -1): number {
    let step = 1;
    while (near + step < this.length && this.get(near + step) <= offset) {
      near += step;
      step *= 2;
    }
    if (step === 1) return near;
    const first = near + 1;
    return first + lastAtMost(Math.min(step - 1, this.length - first), (i) => this.get(first + i), offset);
  }
}

/** Binary search: the last of `count` ascending keys that is at most `target`, or -1. */
export function lastAtMost(count: number, key: (index: number) => number, target: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (key(middle) <= target) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
