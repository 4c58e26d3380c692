/** Series with several writers, late series, restarts and stale starts, from the receiver to the chart and the alert. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { ChartResponse } from '../../../electron/features/metrics/contract';
import { toAttributes } from '../../../electron/otlp/attributes';
import type { Metric } from '../../../electron/otlp/model';
import { openEngine, type TestEngine } from '../../support/engine';
import {
  at,
  counter,
  exponentialPoint,
  gauge,
  histogram,
  histogramPoint,
  metric,
  numberPoint as point,
  summaryPoint,
} from '../../support/metric-points';
import { metrics } from '../../support/telemetry';
import { rounded } from './draw';

const [DELTA, CUMULATIVE] = [1, 2];

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

/** Each call is a service of its own, so that no test's reports bear on another's. */
const send = (...sent: Metric[]) => engine.send(metrics(sent, { 'service.name': sent[0]!.name }));
async function sendInput(file: string) {
  await engine.call('POST', '/api/sessions', {});
  expect((await engine.post('metrics', readFileSync(`test/fixtures/inputs/${file}`, 'utf8'))).status).toBe(200);
}
const chart = (name: string, params = {}) => engine.get<ChartResponse>('/api/metrics/chart', { name, ...params });
const linesOf = async (name: string, params = {}) =>
  (await chart(name, params)).groups.flatMap(({ lines }) => lines.map(({ values }) => values.map(rounded)));
const line = async (name: string, measure: string, params = {}) =>
  (await linesOf(name, { measure, by: 'none', ...params }))[0]!;
const distinct = (values: unknown[]) => [...new Set(values)];
const having = (code: string) => ({ attributes: toAttributes({ code }) });

/** The number that an alert reads, with a window that reaches back to the points. */
async function alertValue(name: string, measure: string) {
  const rule = { name, signal: 'metrics', metric: name, measure, threshold: 0, windowSeconds: 600 };
  const { id, value } = await engine.call('POST', '/api/alerts', rule);
  await engine.call('DELETE', `/api/alerts/${id}`);
  return value;
}

/** A metric from writers that each observe the value 3 so many times a second, and report every ten seconds. */
function observed(name: string, kind: string, temporality: number, writers: Writer[]): Metric {
  const reports = writers.flatMap(({ start, perSecond, reports: length = 6 }) =>
    Array.from({ length }, (_, n) => {
      const [from, to] = [temporality === DELTA ? start + 10 * n : start, start + 10 * (n + 1)];
      return { from, to, count: Math.round((to - from) * perSecond) };
    }),
  );
  const each = <T>(make: (from: number, to: number, count: number) => T) =>
    reports.map(({ from, to, count }) => make(from, to, count));
  if (kind === 'counter') return counter(name, each(point), temporality);
  if (kind === 'summary') {
    return metric(name, {
      type: 'summary',
      points: each((from, to, n) => summaryPoint(from, to, n, 3 * n, [[0.5, 3]])),
    });
  }
  if (kind === 'histogram') {
    const points = each((from, to, n) => histogramPoint(from, to, [2, 4], [0, n, 0], { sum: 3 * n }));
    return histogram(name, points, temporality);
  }
  const points = each((from, to, n) => ({ ...exponentialPoint(from, to, { positive: [1, n] }), sum: 3 * n }));
  return metric(name, { type: 'exponentialHistogram', temporality, points });
}

interface Writer {
  start: number;
  perSecond: number;
  reports?: number;
}

const COUNTING = [
  ...['counter', 'histogram', 'exponentialHistogram'].flatMap((kind) =>
    [DELTA, CUMULATIVE].map((temporality) => ({ kind, temporality })),
  ),
  { kind: 'summary', temporality: CUMULATIVE },
];

