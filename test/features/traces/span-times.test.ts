/** Spans whose times are unusable, or that were sent before they ended, in every answer that they could spoil. */
import { expect, test } from 'vitest';
import type { Span } from '../../../electron/otlp/model';
import { testEngine } from '../../support/engine';
import { log, logs, MS, span, spanId, START, traceId, traces } from '../../support/telemetry';

const SERVER = 2;
const END = START + 40n * MS;

/** Ten requests of 40 ms, which span ten seconds. */
const healthy = Array.from({ length: 10 }, (_, index) => {
  const endTime = index === 9 ? START + 10_000n * MS : END;
  return span({ kind: SERVER, startTime: endTime - 40n * MS, endTime });
});

test.each<[string, Partial<Span>]>([
  ['in-seconds', { startTime: START / 1_000_000_000n, endTime: END }],
  ['in-milliseconds', { startTime: START / MS, endTime: END }],
  ['in-microseconds', { startTime: START / 1000n, endTime: END }],
  ['in-milliseconds', { startTime: START / MS, endTime: END / MS }],
  ['in-milliseconds', { startTime: START, endTime: END / MS }],
  ['too-long', { startTime: 5n, endTime: END }],
  ['too-long', { startTime: START, endTime: 2n ** 64n - 1n }],
  ['ends-before-start', { startTime: END, endTime: START }],
  ['unfinished', { startTime: START, endTime: 0n }],
  ['no-start-time', { startTime: 0n, endTime: END }],
])('%s: the span is marked, and left out of axes, rates and percentiles', async (timeProblem, times) => {
  const engine = await testEngine();
  const root = { traceId: traceId(1), spanId: spanId(1), kind: SERVER, ...times };
  const child = span({ traceId: root.traceId, parentSpanId: root.spanId, startTime: START + 5n * MS });
  const alone = Array.from({ length: 20 }, () => span({ kind: SERVER, ...times }));
  await engine.send(traces([...healthy, span(root), child, ...alone]));

  const trace = await engine.get(`/api/traces/${root.traceId}`);
  expect(trace).toMatchObject({ startTime: String(child.startTime), durationNs: 1e6 });
  expect(trace.spans).toContainEqual(expect.objectContaining({ spanId: root.spanId, timeProblem, durationNs: 0 }));
  const { criticalPath } = await engine.get(`/api/traces/${root.traceId}/summary`);
  expect(criticalPath).toMatchObject([{ spanId: child.spanId, ns: 1e6 }]);

  const listed = await engine.get('/api/traces', { sort: 'duration' });
  expect([listed.total, listed.traces[0].durationNs]).toEqual([31, 40e6]);
  const { dots } = await engine.get('/api/traces/plot');
  expect(Math.min(...dots.map(({ startMs }) => startMs))).toBe(Number(START / MS));
  expect((await engine.get('/api/services')).nodes).toMatchObject([
    { count: 31, perSecond: 1, p50Ns: 40e6, p99Ns: 40e6 },
  ]);
  const { sessionId } = await engine.status();
  const { operations } = await engine.get('/api/compare/sessions', { before: sessionId });
  expect(operations.map(({ after }) => after.p95Ns).sort()).toEqual([1e6, 40e6]);
  expect(JSON.stringify(await engine.exportedLines({ trace: root.traceId }))).toContain(
    String(times.endTime || times.startTime),
  );
});

test('a span that took no time is timed, with or without a status message', async () => {
  const engine = await testEngine();
  const instant = { kind: SERVER, endTime: START };
  await engine.send(traces([span(instant), span({ ...instant, name: '9', statusMessage: 'refused' })]));
  expect((await engine.get('/api/services')).nodes).toMatchObject([{ count: 2, perSecond: 2 }]);
});

test.each([
  ['after', [0, 1, 2]],
  ['before', [2, 0, 1]],
])('the finished copy takes the place of unfinished ones that it came %s', async (_, order) => {
  const engine = await testEngine();
  const finished = span({ kind: SERVER, endTime: END, statusCode: 1 });
  const running = { ...finished, endTime: 0n, statusCode: 0 };
  const copies = [running, { ...running, name: 'renamed', statusCode: 2 }, finished];
  for (const index of order) await engine.send(traces([copies[index]!]));

  expect((await engine.get(`/api/traces/${finished.traceId}`)).spans).toMatchObject([
    { status: 'ok', durationNs: 40e6 },
  ]);
  expect((await engine.get('/api/traces')).traces).toMatchObject([{ rootName: 'span', spanCount: 1, errorCount: 0 }]);
  expect((await engine.get('/api/services')).nodes).toMatchObject([{ count: 1, errors: 0 }]);
  expect((await engine.get(`/jaeger/api/traces/${finished.traceId}`)).data[0].spans).toHaveLength(1);
  expect((await engine.status()).counts.spans).toBe(3);
});

test('of unfinished copies alone, the last is shown', async () => {
  const engine = await testEngine();
  const running = span({ endTime: 0n });
  await engine.send(traces([running]), traces([{ ...running, name: 'renamed' }]));
  const { spans } = await engine.get(`/api/traces/${running.traceId}`);
  expect(spans).toMatchObject([{ name: 'renamed', timeProblem: 'unfinished' }]);
});

test('a log with its time in milliseconds is listed, and does not stretch the histogram', async () => {
  const engine = await testEngine();
  await engine.send(logs([log({ time: START }), log({ time: END }), log({ time: START / MS })]));
  expect((await engine.get('/api/logs')).total).toBe(3);
  expect(await engine.get('/api/logs/histogram')).toMatchObject({ startMs: Number(START / MS), stepMs: 1 });
});
