import { afterAll, beforeAll, expect, test } from 'vitest';
import { toAttributes } from '../../../electron/otlp/attributes';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import { MS, span, spanId, START, traceId, traces } from '../../support/telemetry';

/** A trace whose spans each take 1 ms, the last of them ending at `startMs + durationMs`. */
function trace(id: number, startMs: number, durationMs: number, spans: number, errors: number) {
  return Array.from({ length: spans }, (_, index) =>
    span({
      traceId: traceId(id),
      parentSpanId: index ? spanId(1) : '',
      startTime: START + BigInt(startMs + (index ? durationMs - 1 : 0)) * MS,
      statusCode: index < errors ? 2 : 0,
      attrs: { index: BigInt(index) },
    }),
  );
}

const numbers = (answer) => answer.traces.map((found) => parseInt(found.traceId, 16));

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine();
  await engine.send(
    traces(
      [
        trace(1, 0, 50, 2, 0),
        trace(2, 10, 900, 4, 1),
        trace(3, 20, 5, 3, 3),
        trace(4, 20, 50, 2, 0),
        trace(5, 40, 1, 1, 1),
      ].flat(),
    ),
  );
});
afterAll(() => engine.stop());

test.each([
  [{}, [5, 3, 4, 2, 1]],
  [{ order: 'asc' }, [1, 2, 3, 4, 5]],
  [{ sort: 'duration' }, [2, 1, 4, 3, 5]],
  [{ sort: 'spans' }, [2, 3, 1, 4, 5]],
  [{ sort: 'errors' }, [3, 2, 5, 1, 4]],
  [{ sort: 'errors', order: 'asc', q: 'status=error' }, [2, 5, 3]],
  [{ minDuration: 5e6, maxDuration: 50e6 }, [3, 4, 1]],
  [{ q: 'name=none' }, []],
])('pages of %j hold each trace once, in order', async (params, expected) => {
  const found: number[] = [];
  for (let cursor = ''; cursor !== undefined;) {
    const answer = await engine.get('/api/traces', { ...params, limit: 2, cursor });
    expect(answer.total).toBe(expected.length);
    found.push(...numbers(answer));
    cursor = answer.nextCursor;
  }
  expect(found).toEqual(expected);
});

test.each(['cursor=7', 'sort=name', 'minDuration=slow'])('%s is refused by name', async (param) => {
  const answer = await engine.request('GET', `/api/traces?${param}`);
  expect([answer.status, (await answer.json()).error.message]).toEqual([
    400,
    expect.stringContaining(param.split('=')[0]),
  ]);
});

test('a search within a trace finds its spans alone', async () => {
  const keys = (await engine.get(`/api/traces/${traceId(2)}`)).spans.map(({ key }) => key);
  const matches = async (q: string) => (await engine.get(`/api/traces/${traceId(2)}/matches`, { q })).keys;
  expect(await matches('index>=2')).toEqual(keys.slice(2));
  expect(await matches('-status=error')).toEqual(keys.slice(1));
  expect(await matches('nothing')).toEqual([]);
});

test('arrivals shift no page, and a crowd hides no outlier or failure in the plot', async () => {
  const own = await testEngine();
  const crowd = Array.from({ length: 3000 }, (_, index) => trace(100 + index, index, 1, 1, 0));
  await own.send(traces(crowd.flat()));
  const { nextCursor: cursor } = await own.get('/api/traces', { limit: 1 });
  await own.send(traces([trace(1, 1500, 800, 2, 0), trace(2, 1500, 1, 1, 1), trace(3, 3000, 1, 1, 0)].flat()));
  expect(numbers(await own.get('/api/traces', { limit: 1, cursor }))).toEqual([3098]);

  const { dots } = await own.get('/api/traces/plot');
  expect(dots.length).toBeLessThan(160);
  expect(dots.reduce((sum, { count }) => sum + count, 0)).toBe(3003);
  expect(dots.filter((dot) => dot.durationNs > 1e6)).toMatchObject([
    { traceId: traceId(1), durationNs: 800e6, count: 1 },
  ]);
  expect(dots.filter((dot) => dot.hasErrors)).toMatchObject([{ traceId: traceId(2), count: 1 }]);
});

test('a span that came through two pipelines counts once', async () => {
  const own = await testEngine({
    yaml: `
      receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
      processors: { filter: { traces: { span: ['name == "single"'] } } }
      exporters: { viewer: }
      service:
        pipelines:
          traces: { receivers: [otlp], exporters: [viewer] }
          traces/copy: { receivers: [otlp], processors: [filter], exporters: [viewer] }`,
  });
  await own.send(traces([...trace(1, 0, 5, 2, 0), ...trace(2, 0, 5, 3, 0).map((one) => ({ ...one, name: 'single' }))]));
  expect((await own.get('/api/traces', { sort: 'spans' })).traces).toMatchObject([{ spanCount: 3 }, { spanCount: 2 }]);
});

test('a failed span carries its events and what went wrong', async () => {
  const own = await testEngine();
  const attributes = toAttributes({ 'exception.type': 'KeyError', 'exception.message': 'zip' });
  const events = [{ name: 'exception', time: START + 7n, attributes, droppedAttributesCount: 0 }];
  await own.send(traces([span({ traceId: traceId(1), statusCode: 2, events })]));
  expect((await own.get(`/api/traces/${traceId(1)}`)).spans).toMatchObject([
    { failure: 'KeyError: zip', events: [{ name: 'exception', offsetNs: 7 }] },
  ]);
});
