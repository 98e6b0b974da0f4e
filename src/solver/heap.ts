/** A binary heap of indices, least key first. */
export class IndexHeap {
  size = 0;
  private readonly items: Int32Array;

  constructor(private readonly keys: Float64Array) {
    this.items = new Int32Array(keys.length);
  }

  get top(): number {
    return this.items[0]!;
  }

  push(index: number): void {
    const { items, keys } = this;
    const key = keys[index]!;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (keys[items[parent]!]! <= key) break;
      items[at] = items[parent]!;
      at = parent;
    }
    items[at] = index;
  }

  pop(): number {
    const { items, keys } = this;
    const top = items[0]!;
    const size = --this.size;
    const moved = items[size]!;
    const key = keys[moved]!;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[items[child + 1]!]! < keys[items[child]!]!) child++;
      if (keys[items[child]!]! >= key) break;
      items[at] = items[child]!;
      at = child;
    }
    items[at] = moved;
    return top;
  }
}
