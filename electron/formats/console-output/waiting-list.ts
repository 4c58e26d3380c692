const MOST_SIZE = 40_000_000;
const ITEM_OVERHEAD = 800;

/** Items that wait for a partner, found by any of their keys. The oldest go when it is full. */
export class WaitingList<Item> {
  private readonly items = new Map<Item, { keys: string[]; size: number; until: bigint }>();
  private readonly byKey = new Map<string, Set<Item>>();
  private size = 0;

  /** `size` is in characters. Items must come in the order of their `until`. */
  add(item: Item, keys: string[], size: number, until: bigint): void {
    this.items.set(item, { keys, size: size + ITEM_OVERHEAD, until });
    this.size += size + ITEM_OVERHEAD;
    for (const key of keys) this.byKey.set(key, (this.byKey.get(key) ?? new Set<Item>()).add(item));
  }

  /** For each key, oldest first. */
  *find(keys: string[]): Iterable<Item> {
    for (const key of keys) yield* this.byKey.get(key) ?? [];
  }

  delete(item: Item): void {
    const { keys = [], size = 0 } = this.items.get(item) ?? {};
    this.items.delete(item);
    this.size -= size;
    for (const key of keys) {
      const others = this.byKey.get(key);
      if (others?.delete(item) && others.size === 0) this.byKey.delete(key);
    }
  }

  /** Call it once for many additions: finding the oldest of a Map is slow after many removals. */
  prune(now: bigint): void {
    for (const [item, { until }] of this.items) {
      if (until >= now && this.size <= MOST_SIZE) return;
      this.delete(item);
    }
  }
}
