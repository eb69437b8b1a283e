/** Items, of which the first in some order is always at hand. */
export class BinaryHeap<Item> {
  private readonly items: Item[] = [];

  constructor(private readonly isBefore: (left: Item, right: Item) => boolean) {}

  get size(): number {
    return this.items.length;
  }

  get first(): Item {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let hole = items.length;
    for (let parent = (hole - 1) >> 1; hole > 0 && this.isBefore(item, items[parent]); parent = (hole - 1) >> 1) {
      items[hole] = items[parent];
      hole = parent;
    }
    items[hole] = item;
  }

  pop(): Item {
    const { first } = this;
    const last = this.items.pop() as Item;
    if (this.size > 0) this.replaceFirst(last);
    return first;
  }

  replaceFirst(item: Item): void {
    const { items } = this;
    let hole = 0;
    for (let child = 1; child < items.length; child = 2 * hole + 1) {
      if (child + 1 < items.length && this.isBefore(items[child + 1], items[child])) child++;
      if (!this.isBefore(items[child], item)) break;
      items[hole] = items[child];
      hole = child;
    }
    items[hole] = item;
  }
}
