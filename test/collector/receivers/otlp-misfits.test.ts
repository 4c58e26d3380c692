import { readFileSync } from 'node:fs';
import protobuf from 'protobufjs';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { encodeJson } from '../../../electron/otlp/json/codec';
import { SIGNALS } from '../../../electron/otlp/model';
import type { Signal } from '../../../electron/otlp/model';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { openEngine, testEngine } from '../../support/engine';
import type { TestEngine } from '../../support/engine';
import { sendGrpc } from '../../support/grpc';
import { counter, numberPoint } from '../../support/metric-points';
import { oldJson, oldProtobuf } from '../../support/old-otlp';
import { responseType } from '../../support/reference-proto';
import { flatten, itemsIn, log, logs, metrics, span, traces } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());
beforeEach(async () => {
  await engine.call('DELETE', `/api/sessions/${(await engine.status()).sessionId}/data`);
  await engine.call('DELETE', '/api/refusals');
});

const input = (name: string) => readFileSync(new URL(`../../fixtures/inputs/${name}`, import.meta.url), 'utf8');
const BATCHES = {
  traces: traces([span({ attrs: { a: 'b' } })]),
  logs: logs([log({ body: 'lit' })]),
  metrics: metrics([counter('hits', [numberPoint(0, 1, 3)])]),
};

async function post(signal: Signal, body: string | Uint8Array) {
  const response = await engine.post(signal, body);
  expect(response.status).toBe(200);
  const answer: any =
    typeof body === 'string'
      ? await response.json()
      : responseType(signal).decode(new Uint8Array(await response.arrayBuffer()));
  const { counts, refusals } = await engine.status();
  return {
    message: answer.partialSuccess?.errorMessage,
    refusals,
    stored: counts.spans + counts.logs + counts.metricPoints,
  };
}

