import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { ChartResponse, MetricsResponse } from '../../../electron/features/metrics/contract';
import { toAttributes } from '../../../electron/otlp/attributes';
import { FLAG_NO_RECORDED_VALUE, TEMPORALITY_DELTA, type Value } from '../../../electron/otlp/model';
import { openEngine, type TestEngine } from '../../support/engine';
import {
  at,
  counter,
  EPOCH_MILLIS,
  exponentialPoint,
  gauge,
  histogram,
  histogramPoint,
  metric,
  numberPoint as point,
  summaryPoint,
} from '../../support/metric-points';
import { metrics } from '../../support/telemetry';

// One engine serves all tests, each of which has its own metric names.
let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const having = (values: Record<string, Value>) => ({ attributes: toAttributes(values) });
const list = async (name: string) => (await engine.get<MetricsResponse>('/api/metrics', { q: `name=${name}` })).metrics;
const chart = (name: string, params = {}) => engine.get<ChartResponse>('/api/metrics/chart', { name, ...params });
const valuesOf = ({ groups }: ChartResponse) => groups.flatMap(({ lines }) => lines.map(({ values }) => values));
const values = async (name: string, params = {}) => valuesOf(await chart(name, params));
const labelled = async (name: string, params = {}) =>
  (await chart(name, params)).groups.map(({ label, lines }) => [
    label.map(({ key, value }) => `${key}=${value}`).join(),
    ...lines[0]!.values,
  ]);

describe('series', () => {
  it('are the same whatever the order of attributes, and whatever a repeated key hides', async () => {
    const keys = Array.from({ length: 12 }, (_, index) => [`key${index}`, 'v'] as const);
    const [forward, backward] = [Object.fromEntries(keys), Object.fromEntries(keys.toReversed())];
    const attributes = [{ key: 'key3', value: 'hidden' }, ...toAttributes(backward)];
    await engine.send(
      metrics([counter('order', [point(0, 10, 10, having(forward))])], { 'service.name': 'a', host: 'h' }),
      metrics([counter('order', [point(0, 20, 40, { attributes })])], { host: 'h', 'service.name': 'a' }),
    );
    expect(await list('order')).toMatchObject([{ service: 'a', kind: 'counter', seriesCount: 1, pointCount: 2 }]);
    expect(await values('order')).toEqual([[1, 3]]);
  });

  it('differ by resource, by scope and by the type of a value', async () => {
    const one = (value: number, id: Value, host: string) =>
      metrics([gauge('apart', [point(0, 10, value, having({ id }))])], { host });
    const otherScope = one(1, 1n, 'a');
    otherScope.resources[0]!.scopes[0]!.scope.name = 'other';
    await engine.send(one(4, 1n, 'a'), one(3, '1', 'a'), one(2, 1n, 'b'), otherScope);
    expect(await list('apart')).toMatchObject([{ service: 'unknown_service', seriesCount: 4 }]);
    expect((await labelled('apart')).slice(2)).toEqual([
      ['resource.host=b,scope=', 2],
      ['resource.host=a,scope=other', 1],
    ]);
  });

  it('count a retried point once, and put a late one in its place', async () => {
    const retried = metrics([counter('retry', [point(10, 20, 30)], TEMPORALITY_DELTA)]);
    await engine.send(retried, retried, metrics([counter('retry', [point(0, 10, 10)], TEMPORALITY_DELTA)]));
    expect(await values('retry', { measure: 'total' })).toEqual([[10, 40]]);
    expect(await list('retry')).toMatchObject([{ pointCount: 2, temporality: 'delta' }]);
    expect(await engine.get('/api/metrics/points', { name: 'retry' })).toMatchObject({ total: 2 });
  });
});

