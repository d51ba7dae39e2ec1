/** The latest items, up to a fixed number. */
export class Ring<Item> {
  private readonly items: Item[] = [];
  private readonly capacity: number;
  private next = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  push(item: Item): void {
    this.items[this.next] = item;
    if (++this.next === this.capacity) this.next = 0;
  }

  /** Oldest first. */
  toArray(): Item[] {
    return [...this.items.slice(this.next), ...this.items.slice(0, this.next)];
  }
}
