/** Keeps the `most` items with the largest sizes, largest first. Ties keep their order. */
export class Largest<T> {
  readonly items: T[] = [];
  private readonly sizes: number[] = [];

  constructor(private readonly most: number) {}

  wants(size: number): boolean {
    return this.sizes.length < this.most || size > this.sizes[this.most - 1];
  }

  offer(item: T, size: number): void {
    if (!this.wants(size)) return;
    let at = this.sizes.length;
    while (at > 0 && this.sizes[at - 1] < size) at--;
    this.items.splice(at, 0, item);
    this.sizes.splice(at, 0, size);
    this.items.length = this.sizes.length = Math.min(this.most, this.sizes.length);
  }
}