describe('writers that share a resource', () => {
  it('are 4 a second and 2,640 in all, in two-workers-counter.json', async () => {
    await sendInput('two-workers-counter.json');
    expect(distinct(await line('pots.sold', 'rate'))).toEqual([4]);
    expect((await line('pots.sold', 'total')).at(-1)).toBe(2640);
    expect(await chart('pots.sold')).toMatchObject({ writerCount: 2, groups: [{ seriesCount: 1 }] });
  });

  describe.each(COUNTING)('of a $kind with temporality $temporality', ({ kind, temporality }) => {
    it.each([0.002, 1, 7])('add up when they report %d s apart', async (apart) => {
      const name = `workers.${kind}.${temporality}.${apart}`;
      const writers = [
        { start: 0, perSecond: 3 },
        { start: apart, perSecond: 1 },
      ];
      await send(observed(name, kind, temporality, writers));
      const fromSecondReport = (await line(name, 'rate')).slice(1);
      expect(distinct(fromSecondReport)).toEqual([4]);
      expect((await line(name, 'total')).at(-1)).toBe(240);
      expect(distinct(await line(name, 'rate', { from: at(35) }))).toEqual([4]);
      expect((await line(name, 'total', { from: at(35) })).at(-1)).toBe(240);
      for (const rate of (await line(name, 'rate', { steps: 5 })).slice(1)) expect(rate).toBeCloseTo(4);
      if (kind === 'counter') return;
      expect((await line(name, 'sum')).at(-1)).toBe(720);
      expect(distinct(await line(name, 'mean'))).toEqual([3]);
    });

    it('keep the total when one is replaced', async () => {
      const name = `replaced.${kind}.${temporality}`;
      const writers = [
        { start: 0, perSecond: 3, reports: 9 },
        { start: 1, perSecond: 1, reports: 3 },
        { start: 52, perSecond: 2, reports: 4 },
      ];
      await send(observed(name, kind, temporality, writers));
      const totals = (await line(name, 'total')) as number[];
      expect(totals).toEqual(totals.toSorted((a, b) => a - b));
      expect(totals.at(-1)).toBe(270 + 30 + 80);
      // The newcomer is there for 8 of the 10 seconds before the report at 60.
      expect(distinct((await line(name, 'rate')).slice(1))).toEqual([4, 3, 4.6, 5]);
    });

    it('give an alert the number that ends the chart', async () => {
      const name = `alert.${kind}.${temporality}`;
      const start = Math.floor(Date.now() / 1000) - Number(at(0) / 1_000_000_000n) - 70;
      const writers = [
        { start, perSecond: 3 },
        { start: start + 1, perSecond: 1 },
      ];
      await send(observed(name, kind, temporality, writers));
      expect(await alertValue(name, 'rate')).toBeCloseTo(4);
      expect(await alertValue(name, 'total')).toBe(240);
      if (kind !== 'counter') expect(await alertValue(name, 'sum')).toBe(720);
    });
  });

  const levels = [point(0, 10, 30), point(1, 11, 10), point(0, 20, 30), point(1, 21, 12)];

  it('of an up-down counter add up', async () => {
    const upDown = (name: string, temporality: number, points: typeof levels) =>
      metric(name, { type: 'sum', isMonotonic: false, temporality, points });
    const changes = [point(0, 10, 30), point(1, 11, 10), point(10, 20, 0), point(11, 21, 2)];
    await send(upDown('levels', CUMULATIVE, levels), upDown('changes', DELTA, changes));
    expect(await line('levels', 'value')).toEqual([30, 40, 40, 42]);
    expect(await line('changes', 'value')).toEqual([30, 40, 40, 42]);
  });

  it('of a gauge combine as its series do', async () => {
    await send(gauge('heap', levels));
    expect(await line('heap', 'value')).toEqual([30, 20, 20, 21]);
    expect(await line('heap', 'value', { aggregate: 'sum' })).toEqual([30, 40, 40, 42]);
    expect(await line('heap', 'value', { aggregate: 'max' })).toEqual([30, 30, 30, 30]);
  });

  it('of a summary keep their own quantiles', async () => {
    const points = levels.map((_, n) => summaryPoint(n % 2, 10 + 5 * n, n + 1, 1, [[0.5, n % 2 ? 2 : 9]]));
    await send(metric('pauses', { type: 'summary', points }));
    expect((await linesOf('pauses')).map((values) => distinct(values.slice(1)))).toEqual([[9], [2]]);
    expect((await chart('pauses')).groups.map(({ label }) => label)).toEqual(
      ['1', '2'].map((value) => [{ key: 'writer', value }]),
    );
  });

  it('of deltas in step both count, and a retry does not', async () => {
    const sent = counter('in.step', [point(0, 10, 30), point(0, 10, 10), point(10, 20, 30), point(10, 20, 10)], DELTA);
    await send(sent);
    await send(sent);
    expect(await line('in.step', 'rate')).toEqual([4, 4]);
    expect(await line('in.step', 'total')).toEqual([40, 80]);
  });
});

