import { roundUp } from '../dotnet/heap/layout';

/** Lengths, summed so that the total size of objects of those lengths follows exactly for any runtime. */
export class LengthTally {
  count = 0;
  total = 0;
  private readonly byRemainder = [0, 0, 0, 0, 0, 0, 0, 0];

  add(length: number): void {
    this.count++;
    this.total += length;
    this.byRemainder[length & 7]++;
  }

  /** The sum of `overhead + scale × length`, each rounded up to `multiple`, which divides 8. */
  objectBytes(overhead: number, scale: number, multiple: number): number {
    const padding = (remainder: number): number =>
      roundUp(overhead + scale * remainder, multiple) - overhead - scale * remainder;
    return this.byRemainder.reduce(
      (sum, count, remainder) => sum + count * padding(remainder),
      overhead * this.count + scale * this.total,
    );
  }
}
