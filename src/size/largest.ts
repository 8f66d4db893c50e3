/** Top-k selection by insertion: keeps the `maxItems` largest items, largest first. Ties keep their order. */
export class Largest<T> {
  readonly items: T[] = [];
  private readonly sizes: number[] = [];

  constructor(private readonly maxItems: number) {}

  wants(size: number): boolean {
    return this.sizes.length < this.maxItems || size > this.sizes[this.maxItems - 1];
  }

  offer(item: T, size: number): void {
    if (!this.wants(size)) return;
    let at = this.sizes.length;
    while (at > 0 && this.sizes[at - 1] < size) at--;
    this.items.splice(at, 0, item);
    this.sizes.splice(at, 0, size);
    if (this.sizes.length > this.maxItems) {
      this.items.pop();
      this.sizes.pop();
    }
  }
}
