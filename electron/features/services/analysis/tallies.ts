/** Spans counted in groups, and the figures that any set of groups adds up to. */
import type { PeerAttributes } from './peers';

export interface Tally {
  /** `in`: spans that begin a service's work on something. `out`: its client and producer spans. */
  direction: 'in' | 'out';
  service: string;
  /** The service that called, or that answered, where its span was seen. */
  counterpart?: string;
  /** Consumer spans coming in, or producer spans going out. */
  isMessage: boolean;
  peer: PeerAttributes;
  /** The span name, where the tallies were asked for by operation and it is among the service's commonest. */
  operation?: string;
  errors: number;
  /** Spans with unusable times. They count, but not in rates and percentiles. */
  untimed: number;
  /** Durations in buckets 1% wide: the longest of each bucket, and how many fell in it. */
  durations: number[];
  counts: number[];
  slowestTraceId?: string;
  failedTraceId?: string;
}

export interface Figures {
  count: number;
  errors: number;
  perSecond: number;
  p50Ns: number;
  p95Ns: number;
  p99Ns: number;
}

/** Percentiles are by nearest rank. */
export function figuresOf(tallies: Tally[], seconds: number): Figures {
  const buckets = tallies
    .flatMap(({ durations, counts }) => durations.map((nanos, index) => ({ nanos, size: counts[index] ?? 0 })))
    .sort((a, b) => a.nanos - b.nanos);
  const timed = buckets.reduce((sum, { size }) => sum + size, 0);
  const percentile = (percent: number): number => {
    let remaining = Math.ceil((timed * percent) / 100);
    return buckets.find(({ size }) => (remaining -= size) <= 0)?.nanos ?? 0;
  };
  const errors = tallies.reduce((sum, tally) => sum + tally.errors, 0);
  return {
    count: tallies.reduce((sum, { untimed }) => sum + untimed, timed),
    errors,
    perSecond: timed / seconds,
    p50Ns: percentile(50),
    p95Ns: percentile(95),
    p99Ns: percentile(99),
  };
}

export const HOUR_NS = 3_600_000_000_000n;

/** The time that rates are taken over, at least a second. Silences of over an hour are left out. */
export function activeSeconds(stretches: { first: bigint; last: bigint }[]): number {
  let total = 0n;
  let end: bigint | undefined;
  for (const { first, last } of stretches.toSorted((a, b) => Number(a.first - b.first))) {
    if (end === undefined || first - end > HOUR_NS) end = first;
    if (last > end) [total, end] = [total + last - end, last];
  }
  return Math.max(1, Number(total) / 1e9);
}
