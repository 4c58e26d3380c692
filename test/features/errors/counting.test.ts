import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Batch } from '../../../electron/otlp/model';
import { openEngine, testEngine } from '../../support/engine';
import type { TestEngine } from '../../support/engine';
import { log, logs, spanId, traces } from '../../support/telemetry';
import { at, childOf, errorsOf, event, groupsOf, logIn, request, thrown } from './support';

const DECLINED = thrown('RangeError', 'card declined');
const ONCE = ['1 RangeError: card declined'];
const TWICE = ['2 RangeError: card declined'];
const FAILED = { statusCode: 2 };

let app: TestEngine;
beforeAll(async () => void (app = await openEngine()));
afterAll(() => app.stop());

async function errorsIn(...batches: Batch[]) {
  await app.call('POST', '/api/sessions', {});
  await app.send(...batches);
  return errorsOf(app);
}

const printed = (times: number[], body = DECLINED.stack, service = 'test') =>
  logs(
    times.map((ms) => log({ time: at(ms), body })),
    { 'service.name': service },
    { name: 'stderr' },
  );

test('an exception on a span, its ancestors, a log and the output counts once, and its callers not at all', async () => {
  const page = request({ ...FAILED, statusMessage: 'could not pay' });
  const call = childOf(page, { ...FAILED, kind: 3 });
  const server = childOf(call, { ...FAILED, kind: 2, events: [event(DECLINED, 12)] });
  const middleware = childOf(server);
  const handler = childOf(middleware, { name: 'charge', events: [event(DECLINED)] });
  const response = childOf(server, { ...FAILED, name: 'GET /pay http send' });
  const errorHandler = childOf(server);
  expect(
    await errorsIn(
      traces([page, call], { 'service.name': 'web' }),
      traces([server, middleware, handler, response, errorHandler]),
      logs([logIn(errorHandler, DECLINED)]),
      printed([300]),
    ),
  ).toEqual(ONCE);
  expect(await groupsOf(app)).toMatchObject([
    {
      services: ['test'],
      frame: { name: 'charge', location: '/app/pay.js:12:9' },
      stack: DECLINED.stack,
      recent: [{ signal: 'traces', spanId: handler.spanId, spanName: 'charge', time: String(at(10)) }],
    },
  ]);
});

test('separate throws in one trace count separately', async () => {
  const root = request({ ...FAILED, events: [event(DECLINED, 60)] });
  const attempts = [10, 20].map((ms) => childOf(root, { ...FAILED, events: [event(DECLINED, ms)] }));
  expect(await errorsIn(traces([root, ...attempts]), logs(attempts.map((each) => logIn(each, DECLINED))))).toEqual(
    TWICE,
  );

  expect(await errorsIn(traces([request({ events: [event(DECLINED, 10), event(DECLINED, 10)] })]))).toEqual(TWICE);

  const quiet = request();
  const retries = [1, 2].map((n) => logIn(quiet, DECLINED, { body: `attempt ${n} failed` }));
  expect(await errorsIn(traces([quiet]), logs(retries))).toEqual(TWICE);

  const wrapper = request({ ...FAILED, events: [event(thrown('PayError', 'could not pay'), 60)] });
  expect(await errorsIn(traces([wrapper, childOf(wrapper, { events: [event(DECLINED)] })]))).toEqual([
    '1 PayError: could not pay',
    ...ONCE,
  ]);
});

test('one throw that a span or a logger records twice counts once', async () => {
  const parting = [event(DECLINED, 100), event(DECLINED, 100)];
  expect(await errorsIn(traces([request({ ...FAILED, statusMessage: 'card declined', events: parting })]))).toEqual(
    ONCE,
  );

  const root = request();
  const bodies = ['charge failed', 'unhandled error'];
  expect(await errorsIn(logs(bodies.map((body) => logIn(root, DECLINED, { body }))))).toEqual(ONCE);

  const traceback = (...files: string[]) => ({
    type: 'KeyError',
    message: "'id'",
    stack: `Traceback (most recent call last):\n${files.map((file) => `  File "${file}", line 1, in f\n`).join('')}KeyError: 'id'`,
  });
  const events = [event(traceback('/app/a.py')), event(traceback('/site-packages/trace.py', '/app/a.py'), 11)];
  expect(await errorsIn(traces([request({ events })]))).toEqual(["1 KeyError: 'id'"]);
});

