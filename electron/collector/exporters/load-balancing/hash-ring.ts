import { crc32 } from 'node:zlib';

// The Collector's numbers, so that it and Spanlight send a key to the same backend.
const POSITIONS = 131_071;
const POINTS_PER_BACKEND = 200;
const MAX_PROBES = 10;

/** Consistent hashing: when a backend comes or goes, only its own share of the keys moves. */
export class HashRing {
  private readonly points: [position: number, backend: string][];

  constructor(backends: string[]) {
    const wanted = backends.toSorted().flatMap((backend) =>
      Array.from({ length: POINTS_PER_BACKEND }, (_, index) => {
        const hash = crc32(Uint8Array.of(index, 0, 0, 0), crc32(backend));
        return { position: hash % POSITIONS, hash, backend };
      }),
    );
    const taken = new Map<number, string>();
    for (const { position, backend } of wanted.sort((a, b) => a.position - b.position || a.hash - b.hash)) {
      const tried = Array.from({ length: MAX_PROBES }, (_, step) => (position + step) % POSITIONS);
      const free = tried.find((each) => !taken.has(each));
      if (free !== undefined) taken.set(free, backend);
    }
    this.points = [...taken].sort(([a], [b]) => a - b);
  }

  /** The owner of the first point at or after the key's. Nothing, if there is no backend. */
  backendFor(key: string | Uint8Array): string | undefined {
    const position = crc32(key) % POSITIONS;
    let [low, high] = [0, this.points.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.points[middle]?.[0] ?? 0) < position) low = middle + 1;
      else high = middle;
    }
    return (this.points[low] ?? this.points[0])?.[1];
  }
}
