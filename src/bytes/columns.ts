const CHUNK_BITS = 14;
const CHUNK_SIZE = 1 << CHUNK_BITS;
const CHUNK_MASK = CHUNK_SIZE - 1;
const WORD_RANGE = 2 ** 32;
/** This many offsets are tried one by one before a search starts. */
const LINEAR_PROBES = 4;

/** A growable list of 32-bit integers. It grows by chunks, so it never copies and never needs one large buffer. */
export class IntColumn {
  length = 0;
  private readonly chunks: Int32Array[] = [];

  push(value: number): void {
    if (this.length === this.chunks.length * CHUNK_SIZE) this.chunks.push(new Int32Array(CHUNK_SIZE));
    this.set(this.length++, value);
  }

  pop(): number {
    const value = this.get(--this.length);
    this.set(this.length, 0);
    return value;
  }

  get(index: number): number {
    return this.chunks[index >>> CHUNK_BITS][index & CHUNK_MASK];
  }

  set(index: number, value: number): void {
    this.chunks[index >>> CHUNK_BITS][index & CHUNK_MASK] = value;
  }

  truncate(length: number): void {
    this.chunks.length = Math.ceil(length / CHUNK_SIZE);
    if (length % CHUNK_SIZE > 0) this.chunks.at(-1)?.fill(0, length % CHUNK_SIZE);
    this.length = length;
  }

  /** Pads with zeros up to `length`. */
  growTo(length: number): void {
    while (this.chunks.length * CHUNK_SIZE < length) this.chunks.push(new Int32Array(CHUNK_SIZE));
    if (length > this.length) this.length = length;
  }
}

/**
 * A growable list of integers that are mostly small: a chunk takes two bytes for each, until one of them needs four.
 */
export class NarrowColumn {
  length = 0;
  private readonly chunks: (Uint16Array | Int32Array)[] = [];

  push(value: number): void {
    if ((this.length & CHUNK_MASK) === 0) this.chunks.push(new Uint16Array(CHUNK_SIZE));
    this.set(this.length++, value);
  }

  get(index: number): number {
    return this.chunks[index >>> CHUNK_BITS][index & CHUNK_MASK];
  }

  set(index: number, value: number): void {
    const { chunks } = this;
    const chunk = index >>> CHUNK_BITS;
    if (value >>> 16 !== 0 && chunks[chunk] instanceof Uint16Array) chunks[chunk] = Int32Array.from(chunks[chunk]);
    chunks[chunk][index & CHUNK_MASK] = value;
  }

  truncate(length: number): void {
    this.chunks.length = Math.ceil(length / CHUNK_SIZE);
    this.length = length;
  }
}

/** Ascending offsets at four bytes each: the high word is kept only where it changes. */
export class OffsetColumn {
  private readonly low = new IntColumn();
  /** For each multiple of 2^32, the first index at or above it. */
  private readonly carries: number[] = [];
  private nextCarry = WORD_RANGE;

  get length(): number {
    return this.low.length;
  }

  push(offset: number): void {
    while (offset >= this.nextCarry) {
      this.carries.push(this.low.length);
      this.nextCarry += WORD_RANGE;
    }
    this.low.push(offset | 0);
  }

  get(index: number): number {
    let offset = this.low.get(index) >>> 0;
    for (let i = 0; i < this.carries.length && index >= this.carries[i]; i++) offset += WORD_RANGE;
    return offset;
  }

  truncate(length: number): void {
    this.low.truncate(length);
    while ((this.carries.at(-1) ?? -1) >= length) {
      this.carries.pop();
      this.nextCarry -= WORD_RANGE;
    }
  }

  /** The last index whose offset is at most `offset`, or -1. Quick when the answer is just after `near`. */
  floor(offset: number, near = -1): number {
    const lastProbed = near + LINEAR_PROBES;
    for (let index = near; index < lastProbed; index++) {
      if (index + 1 >= this.length || this.get(index + 1) > offset) return index;
    }
    return this.floorBeyond(offset, lastProbed);
  }

  /** Exponential search: doubles its step until it has passed `offset`, then searches the last step by halves. */
  private floorBeyond(offset: number, near: number): number {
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
