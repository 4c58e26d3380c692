import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FLAG_NO_RECORDED_VALUE, type Point } from '../../../electron/otlp/model';
import { exponentialPoint as exponential, histogramPoint as histogram } from '../../support/metric-points';
import { draw, drawGroups, rounded } from './draw';

const BOUNDS = [10, 20, 40];
const percentiles = (...points: Point[]) =>
  draw(
    'percentiles',
    points.map((point) => [point]),
  ).flat();

function heatmap(series: Point[], isDelta = true) {
  const { bounds, cells } = drawGroups('heatmap', [[series]], { isDelta }).heatmap!;
  return cells.map(({ step, lower, upper, count }) => [step, bounds[lower], bounds[upper], count]);
}

describe('explicit histograms', () => {
  it('interpolates within the bucket that holds the rank', () => {
    // Rank 50 is 30 of 60 into (10, 20]; ranks 90 and 99 are 10 and 19 of 20 into (20, 40].
    expect(percentiles(histogram(0, 10, BOUNDS, [20, 60, 20, 0]))).toEqual([15, 30, 39]);
  });

  it('merges the observations of series, not their percentiles', () => {
    expect(percentiles(histogram(0, 10, BOUNDS, [90, 0, 0, 0]), histogram(0, 10, BOUNDS, [0, 0, 10, 0]))).toEqual([
      rounded(50 / 9),
      10,
      38,
    ]);
  });

  it('narrows a bucket to the reported extremes', () => {
    expect(percentiles(histogram(0, 10, [0, 5], [0, 100, 0], { min: 1, max: 2 }))).toEqual([1.5, 1.9, 1.99]);
  });

  it('keeps a percentile below the sum of its interval, whatever the maximum once was', () => {
    const series = [
      histogram(0, 10, [0, 5], [0, 1, 1], { min: 0, max: 100, sum: 100 }),
      histogram(0, 20, [0, 5], [0, 11, 1], { min: 0, max: 100, sum: 100.5 }),
    ];
    expect(draw('p50', [series])[0]?.[1]).toBe(0.25);
  });

  it('has a percentile above the last bound only when the maximum is known', () => {
    expect(percentiles(histogram(0, 10, BOUNDS, [0, 80, 0, 20]))).toEqual([16.25, null, null]);
    expect(percentiles(histogram(0, 10, BOUNDS, [0, 80, 0, 20], { max: 140 }))).toEqual([16.25, 90, 135]);
  });

  it.each([
    ['no bounds', histogram(0, 10, [], [4], { sum: 20, min: 1, max: 9 })],
    ['no buckets', histogram(0, 10, [], [], { count: 4n, sum: 20 })],
    ['too few counts', histogram(0, 10, BOUNDS, [1, 3], { sum: 20 })],
    ['bounds out of order', histogram(0, 10, [9, 2], [1, 2, 1], { sum: 20 })],
  ])('has a mean and a rate but no percentiles with %s', (_, point) => {
    expect(percentiles(point)).toEqual([null, null, null]);
    expect(draw('mean', [[point]])).toEqual([[5]]);
    expect(draw('rate', [[point]])).toEqual([[0.4]]);
  });

  it('has percentiles but no mean without a sum', () => {
    const series = [[histogram(0, 10, BOUNDS, [0, 2, 0, 0])]];
    expect(draw('mean', series)).toEqual([[null]]);
    expect(draw('p50', series)).toEqual([[15]]);
  });

  it('accepts infinity as the last bound', () => {
    expect(draw('p50', [[histogram(0, 10, [10, Infinity], [4, 0, 0])]])).toEqual([[5]]);
  });

  it('compares cumulative points on the bounds that they share', () => {
    // On [10, 40]: [5, 5, 0], then [5, 15, 0].
    const series = [histogram(0, 10, BOUNDS, [5, 5, 0, 0]), histogram(0, 20, [10, 30, 40], [5, 7, 8, 0])];
    expect(draw('p50', [series])).toEqual([[10, 25]]);
    expect(heatmap(series, false)).toEqual([
      [0, null, 10, 5],
      [0, 10, 20, 5],
      [1, 10, 40, 10],
    ]);
  });

  it('has no percentiles for series that share no bound', () => {
    expect(percentiles(histogram(0, 10, [1], [5, 0]), histogram(0, 10, [2], [5, 0]))).toEqual([null, null, null]);
  });

  it('sees a restart in a bucket that fell, though the count rose', () => {
    const series = [histogram(0, 10, BOUNDS, [4, 0, 0, 0]), histogram(0, 20, BOUNDS, [0, 0, 6, 0])];
    expect(draw('p50', [series])).toEqual([[5, 30]]);
  });

  it('leaves a gap where nothing was observed or recorded', () => {
    const series = [
      histogram(0, 10, BOUNDS, [4, 0, 0, 0]),
      histogram(0, 20, BOUNDS, [4, 0, 0, 0]),
      histogram(0, 30, [], [], { flags: FLAG_NO_RECORDED_VALUE }),
      histogram(0, 40, BOUNDS, [4, 2, 0, 0]),
    ];
    expect(draw('p50', [series])).toEqual([[5, null, null, 15]]);
  });

  it('gives the delta and the cumulative form of any traffic the same chart', () => {
    const pointOf = (start: number, end: number, values: number[]) => {
      const counts = [0, 1, 2, 3].map(
        (bucket) => values.filter((value) => BOUNDS.filter((bound) => bound < value).length === bucket).length,
      );
      const sum = values.reduce((a, b) => a + b);
      return histogram(start, end, BOUNDS, counts, { sum, min: Math.min(...values), max: Math.max(...values) });
    };
    const reports = fc.array(fc.array(fc.nat(60), { minLength: 1 }), { minLength: 1 });
    const property = fc.property(reports, (traffic) => {
      const delta = traffic.map((values, index) => pointOf(index, index + 1, values));
      const cumulative = traffic.map((_, index) => pointOf(0, index + 1, traffic.slice(0, index + 1).flat()));
      for (const measure of ['percentiles', 'mean', 'rate', 'total'] as const) {
        const lines = draw(measure, [delta], { isDelta: true });
        expect(lines.flat()).not.toContain(null);
        expect(draw(measure, [cumulative])).toEqual(lines);
      }
      expect(heatmap(cumulative, false)).toEqual(heatmap(delta));
    });
    fc.assert(property, { seed: 2 });
  });

  it('keeps the slowest report of a long series in the band', () => {
    const series = Array.from({ length: 3000 }, (_, time) =>
      histogram(time - 1, time, BOUNDS, time === 1500 ? [0, 0, 2, 0] : [2, 0, 0, 0]),
    );
    const [line] = drawGroups('p50', [[series]], { isDelta: true, maxSteps: 20 }).groups[0]!.lines;
    expect(Math.max(...line!.values.map(Number))).toBeLessThan(6);
    expect(line!.band!.highs).toContain(30);
  });

  it('loses no observation when the heatmap has more bounds than rows', () => {
    const bounds = Array.from({ length: 500 }, (_, index) => index);
    const map = drawGroups('heatmap', [[[histogram(0, 10, bounds, Array(501).fill(2))]]]).heatmap!;
    expect(map.bounds.length).toBeLessThanOrEqual(49);
    expect(map.cells.reduce((sum, { count }) => sum + count, 0)).toBe(1002);
  });
});

