/** A map that remembers at least the `capacity` most recently used keys, and at most twice as many. */
export class RecentMap<V> {
  // Dropping a whole generation is far cheaper than finding a Map's oldest key again and again.
  private current = new Map<string, V>();
  private previous = new Map<string, V>();

  constructor(private readonly capacity: number) {}

  get(key: string): V | undefined {
    const value = this.current.get(key) ?? this.previous.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: V): void {
    this.current.set(key, value);
    if (this.current.size < this.capacity) return;
    this.previous = this.current;
    this.current = new Map();
  }
}