describe('a series that appears late', () => {
  it('counts from the last report without it, in late-series.json', async () => {
    await sendInput('late-series.json');
    const late = [null, null, null, null, 5, 5, 5, 5];
    expect(await linesOf('pots.requests')).toEqual([late, Array(8).fill(1)]);
    expect(await linesOf('pots.requests', { q: 'code=500' })).toEqual([[5, 5, 5, 5]]);
  });

  it.each(COUNTING)('is dated by another metric, for a $kind with temporality $temporality', async (form) => {
    const name = `late.${form.kind}.${form.temporality}`;
    const late = observed(name, form.kind, form.temporality, [{ start: 3600, perSecond: 5, reports: 2 }]);
    if (late.data.type === 'empty') throw new Error('No points');
    for (const each of late.data.points.slice(0, form.temporality === DELTA ? 1 : 2)) each.startTime = at(0);
    const uptime = [3590, 3600, 3610, 3620].map((time) => point(0, time, time));
    await send(late, counter('uptime', uptime));
    expect(await line(name, 'rate')).toEqual([5, 5]);
    expect(await line(name, 'total')).toEqual([50, 100]);
  });

  it('counts from its start in the first report of its resource', async () => {
    await send(counter('first', [point(0, 100, 200, having('a')), point(0, 100.01, 100, having('b'))]));
    expect((await line('first', 'rate'))[0]).toBeCloseTo(3);
  });

  it('is not dated by the reports of another writer', async () => {
    const early = [10, 20, 30].map((time) => point(0, time, time, having('200')));
    const other = [point(1, 11, 10, having('200')), point(1, 21, 20, having('200')), point(1, 31, 30, having('200'))];
    await send(counter('whose', [...early, ...other, point(1, 31, 50, having('500'))]));
    expect(await line('whose', 'rate', { q: 'code=500' })).toEqual([5]);
  });

  it('adds what it counted to the rate of all series, when it dates from its first measurement', async () => {
    const early = [point(0, 10, 10, having('a')), point(0, 20, 20, having('a'))];
    const later = [point(8, 10, 4, having('b')), point(8, 20, 4, having('b')), point(18, 20, 6, having('c'))];
    await send(counter('routes', [...early, ...later]));
    expect(await line('routes', 'rate')).toEqual([14 / 10, 16 / 10]);
    expect(await line('routes', 'rate', { from: at(15) })).toEqual([16 / 10]);
    expect(await line('routes', 'rate', { q: 'code=c' })).toEqual([6 / 2]);
  });

  it('is no burst when it dates from a measurement just before the report', async () => {
    await send(counter('burst', [point(9.5, 10, 1), point(9.5, 20, 2)]));
    expect(await line('burst', 'rate')).toEqual([0.1, 0.1]);
  });

  it.each([9.99, 10.01])('is not lost when it was first measured at %d s, during the report', async (start) => {
    await send(counter(`once.${start}`, [point(start, 10, 1), point(start, 20, 1)]));
    expect(await line(`once.${start}`, 'rate')).toEqual([0.1, 0]);
    const points = [10, 20].map((time) => histogramPoint(start, time, [], [3]));
    await send(histogram(`thrice.${start}`, points));
    expect(await line(`thrice.${start}`, 'rate')).toEqual([0.3, 0]);
  });
});

