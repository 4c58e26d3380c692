import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FLAG_NO_RECORDED_VALUE } from '../../../electron/otlp/model';
import { at, EPOCH_MILLIS, numberPoint as point, summaryPoint } from '../../support/metric-points';
import { draw, drawGroups } from './draw';

const gauge = (...readings: [number, number][]) => readings.map(([time, value]) => point(undefined, time, value));

describe('rates', () => {
  it('divides each increase by its interval, the first from the start time', () => {
    expect(draw('rate', [[point(0, 10, 50n), point(0, 20, 80n), point(0, 40, 80n)]])).toEqual([[5, 3, 0]]);
  });

  it('has no rate for a first point whose start is unknown', () => {
    expect(draw('rate', [[point(undefined, 10, 900), point(undefined, 20, 920)]])).toEqual([[null, 2]]);
    expect(draw('rate', [[point(10, 10, 900), point(10, 20, 920)]])).toEqual([[null, 2]]);
  });

  it('counts from zero when the value falls', () => {
    const series = [point(0, 10, 100), point(0, 20, 30), point(0, 30, 70)];
    expect(draw('rate', [series])).toEqual([[10, 3, 4]]);
    expect(draw('total', [series])).toEqual([[100, 130, 170]]);
  });

  it('sees a restart in the start time, though the value rose', () => {
    expect(draw('rate', [[point(0, 10, 10), point(15, 20, 40)]])).toEqual([[1, 8]]);
  });

  it('keeps a small increase of a counter beyond 2^53', () => {
    expect(draw('rate', [[point(undefined, 10, 2n ** 60n), point(undefined, 20, 2n ** 60n + 5n)]])).toEqual([
      [null, 0.5],
    ]);
  });

  it('takes the interval of a delta without a start from the point before', () => {
    expect(draw('rate', [[point(undefined, 10, 7), point(undefined, 20, 30)]], { isDelta: true })).toEqual([[null, 3]]);
  });

  it('uses the point before the range as a baseline', () => {
    const series = [point(0, 10, 1000), point(0, 20, 1010), point(0, 30, 1040)];
    expect(draw('rate', [series], { from: at(15) })).toEqual([[1, 3]]);
  });

  it('adds up processes that report out of phase, without a dip at the end', () => {
    const two = [point(0, 10, 20), point(0, 20, 40)];
    const three = [point(5, 15, 30), point(5, 25, 60)];
    expect(draw('rate', [two, three])).toEqual([[5, 5, 5, 5]]);
  });

  it('stops counting a series that is overdue', () => {
    const stopped = [point(0, 10, 20), point(0, 20, 40)];
    const running = [10, 20, 30, 40].map((time) => point(0, time, time));
    expect(draw('rate', [stopped, running])).toEqual([[3, 3, 1, 1]]);
  });

  it('gives the worked rates for the delta and the cumulative form of any traffic', () => {
    const reports = fc.array(fc.tuple(fc.integer({ min: 1, max: 60 }), fc.nat(1000)), { minLength: 1, maxLength: 30 });
    const property = fc.property(reports, (traffic) => {
      let [time, total] = [0, 0];
      const pairs = traffic.map(([seconds, count]) => {
        [time, total] = [time + seconds, total + count];
        return { delta: point(time - seconds, time, count), cumulative: point(0, time, total) };
      });
      const expected = [traffic.map(([seconds, count]) => Number((count / seconds).toPrecision(9)))];
      expect(draw('rate', [pairs.map(({ delta }) => delta)], { isDelta: true })).toEqual(expected);
      expect(draw('rate', [pairs.map(({ cumulative }) => cumulative)])).toEqual(expected);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('gaps', () => {
  it.each([
    ['NaN', point(0, 20, NaN)],
    ['infinity', point(0, 20, Infinity)],
    ['no value', point(0, 20, null)],
    ['the no-recorded-value flag', point(0, 20, 0, { flags: FLAG_NO_RECORDED_VALUE })],
  ])('leaves one for %s, and does not take it for a restart', (_, gap) => {
    const series = [point(0, 10, 10), gap, point(0, 30, 70)];
    expect(draw('value', [series])).toEqual([[10, null, 70]]);
    expect(draw('rate', [series])).toEqual([[1, null, 3]]);
  });
});

describe('values', () => {
  it('adds up the changes of a delta up-down counter', () => {
    expect(draw('value', [[point(0, 10, 5), point(10, 20, -7)]], { isDelta: true })).toEqual([[5, -2]]);
  });

  it.each([
    ['sum', [1, 11, 13, 23]],
    ['avg', [1, 5.5, 6.5, 11.5]],
    ['min', [1, 1, 3, 3]],
    ['max', [1, 10, 10, 20]],
  ] as const)('combines series by %s, each lasting until its next report', (aggregate, expected) => {
    expect(draw('value', [gauge([0, 1], [10, 3]), gauge([5, 10], [15, 20])], { aggregate })).toEqual([expected]);
  });

  it('takes stamps a few milliseconds apart for one collection', () => {
    expect(draw('value', [gauge([0, 1], [10, 2]), gauge([0.003, 10], [10.004, 20])])).toEqual([[11, 22]]);
  });
});

describe('summaries', () => {
  const series = [
    summaryPoint(0, 10, 10, 50, [
      [0.999, 9],
      [0.5, 4],
    ]),
    summaryPoint(0, 20, 30, 250, [
      [0, 1],
      [0.5, NaN],
      [0.999, 30],
    ]),
  ];

  it('draws the quantiles as reported, lowest first', () => {
    expect(drawGroups('quantiles', [[series]]).groups[0]?.lines).toEqual([
      { statistic: 'min', values: [null, 1] },
      { statistic: 'p50', values: [4, null] },
      { statistic: 'p99.9', values: [9, 30] },
    ]);
  });

  it('takes the mean and the rate from the increase of sum and count', () => {
    expect(draw('mean', [series])).toEqual([[5, 10]]);
    expect(draw('rate', [series])).toEqual([[1, 2]]);
  });
});

describe('large charts', () => {
  it('keeps the groups with the highest peaks, and counts the rest', () => {
    const groups = [3, -90, 7, 1, 50].map((peak) => [gauge([0, 0], [10, peak]), gauge([0, 0], [10, 0])]);
    const chart = drawGroups('value', groups, { maxGroups: 2 });
    expect(chart.groups.map(({ label }) => label)).toEqual([1, 4]);
    expect(chart.rest).toEqual({ groups: 3, series: 6 });
  });

  it('keeps the peak and the trough of a long gauge, at their times', () => {
    const series = Array.from({ length: 10_000 }, (_, time) =>
      point(undefined, time, { 4321: 999, 77: -5 }[time] ?? 1),
    );
    const { times, groups, isDownsampled } = drawGroups('value', [[series]], { maxSteps: 100 });
    const { lows, highs } = groups[0]!.lines[0]!.band!;
    expect(isDownsampled).toBe(true);
    expect(times.length).toBeLessThanOrEqual(100);
    expect(lows).toContain(-5);
    const step = highs.indexOf(999);
    expect(times[step - 1]).toBeLessThan(EPOCH_MILLIS + 4_321_000);
    expect(times[step]).toBeGreaterThanOrEqual(EPOCH_MILLIS + 4_321_000);
  });

  it('keeps the burst in a long counter', () => {
    const series = Array.from({ length: 5000 }, (_, time) =>
      point(-1, time, 2 * (time + 1) + (time >= 1234 ? 500 : 0)),
    );
    const [line] = drawGroups('rate', [[series]], { maxSteps: 50 }).groups[0]!.lines;
    expect(Math.max(...line!.band!.highs.map(Number))).toBe(502);
    expect(line!.values.filter((value) => value !== 2)).toHaveLength(1);
  });
});

describe('exemplars', () => {
  const exemplar = (time: number, value: number, traceId: string) => ({
    time: at(time),
    value,
    traceId,
    spanId: '',
    filteredAttributes: [],
  });

  it('lists each once, leaving out those without a trace', () => {
    const exemplars = [exemplar(3, 8, 'aa'), exemplar(4, 9, '')];
    const chart = drawGroups('rate', [[[point(0, 10, 1, { exemplars }), point(0, 20, 1, { exemplars })]]]);
    expect(chart.exemplars).toEqual([{ time: EPOCH_MILLIS + 3000, value: 8, traceId: 'aa', spanId: '' }]);
  });

  it('keeps the largest when there are many', () => {
    const series = Array.from({ length: 3000 }, (_, time) =>
      point(-1, time, time, { exemplars: [exemplar(time, time === 1717 ? 99 : 1, `t${time}`)] }),
    );
    const { exemplars } = drawGroups('rate', [[series]]);
    expect(exemplars.length).toBeLessThanOrEqual(200);
    expect(exemplars.map(({ traceId }) => traceId)).toContain('t1717');
  });
});
