/** Two-sided tests, each giving a p-value. */

/** Abramowitz and Stegun's formula 7.1.26 for erfc, from the highest power down. */
const ERFC_TERMS = [1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592];

function normalTails(z: number): number {
  const x = z / Math.SQRT2;
  const t = 1 / (1 + 0.3275911 * x);
  return Math.min(1, ERFC_TERMS.reduce((sum, term) => (sum + term) * t, 0) * Math.exp(-x * x));
}

/** The Mann-Whitney U test, by the normal approximation with corrections for ties and continuity. */
export function mannWhitney(first: readonly number[], second: readonly number[]): number {
  const pooled = Float64Array.from([...first, ...second]).sort();
  const total = pooled.length;
  const ranks = new Map<number, number>();
  let ties = 0;
  for (let start = 0, end = 0; start < total; start = end) {
    do end++;
    while (end < total && pooled[end] === pooled[start]);
    ranks.set(pooled[start] ?? 0, (start + end + 1) / 2);
    ties += (end - start) ** 3 - (end - start);
  }
  const rankSum = first.reduce((sum, value) => sum + (ranks.get(value) ?? 0), 0);
  const distance = Math.abs(rankSum - (first.length * (total + 1)) / 2);
  const variance = ((first.length * second.length) / 12) * (total + 1 - ties / (total * (total - 1)));
  return variance > 0 ? normalTails(Math.max(0, distance - 0.5) / Math.sqrt(variance)) : 1;
}

export interface Share {
  hits: number;
  of: number;
}

/** Fisher's exact test: the chance of a split of the hits that is no likelier than the one seen. */
export function fisherExact(first: Share, second: Share): number {
  const hits = first.hits + second.hits;
  const least = Math.max(0, hits - second.of);
  // The logarithms of the hypergeometric weights, each from the one before.
  const logs = new Float64Array(Math.min(hits, first.of) - least + 1);
  for (let index = 1; index < logs.length; index++) {
    const k = least + index;
    logs[index] =
      (logs[index - 1] ?? 0) + Math.log(((first.of - k + 1) * (hits - k + 1)) / (k * (second.of - hits + k)));
  }
  const peak = logs.reduce((a, b) => Math.max(a, b));
  const weightUpTo = (limit: number): number =>
    logs.reduce((sum, log) => (log <= limit ? sum + Math.exp(log - peak) : sum), 0);
  return weightUpTo((logs[first.hits - least] ?? 0) + 1e-7) / weightUpTo(peak);
}

/** Holm's method: the tests that stand, such that the chance of even one false one is at most `level`. */
export function holm<Test extends { p: number }>(tests: readonly Test[], level: number): Test[] {
  const sorted = tests.toSorted((a, b) => a.p - b.p);
  const firstFailure = sorted.findIndex(({ p }, rank) => p > level / (sorted.length - rank));
  return firstFailure === -1 ? sorted : sorted.slice(0, firstFailure);
}