describe('a delta series that falls silent', () => {
  const steady = (start: number, ends: number[]) =>
    ends.map((end, n) => point(ends[n - 1] ?? start, end, end - (ends[n - 1] ?? start), having('200')));

  it('adds nothing once its process has reported without it', async () => {
    const rare = [point(0, 10, 10, having('500')), point(30, 40, 10, having('500'))];
    await send(counter('silent', [...steady(0, [10, 20, 30, 40, 44]), ...rare], DELTA));
    expect(await line('silent', 'rate')).toEqual([2, 1, 1, 2, 1]);
  });

  it('keeps its rate until then, while another process reports', async () => {
    await send(counter('due', [...steady(4, [14, 24]), point(10, 20, 30, having('500'))], DELTA));
    expect((await line('due', 'rate')).at(-1)).toBe(4);
  });
});

describe('a total', () => {
  it('keeps what an earlier instance counted, in restart-total.jsonl', async () => {
    await sendInput('restart-total.jsonl');
    expect(await line('orders', 'total')).toEqual([5, 10, 11, 12]);
    expect(await line('orders', 'total', { from: 1797840019000000000n })).toEqual([11, 12]);
  });

  it.each(COUNTING)('goes on through a new instance, for a $kind with temporality $temporality', async (form) => {
    const name = `instances.${form.kind}.${form.temporality}`;
    for (const start of [0, 20]) {
      const sent = observed(name, form.kind, form.temporality, [{ start, perSecond: 1, reports: 2 }]);
      await engine.send(metrics([sent], { 'service.name': name, 'service.instance.id': `${start}` }));
    }
    expect(await line(name, 'total')).toEqual([10, 20, 30, 40]);
    expect(await line(name, 'rate')).toEqual([1, 1, 1, 1]);
    if (form.kind !== 'counter') expect(await line(name, 'sum')).toEqual([30, 60, 90, 120]);
  });
});

describe('a delta with a stale start', () => {
  it('begins at the last point of its writer, in delta-stale-start.json', async () => {
    await sendInput('delta-stale-start.json');
    expect(await line('pots.stale', 'rate')).toEqual([1, 1, 1, 1]);
    expect(await line('pots.stale', 'total')).toEqual([10, 20, 30, 40]);
    expect(await chart('pots.stale')).toMatchObject({ writerCount: 1 });
  });

  it.each([
    ['always the first', [0, 0, 0, 0]],
    ['one report old', [0, 10, 10, 30]],
    ['part of a report old', [0, 10, 15, 30]],
    ['before the first', [0, 10, -50, 30]],
  ])('does so when the start is %s', async (name, starts) => {
    const points = starts.map((start, n) => histogramPoint(start, 10 * (n + 1), [1], [10, 0]));
    await send(histogram(name, points, DELTA));
    expect(await line(name, 'rate')).toEqual([1, 1, 1, 1]);
    expect(await chart(name)).toMatchObject({ writerCount: 1 });
  });

  it('does so for each of two writers', async () => {
    const ofWriter = (start: number, value: number) => [1, 2, 3, 4].map((n) => point(start, start + 10 * n, value));
    await send(counter('stale.twice', [...ofWriter(0, 30), ...ofWriter(4, 10)], DELTA));
    expect(distinct((await line('stale.twice', 'rate')).slice(1))).toEqual([4]);
  });
});

it('a histogram has the sum of its observations beside their count', async () => {
  const tokens = [
    histogramPoint(0, 10, [256], [1, 0], { sum: 30 }),
    histogramPoint(0, 20, [256], [1, 1], { sum: 330 }),
  ];
  await send(histogram('tokens', tokens), histogram('no.sum', [histogramPoint(0, 10, [1], [1, 0], { sum: null })]));
  expect(await line('tokens', 'total')).toEqual([1, 2]);
  expect(await line('tokens', 'sum')).toEqual([30, 330]);
  expect(await line('no.sum', 'sum')).toEqual([null]);
});
