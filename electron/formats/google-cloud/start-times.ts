/** Cloud Monitoring needs a start time on a cumulative point. A series without one starts at its first point. */
import QuickLRU from 'quick-lru';
import type { ExponentialBuckets, Point } from '../../otlp/model';

const MILLISECOND = 1_000_000n;

interface Series {
  startTime: bigint;
  /** What is taken from each point. After a reset, nothing is. */
  base?: Point;
  previous: Point;
}

function isBelow(point: Point, other: Point): boolean {
  if ('value' in point) return 'value' in other && (point.value ?? 0) < (other.value ?? 0);
  return 'count' in other && (point.count < other.count || (point.sum ?? 0) < (other.sum ?? 0));
}

const layoutOf = (point: Point): string =>
  'scale' in point ? String(point.scale) : 'explicitBounds' in point ? point.explicitBounds.join() : '';

function bucketsSince(buckets: ExponentialBuckets, base: ExponentialBuckets): ExponentialBuckets {
  const shift = buckets.offset - base.offset;
  const bucketCounts = buckets.bucketCounts.map((count, index) => count - (base.bucketCounts[index + shift] ?? 0n));
  return { ...buckets, bucketCounts };
}

function since(point: Point, base: Point): Point {
  if ('value' in point && 'value' in base) {
    const [now, then] = [point.value, base.value ?? 0];
    const value = typeof now === 'bigint' && typeof then === 'bigint' ? now - then : Number(now) - Number(then);
    return { ...point, value };
  }
  if ('value' in point || 'value' in base) return point;
  const totals = { count: point.count - base.count, sum: (point.sum ?? 0) - (base.sum ?? 0) };
  if ('scale' in point && 'scale' in base) {
    const positive = bucketsSince(point.positive, base.positive);
    const negative = bucketsSince(point.negative, base.negative);
    return { ...point, ...totals, zeroCount: point.zeroCount - base.zeroCount, positive, negative };
  }
  if ('bucketCounts' in point && 'bucketCounts' in base) {
    const bucketCounts = point.bucketCounts.map((count, index) => count - (base.bucketCounts[index] ?? 0n));
    return { ...point, ...totals, bucketCounts };
  }
  return { ...point, ...totals };
}

export class StartTimes {
  private readonly series = new QuickLRU<string, Series>({ maxSize: 100_000 });

  /** `first`: the point only marks where its series starts. `late`: it is from before that. */
  adjust(key: string, point: Point): Point | 'first' | 'late' {
    const series = this.series.get(key);
    const startsAtItsEnd = point.startTime >= point.time;
    if (!series && point.startTime !== 0n && !startsAtItsEnd) return point;
    if (!series || layoutOf(point) !== layoutOf(series.previous)) {
      this.series.set(key, { startTime: point.time, base: point, previous: point });
      return 'first';
    }
    if (startsAtItsEnd || (point.startTime === 0n && isBelow(point, series.previous))) {
      const startTime = point.time - MILLISECOND;
      this.series.set(key, { startTime, previous: point });
      return { ...point, startTime };
    }
    if (point.time <= series.startTime) return 'late';
    series.previous = point;
    return { ...(series.base ? since(point, series.base) : point), startTime: series.startTime };
  }
}
