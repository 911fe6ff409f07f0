/** A binary heap, which gives the item of the lowest rank first. */
export class RankQueue<Item extends { readonly rank: number }> {
  readonly #items: Item[] = [];

  add(item: Item): void {
    const items = this.#items;
    let at = items.length;
    for (let parent = items[(at - 1) >> 1]; parent && parent.rank > item.rank; parent = items[(at - 1) >> 1]) {
      items[at] = parent;
      at = (at - 1) >> 1;
    }
    items[at] = item;
  }

  take(): Item | undefined {
    const items = this.#items;
    const [first, last] = [items[0], items.pop()];
    if (!last || items.length === 0) return first;
    const rankAt = (position: number) => items[position]?.rank ?? Infinity;
    for (let at = 0; ;) {
      const next = 2 * at + (rankAt(2 * at + 2) < rankAt(2 * at + 1) ? 2 : 1);
      const child = items[next];
      items[at] = child && child.rank < last.rank ? child : last;
      if (items[at] === last && rankAt(next) >= last.rank) return first;
      at = next;
    }
  }
}