test('a printed stack pairs with one throw of its service at about its time', async () => {
  const throws = (...times: number[]) =>
    traces(times.map((ms) => request({ startTime: at(ms), endTime: at(ms + 1), events: [event(DECLINED, ms)] })));
  const burst = Array.from({ length: 500 }, (_, index) => index);
  expect(await errorsIn(throws(...burst), printed(burst.map((ms) => ms + 250)))).toEqual([
    '500 RangeError: card declined',
  ]);
  expect(await errorsIn(throws(0), printed([5, 6]))).toEqual(TWICE);
  expect(await errorsIn(throws(0), printed([60_000]))).toEqual(TWICE);
  expect(await errorsIn(throws(0), printed([5], DECLINED.stack, 'other'))).toEqual(TWICE);
});

test('a span that failed with only a logged or printed exception is no second error', async () => {
  const root = request(FAILED);
  expect(await errorsIn(traces([root]), logs([logIn(root, DECLINED)]))).toEqual(ONCE);
  expect(await errorsIn(traces([root]), printed([101]))).toEqual(ONCE);
  expect(await groupsOf(app)).toMatchObject([{ recent: [{ signal: 'logs', traceId: root.traceId }] }]);
  expect(await errorsIn(traces([root]), printed([9000]))).toEqual([...ONCE, '1 : GET /pay']);
});

test('of failed spans with no exception, the innermost count', async () => {
  const root = request({ ...FAILED, attrs: { 'http.response.status_code': 500n } });
  const step = childOf(root);
  const queries = [3, 14].map((s) => childOf(step, { ...FAILED, statusMessage: `timed out after ${s} s` }));
  const bare = request({ ...FAILED, attrs: { 'http.response.status_code': 503n } });
  const response = childOf(bare, { ...FAILED, name: 'GET /pay http send' });
  expect(await errorsIn(traces([root, step, ...queries, bare, response, request()]))).toEqual([
    '2 : timed out after 14 s',
    '1 HTTP 503: GET /pay',
  ]);
});

test('a failed call is one error with the exception that reports it', async () => {
  const root = request({ ...FAILED, events: [event(thrown('Error', '14 UNAVAILABLE: no route'), 60)] });
  const call = (code: bigint) =>
    childOf(root, { ...FAILED, name: 'Get', kind: 3, attrs: { 'rpc.grpc.status_code': code } });
  expect(await errorsIn(traces([root, call(14n), call(4n)]))).toEqual([
    '1 Error: 14 UNAVAILABLE: no route',
    '1 gRPC 4: Get',
  ]);
});

test('a failed query is one error with the exception that quotes it', async () => {
  const root = request({ ...FAILED, events: [event(thrown('PgError', 'canceled due to lock timeout'), 60)] });
  const query = childOf(root, { ...FAILED, kind: 3, statusMessage: 'lock timeout' });
  expect(await errorsIn(traces([root, query]))).toEqual(['1 PgError: canceled due to lock timeout']);
});

test('what was handled, or happened behind a queue, does not hide a failure', async () => {
  const root = request({ ...FAILED, statusMessage: 'out of stock' });
  expect(await errorsIn(traces([root, childOf(root, { events: [event(DECLINED)] })]))).toEqual([
    ...ONCE,
    '1 : out of stock',
  ]);
  const send = childOf(root, { kind: 4 });
  const job = childOf(send, { ...FAILED, kind: 5, events: [event(DECLINED)] });
  expect(await errorsIn(traces([root, send, job]))).toEqual([...ONCE, '1 : out of stock']);
});

test('spans that are each other’s parents still give an error', async () => {
  const first = request({ ...FAILED, parentSpanId: spanId(1) });
  const second = childOf(first, { ...FAILED, name: first.name, spanId: spanId(1) });
  expect(await errorsIn(traces([first, second]))).toEqual(['1 : GET /pay']);
});

test('copies from two pipelines count once', async () => {
  const pipeline = '{ receivers: [otlp], exporters: [viewer] }';
  const twice = await testEngine({
    yaml: `
receivers: { otlp: { protocols: { http: { endpoint: "127.0.0.1:0" } } } }
exporters: { viewer: {} }
service:
  pipelines: { traces: ${pipeline}, traces/2: ${pipeline}, logs: ${pipeline}, logs/2: ${pipeline} }`,
  });
  await twice.send(traces([request({ events: [event(DECLINED)] })]), logs([logIn(request(), DECLINED)]));
  expect((await twice.status()).counts).toMatchObject({ spans: 2, logs: 2 });
  expect(await errorsOf(twice)).toEqual(TWICE);
});