describe('awkward metrics', () => {
  it('leaves a gap for NaN and for the no-recorded-value flag', async () => {
    const flagged = point(0, 30, 0, { flags: FLAG_NO_RECORDED_VALUE });
    await engine.send(metrics([gauge('gaps', [point(0, 10, 1), point(0, 20, NaN), flagged, point(0, 40, 4)])]));
    expect(await values('gaps')).toEqual([[1, null, null, 4]]);
    const { points } = await engine.get('/api/metrics/points', { name: 'gaps' });
    expect(points.map(({ fields }: any) => fields.at(-1).text)).toEqual(['4.0', 'no recorded value', 'NaN', '1.0']);
  });

  it('has no negative rate when a counter restarts', async () => {
    await engine.send(metrics([counter('restart', [point(0, 10, 500n), point(15, 20, 10n), point(15, 30, 40n)])]));
    expect(await values('restart')).toEqual([[50, 2, 3]]);
  });

  it('gives delta and cumulative the same rates and percentiles, through a silence too', async () => {
    const report = (start: number, end: number, counts: number[]) => histogramPoint(start, end, [10, 20], counts);
    await engine.send(
      metrics([
        histogram('as.delta', [report(0, 10, [10, 0, 0]), report(20, 30, [0, 20, 0])], TEMPORALITY_DELTA),
        histogram('as.cumulative', [report(0, 10, [10, 0, 0]), report(0, 20, [10, 0, 0]), report(0, 30, [10, 20, 0])]),
      ]),
    );
    for (const name of ['as.delta', 'as.cumulative']) {
      expect(await values(name, { measure: 'rate' })).toEqual([[1, 0, 2]]);
      expect(await values(name)).toEqual([
        [5, null, 15],
        [9, null, 19],
        [9.9, null, 19.9],
      ]);
    }
  });

  it('falls back on the mean of a histogram without bounds, and on its rate without a sum', async () => {
    await engine.send(
      metrics([
        histogram('no.bounds', [histogramPoint(0, 10, [], [4], { sum: 10 })]),
        histogram('no.sum', [histogramPoint(0, 10, [], [4])]),
      ]),
    );
    expect(await chart('no.bounds')).toMatchObject({ measure: 'mean', groups: [{ lines: [{ values: [2.5] }] }] });
    expect(await chart('no.sum')).toMatchObject({ measure: 'rate', groups: [{ lines: [{ values: [0.4] }] }] });
    expect(await values('no.bounds', { measure: 'p99' })).toEqual([[null]]);
  });

  it('merges exponential histograms at the coarser scale', async () => {
    const points = [
      { ...exponentialPoint(0, 10, { scale: 2, positive: [4, 1, 1, 1, 1], zero: 2 }), ...having({ id: 'fine' }) },
      { ...exponentialPoint(0, 10, { scale: 0, positive: [1, 5], negative: [0, 3] }), ...having({ id: 'coarse' }) },
    ];
    await engine.send(metrics([metric('scales', { type: 'exponentialHistogram', temporality: 2, points })]));
    const { bounds, cells } = (await chart('scales', { measure: 'heatmap' })).heatmap!;
    expect(cells.map(({ lower, upper, count }) => [bounds[lower], bounds[upper], count])).toEqual([
      [-2, -1, 3],
      [0, 0, 2],
      [2, 4, 9],
    ]);
  });

  it('takes one name with two types or units for several metrics', async () => {
    await engine.send(
      metrics([
        gauge('twice', [point(0, 10, 1)]),
        gauge('twice', [point(0, 10, 2)], 's'),
        counter('twice', [point(0, 10, 30)]),
      ]),
    );
    expect((await list('twice')).map(({ kind, unit }) => `${kind} ${unit}`)).toEqual(['counter ', 'gauge ', 'gauge s']);
    expect(await values('twice', { kind: 'gauge' })).toEqual([[1]]);
    expect(await values('twice', { unit: 's' })).toEqual([[2]]);
    expect(await values('twice', { kind: 'counter' })).toEqual([[3]]);
    await expect(chart('twice')).rejects.toThrow(/400.*kind=counter or kind=gauge or kind=gauge&unit=s/);
  });

  it('shows a lone point, even without a start or a time', async () => {
    await engine.send(metrics([counter('lone', [point(undefined, 10, 7n, { time: 0n })])]));
    const answer = await chart('lone');
    expect([answer.measure, valuesOf(answer)]).toEqual(['total', [[7]]]);
    expect(answer.times[0]).toBeGreaterThan(EPOCH_MILLIS);
  });

  it('draws the top of 10,000 series and counts the rest', async () => {
    const points = Array.from({ length: 10_000 }, (_, user) => point(0, 10, user, having({ user: `u${user}` })));
    await engine.send(metrics([gauge('many', points)]));
    expect(await labelled('many', { limit: 2 })).toEqual([
      ['attr.user=u9999', 9999],
      ['attr.user=u9998', 9998],
    ]);
    expect((await chart('many')).rest).toEqual({ groups: 9990, series: 9990 });
    expect(await values('many', { by: 'none', aggregate: 'sum' })).toEqual([[49_995_000]]);
    expect(await list('many')).toMatchObject([{ seriesCount: 10_000 }]);
  });
});

