const MOST_SIZE = 40_000_000;
const ITEM_OVERHEAD = 2000;

interface Place {
  size: number;
  until: bigint;
  keys?: string[];
}

/** Items that wait for a partner, found by any of their keys. The oldest go when it is full. */
export class WaitingList<Item extends object> {
  private readonly items = new Map<Item, Place>();
  /** Most keys have one item, and a Set for each would cost more than all the rest. */
  private readonly byKey = new Map<string, Item | Set<Item>>();
  /** Keys are worked out at the next search, which for a command with no SDK never comes. */
  private readonly unkeyed = new Set<Item>();
  private size = 0;

  constructor(private readonly keysOf: (item: Item) => string[]) {}

  get isEmpty(): boolean {
    return this.items.size === 0;
  }

  /** `size` is in characters. Items must come in the order of their `until`. */
  add(item: Item, size: number, until: bigint): void {
    this.items.set(item, { size: size + ITEM_OVERHEAD, until });
    this.size += size + ITEM_OVERHEAD;
    this.unkeyed.add(item);
  }

  /** For each key, oldest first. */
  *find(keys: string[]): Iterable<Item> {
    if (this.unkeyed.size > 0) this.addKeys();
    for (const key of keys) {
      const found = this.byKey.get(key);
      if (found instanceof Set) yield* found;
      else if (found) yield found;
    }
  }

  delete(item: Item): void {
    const { keys = [], size = 0 } = this.items.get(item) ?? {};
    this.items.delete(item);
    this.unkeyed.delete(item);
    this.size -= size;
    for (const key of keys) {
      const found = this.byKey.get(key);
      if (found instanceof Set ? found.delete(item) && found.size === 0 : found === item) this.byKey.delete(key);
    }
  }

  /** Call it once for many additions: finding the oldest of a Map is slow after many removals. */
  prune(now: bigint): void {
    for (const [item, { until }] of this.items) {
      if (until >= now && this.size <= MOST_SIZE) return;
      this.delete(item);
    }
  }

  private addKeys(): void {
    for (const item of this.unkeyed) {
      const keys = this.keysOf(item);
      const place = this.items.get(item);
      if (place) place.keys = keys;
      for (const key of keys) {
        const found = this.byKey.get(key);
        if (found instanceof Set) found.add(item);
        else this.byKey.set(key, found ? new Set([found, item]) : item);
      }
    }
    this.unkeyed.clear();
  }
}
