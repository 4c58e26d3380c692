import { createHash } from 'node:crypto';

/** Repeatable chance: each draw is the hash of the seed and a counter. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: string) {}

  hex(bytes: number): string {
    return createHash('sha256')
      .update(`${this.seed}:${this.draws++}`)
      .digest('hex')
      .slice(0, bytes * 2);
  }

  /** Above 0 and below 1. */
  fraction(): number {
    return (parseInt(this.hex(4), 16) + 0.5) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** Both ends are included. */
  integer(min: number, max: number): number {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  pick<T>(choices: readonly [T, ...T[]]): T {
    return choices[this.integer(0, choices.length - 1)] ?? choices[0];
  }

  /** Log-normal, as latencies tend to be: most near the median, a few far above it. */
  around(median: number, spread = 0.3): number {
    const normal = Math.sqrt(-2 * Math.log(this.fraction())) * Math.cos(2 * Math.PI * this.fraction());
    return median * Math.exp(spread * normal);
  }
}
