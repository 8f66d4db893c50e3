/** Lengths from this on are counted in a map. Shorter ones, which are most, go in an array, which is faster. */
const MIN_LONG_LENGTH = 1024;

/** How many there are of each length, from which their total size follows exactly on any runtime. */
export class LengthTally {
  count = 0;
  total = 0;
  private readonly short: number[] = [];
  private long?: Map<number, number>;

  static of(length: number, times = 1): LengthTally {
    return new LengthTally().add(length, times);
  }

  /** Negative `times` take away. */
  add(length: number, times = 1): this {
    this.count += times;
    this.total += length * times;
    if (length >= MIN_LONG_LENGTH) {
      this.long ??= new Map();
      this.long.set(length, (this.long.get(length) ?? 0) + times);
    } else {
      while (this.short.length <= length) this.short.push(0);
      this.short[length] += times;
    }
    return this;
  }

  addAll(other: LengthTally, sign = 1): this {
    other.each((length, times) => this.add(length, sign * times));
    return this;
  }

  each(use: (length: number, times: number) => void): void {
    const visit = (times: number, length: number): void => {
      if (times !== 0) use(length, times);
    };
    this.short.forEach(visit);
    this.long?.forEach(visit);
  }

  map(change: (length: number) => number): LengthTally {
    const changed = new LengthTally();
    this.each((length, times) => changed.add(change(length), times));
    return changed;
  }

  sum(sizeOf: (length: number) => number): number {
    let sum = 0;
    this.each((length, times) => {
      sum += times * sizeOf(length);
    });
    return sum;
  }
}