describe.each(SIGNALS)('%s by instrumentation library', (signal) => {
  const batch = BATCHES[signal];
  test.each([
    ['JSON', oldJson(batch)],
    [
      'snake_case JSON',
      oldJson(batch).replace(/"\w+":/g, (key) => key.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`)),
    ],
    ['protobuf', oldProtobuf(batch)],
    ['JSON that has both lists', oldJson(batch, 'both')],
    ['protobuf that has both lists', oldProtobuf(batch, 'both')],
  ])('are stored once, from %s', async (_form, body) => {
    expect(await post(signal, body)).toEqual({ message: undefined, refusals: [], stored: 1 });
    expect(flatten(await engine.exported())).toEqual(flatten([batch]));
  });
});

test('the earliest JSON, with `logs`, typed sums and labels, is read', async () => {
  await post('logs', '{"resourceLogs":[{"instrumentationLibraryLogs":[{"logs":[{"body":{"stringValue":"lit"}}]}]}]}');
  const point = '{"labels":[{"key":"a","value":"b"}],"timeUnixNano":"5","value":7}';
  const metric = `{"name":"hits","intSum":{"dataPoints":[${point}]}}`;
  await post('metrics', `{"resourceMetrics":[{"instrumentationLibraryMetrics":[{"metrics":[${metric}]}]}]}`);
  const items = itemsIn(await engine.exported());
  expect(items.find((item) => item.body)).toMatchObject({ body: 'lit' });
  expect(items.find((item) => item.data).data).toMatchObject({
    type: 'sum',
    points: [{ value: 7n, attributes: [{ key: 'a', value: 'b' }] }],
  });
});

const zipkinSpan = protobuf.Writer.create().uint32(10).bytes(Buffer.alloc(16, 1)).uint32(26).bytes(Buffer.alloc(8, 1));
const zipkinList = protobuf.Writer.create().uint32(10).bytes(zipkinSpan.uint32(49).fixed64(5).finish()).finish();

test.each<[Signal, string | Uint8Array, RegExp]>([
  ['logs', input('not-otlp-log.json'), /expected OTLP JSON with "resourceLogs".*a logger's own JSON/],
  ['logs', '[1]', /found a list/],
  ['traces', '{"spans":[{}]}', /expected "resourceSpans" at the top, but found "spans"/],
  ['traces', '{"resourceSpans":[{"spans":[{}]}]}', /expected "scopeSpans" in resourceSpans, but found "spans"/],
  ['logs', '{"resourceLogs":[{"scopeLogs":[{"records":[{}]}]}]}', /expected "logRecords".*found "records"/],
  ['logs', '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"msg":"a"}]}]}]}', /expected "body".*found "msg"/],
  ['metrics', '{"resourceMetrics":[{"scopeMetrics":[{"metrics":[{"name":"a","value":1}]}]}]}', /"gauge".*"value"/],
  ['metrics', '{"resourceMetrics":[{"scopeMetrics":[{"metrics":[{"sum":{"points":[]}}]}]}]}', /"dataPoints"/],
  ['traces', input('tempo-api-v1.json'), /Tempo.*spanlight import/],
  ['traces', input('zipkin-v1.json'), /Zipkin.*zipkin receiver/],
  ['traces', zipkinList, /Zipkin.*zipkin receiver/],
  ['traces', Buffer.from('120161', 'hex'), /the request has the protobuf field 2/],
  ['logs', Buffer.from('0a032a0161', 'hex'), /a resource has the protobuf field 5/],
  ...SIGNALS.flatMap((path) =>
    SIGNALS.filter((held) => held !== path).flatMap((held) =>
      [encodeJson, encodeProtobuf].map((encode): [Signal, string | Uint8Array, RegExp] => [
        path,
        encode(BATCHES[held]),
        new RegExp(`holds ${held}, but was sent as ${path}.*/v1/${held}`),
      ]),
    ),
  ),
])('a body that is no OTLP %s is answered and listed (%#)', async (signal, body, expected) => {
  const { message, refusals, stored } = await post(signal, body);
  expect(message).toMatch(expected);
  expect(refusals.map(({ cause, fix }: any) => `${cause}. ${fix}`)).toEqual([message]);
  expect([stored, refusals[0].isPartial]).toEqual([0, false]);
});

test.each(['', '{}', '{"resourceSpans":[]}', '{"resourceSpans":[{"resource":{},"scopeSpans":[{"spans":[]}]}]}'])(
  'the empty request %j is a plain success',
  async (body) => expect(await post('traces', body)).toEqual({ message: undefined, refusals: [], stored: 0 }),
);

test('good records are kept beside a stray one', async () => {
  const body = '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"msg":"a"},{"new":1,"severityText":"INFO"}]}]}]}';
  expect(await post('logs', body)).toMatchObject({ stored: 1, refusals: [{ isPartial: true }] });
});

test.each([
  ['/api/v2/spans', /zipkin receiver.*9411/],
  ['/api/v1/spans', /zipkin receiver/],
  ['/api/traces?format=jaeger.thrift', /jaeger receiver.*thrift_http/],
])('%s is pointed to its own receiver', async (path, advice) => {
  const response = await fetch(`http://127.0.0.1:${engine.httpPort}${path}`, { method: 'POST', body: '[]' });
  expect([response.status, await response.text()]).toEqual([404, expect.stringMatching(advice)]);
});

test("an oversized request is advised of its own signal's setting", async () => {
  const small = await testEngine({
    yaml: `receivers: {otlp: {protocols: {grpc: {max_recv_msg_size_mib: 1}, http: {max_request_body_size: 1000}}}}
exporters: {viewer: }
service: {pipelines: {${SIGNALS.map((signal) => `${signal}: {receivers: [otlp], exporters: [viewer]}`).join(', ')}}}`,
  });
  const settings = { traces: ['OTEL_BSP_'], logs: ['OTEL_BLRP_'], metrics: ['OTEL_METRIC_'] };
  const named = (text = '') => text.match(/OTEL_[A-Z]+_/g);
  for (const signal of SIGNALS) {
    expect(named(await (await small.post(signal, ' '.repeat(2000))).text())).toEqual(settings[signal]);
    const { error } = await sendGrpc(`127.0.0.1:${small.grpcPort}`, signal, Buffer.alloc(2 ** 21));
    expect(named(error?.details)).toEqual(settings[signal]);
  }
  expect((await small.status()).refusals).toHaveLength(6);
});