describe('exponential histograms', () => {
  it('interpolates on the logarithmic scale', () => {
    // All in (4, 8].
    expect(percentiles(exponential(0, 10, { positive: [2, 100] }))).toEqual(
      [2 ** 2.5, 2 ** 2.9, 2 ** 2.99].map(rounded),
    );
  });

  it('orders negative buckets, then zero, then positive ones', () => {
    // 40 in [-4, -2), 20 in [-2, -1), 35 zeros, 5 in (1, 2].
    const point = exponential(0, 10, { negative: [0, 20, 40], zero: 35, positive: [0, 5] });
    expect(percentiles(point)).toEqual([-Math.SQRT2, 0, 2 ** 0.8].map(rounded));
    expect(heatmap([point])).toEqual([
      [0, -4, -2, 40],
      [0, -2, -1, 20],
      [0, 0, 0, 35],
      [0, 1, 2, 5],
    ]);
  });

  it('merges at the coarser scale, rounding negative indexes down', () => {
    // At scale 1, indexes -1, 0 and 1 are (0.71, 1], (1, 1.41] and (1.41, 2].
    const fine = exponential(0, 10, { scale: 1, positive: [-1, 1, 2, 3], negative: [3, 4], zero: 1 });
    const coarse = exponential(0, 20, { scale: 0, positive: [-1, 1, 15], negative: [1, 6], zero: 3 });
    expect(heatmap([fine, coarse], false)).toEqual([
      [0, -4, -2, 4],
      [0, 0, 0, 1],
      [0, 0.5, 1, 1],
      [0, 1, 2, 5],
      [1, -4, -2, 2],
      [1, 0, 0, 2],
      [1, 1, 2, 10],
    ]);
    // Of the second interval's 14, rank 7 is 3 of 10 into (1, 2].
    expect(draw('p50', [[fine, coarse]])[0]?.[1]).toBe(rounded(2 ** 0.3));
  });

  it('folds buckets into a zero bucket that widens', () => {
    const narrow = exponential(0, 10, { positive: [-1, 3, 1] });
    const wide = exponential(0, 20, { zeroThreshold: 1, zero: 5, positive: [0, 2] });
    expect(heatmap([narrow, wide], false)).toEqual([
      [0, -1, 1, 3],
      [0, 1, 2, 1],
      [1, -1, 1, 2],
      [1, 1, 2, 1],
    ]);
  });

  it('copes with points that lie millions of buckets apart', () => {
    const series = [-20, 20].map((power, index) =>
      exponential(index, index + 1, { scale: 20, positive: [power * 2 ** 20, 1] }),
    );
    expect(heatmap(series)).toEqual([
      [0, 2 ** -20, 2 ** -19, 1],
      [1, 2 ** 20, 2 ** 21, 1],
    ]);
  });
});