describe('charts', () => {
  beforeAll(async () => {
    const requests = (value: number, attributes: Record<string, Value>) => point(0, 10, value, having(attributes));
    await engine.send(
      metrics([counter('requests', [requests(10, { route: '/a', 'a"b': 'x' }), requests(20, { route: '/b' })])], {
        zone: 'east',
      }),
      metrics([counter('requests', [requests(40, { route: '/a' }), requests(80, {})])], { zone: 'west' }),
    );
  });

  it('groups by attributes of points and of resources', async () => {
    expect(await labelled('requests', { by: '["attr.route"]' })).toEqual([
      ['', 8],
      ['attr.route=/a', 5],
      ['attr.route=/b', 2],
    ]);
    expect(await labelled('requests', { by: '["zone"]', aggregate: 'max' })).toEqual([
      ['resource.zone=west', 8],
      ['resource.zone=east', 2],
    ]);
    expect(await labelled('requests', { by: '["a\\"b", "resource.zone"]' })).toEqual([
      ['resource.zone=west', 12],
      ['resource.zone=east', 2],
      ['attr.a"b=x,resource.zone=east', 1],
    ]);
  });

  it('filters by the search', async () => {
    expect(await values('requests', { by: 'none', q: 'route=/a -zone=east' })).toEqual([[4]]);
    expect(await chart('requests', { q: 'route=/none' })).toMatchObject({ times: [], groups: [] });
  });

  it('is empty for a fully named metric that the session lacks', async () => {
    const params = { name: 'pinned.earlier', kind: 'histogram' };
    expect(await chart(params.name, params)).toMatchObject({ times: [], groups: [] });
    expect(await engine.get('/api/metrics/attributes', params)).toEqual({ attributes: [] });
    expect(await engine.get('/api/metrics/points', params)).toEqual({ points: [], total: 0 });
  });

  it('counts series by attribute', async () => {
    expect((await engine.get('/api/metrics/attributes', { name: 'requests' })).attributes).toEqual([
      {
        key: 'attr.route',
        valueCount: 2,
        values: [
          { value: '/a', seriesCount: 2 },
          { value: '/b', seriesCount: 1 },
        ],
      },
      { key: 'attr.a"b', valueCount: 1, values: [{ value: 'x', seriesCount: 1 }] },
      {
        key: 'resource.zone',
        valueCount: 2,
        values: [
          { value: 'east', seriesCount: 2 },
          { value: 'west', seriesCount: 2 },
        ],
      },
    ]);
  });

  it('gives a time range the values that the whole has', async () => {
    const points = [point(0, 10, 900), point(0, 20, 1000), point(0, 30, 1020), point(35, 40, 15), point(35, 50, 55)];
    await engine.send(metrics([counter('ranged', [...points, point(0, 10, 1, having({ ended: true }))])]));
    const range = { from: String(at(25)), to: String(at(45)) };
    expect(await values('ranged', range)).toEqual([[2, 3]]);
    expect(await values('ranged', { ...range, measure: 'total' })).toEqual([[1020, 1035]]);
  });

  it('downsamples a long series and keeps its peak', async () => {
    await engine.send(
      metrics([
        gauge(
          'long',
          Array.from({ length: 9000 }, (_, time) => point(0, time, time === 8500 ? 77 : 1)),
        ),
      ]),
    );
    const { times, groups } = await chart('long');
    expect(times.length).toBeLessThanOrEqual(400);
    expect([times[0], times.at(-1)]).toEqual([EPOCH_MILLIS, EPOCH_MILLIS + 8_999_000]);
    expect(groups[0]!.lines[0]!.band!.highs).toContain(77);
  });

  it('never merges the quantiles of summaries', async () => {
    const points = [1, 9].map((median) => ({ ...summaryPoint(0, 10, 1, 1, [[0.5, median]]), ...having({ median }) }));
    await engine.send(metrics([metric('summed', { type: 'summary', points })]));
    expect(await values('summed', { by: 'none' })).toEqual([[9], [1]]);
  });

  it.each([
    [{ name: 'absent' }, /404.*absent/],
    [{ measure: 'p99' }, /400.*one of rate, total/],
    [{ by: 'route' }, /400.*JSON array/],
    [{ steps: 0 }, /400.*steps/],
  ])('refuses %j and says why', async (params, message) => {
    await expect(chart('requests', params)).rejects.toThrow(message);
  });
});
