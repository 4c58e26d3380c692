import { gzipSync } from 'node:zlib';
import { Client, credentials } from '@grpc/grpc-js';
import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { ZipkinExporter } from '@opentelemetry/exporter-zipkin';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import jaeger from 'jaeger-client';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openEngine, type TestEngine } from '../../support/engine';
import { emitBatch, encoded, GRPC_BATCH, id, PostSpans, THRIFT_BATCH, ZipkinSpans } from '../../support/legacy-schemas';
import { ANY_PORT, sendDatagrams, startListener } from '../../support/listening';
import { eventually } from '../../support/scraping';
import { attributesOf, itemsOf } from '../../support/telemetry';

const resourcesOf = (batch) => batch.resources.map(({ resource }) => attributesOf(resource));

describe('services on different clients', () => {
  let engine: TestEngine;
  let traceId: string;
  const query = async (path: string) => (await engine.get(`/jaeger/api/${path}`)).data;

  function sdk(service: string, exporter) {
    const resource = resourceFromAttributes({ 'service.name': service });
    return new NodeTracerProvider({ resource, spanProcessors: [new SimpleSpanProcessor(exporter)] });
  }

  beforeAll(async () => {
    engine = await openEngine({
      rehearse: true,
      yaml: `
receivers:
  otlp: {protocols: {http: {endpoint: '127.0.0.1:0'}}}
  zipkin: {endpoint: '127.0.0.1:0'}
  jaeger: {protocols: {thrift_http: {endpoint: '127.0.0.1:0'}, thrift_binary: {endpoint: '127.0.0.1:0'}}}
exporters: {nop: }
service:
  pipelines:
    traces: {receivers: [otlp, zipkin, jaeger], exporters: [nop]}
    traces/again: {receivers: [zipkin], exporters: [nop]}`,
    });
    const ports = Object.fromEntries((await engine.status()).endpoints.map(({ id, port }) => [id, port]));
    const url = (id: string, path: string) => `http://127.0.0.1:${ports[id]}${path}`;
    const legacy = (serviceName: string, reporter) =>
      jaeger.initTracer({ serviceName, sampler: { type: 'const', param: 1 }, reporter }, {});

    const front = sdk('front', new OTLPTraceExporter({ url: url('otlp/http', '/v1/traces') }));
    const root = front.getTracer('test').startSpan('GET /');
    traceId = root.spanContext().traceId;

    const cart = legacy('cart', { agentHost: '127.0.0.1', agentPort: ports['jaeger/thrift_binary'] });
    const childOf = cart.extract('http_headers', { 'uber-trace-id': `${traceId}:${root.spanContext().spanId}:0:1` });
    const add = cart.startSpan('add/item', { childOf, tags: { 'span.kind': 'server', items: 3, name: 'a b' } });
    const stock = legacy('stock room', { collectorEndpoint: url('jaeger/thrift_http', '/api/traces') });
    const reserve = stock.startSpan('reserve', { childOf: add.context(), startTime: Date.now() - 2000 });

    const bank = sdk('bank', new ZipkinExporter({ url: url('zipkin/http', '/api/v2/spans') }));
    const parent = { traceId, spanId: reserve.context().spanIdStr.padStart(16, '0'), traceFlags: 1 };
    const charge = bank
      .getTracer('test')
      .startSpan('charge', { kind: SpanKind.CLIENT }, trace.setSpanContext(ROOT_CONTEXT, parent));
    charge.setStatus({ code: SpanStatusCode.ERROR, message: 'declined' }).end();
    reserve.log({ event: 'low', left: 1 }).finish();
    add.finish();
    root.end();
    await Promise.all([
      front.shutdown(),
      bank.shutdown(),
      ...[cart, stock].map((each) => new Promise((done) => each.close(done))),
    ]);
    await eventually(async () => expect((await engine.status()).counts.spans).toBe(5));
  });
  afterAll(() => engine.stop());

  test('join in one trace', async () => {
    const [{ spans, processes }] = await query(`traces/${traceId}`);
    const nameOf = (spanID) => spans.find((span) => span.spanID === spanID)?.operationName;
    const rows = spans.map((span) => [
      processes[span.processID].serviceName,
      span.operationName,
      nameOf(span.references[0]?.spanID),
    ]);
    expect(rows.sort()).toEqual([
      ['bank', 'charge', 'reserve'],
      ['cart', 'add/item', 'GET /'],
      ['front', 'GET /', undefined],
      ['stock room', 'reserve', 'add/item'],
    ]);
    expect(spans.flatMap(({ logs }) => logs)[0].fields[0]).toEqual({ key: 'event', type: 'string', value: 'low' });
    expect((await engine.status()).refusals).toEqual([]);
  });

  test("are listed by Jaeger's query API", async () => {
    expect(await query('services')).toEqual(['bank', 'cart', 'front', 'stock room']);
    expect(await query('services/stock%20room/operations')).toEqual(['reserve']);
    expect(await query('operations?service=cart&spanKind=server')).toEqual([{ name: 'add/item', spanKind: 'server' }]);
    expect(await query(`traces?traceID=${traceId}&traceID=1`)).toHaveLength(1);
  });

  test.each([
    ['service=cart&operation=add/item&tags={"items":"3","span.kind":"server"}&tag=name:a b', 1],
    ['service=cart&operation=reserve', 0],
    ['service=cart&tag=items:4', 0],
    ['service=bank&tags={"error":true}&limit=20&lookback=1h&minDuration=', 1],
    ['service=front&tags={"error":"true"}', 0],
    ['service=stock room&minDuration=1.5s', 1],
    ['service=stock room&maxDuration=1500ms', 0],
    ['service=cart&start=1000000&end=2000000', 0],
    ['service=cart&start=1700000000000000', 1],
  ])('are searched: %s', async (search, count) => {
    expect((await query(`traces?${search}`)).map(({ spans }) => spans.length)).toEqual(Array(count).fill(4));
  });

  test("the query API needs the token, and answers errors in Jaeger's form", async () => {
    for (const path of ['/jaeger/api/services', '/%6Aaeger/api/services']) {
      expect((await fetch(engine.origin + path)).status).toBe(401);
    }
    const errorAt = async (path) => (await (await engine.request('GET', `/jaeger/api/${path}`)).json()).errors;
    expect(await errorAt('traces/abc')).toEqual([{ code: 404, msg: 'trace not found' }]);
    expect(await errorAt('traces')).toEqual([{ code: 400, msg: 'service: is required' }]);
    expect((await errorAt('traces?service=a&tags=x'))[0].msg).toMatch(/^tags: expected a JSON object/);
    expect((await errorAt('traces?service=a&minDuration=5'))[0].msg).toMatch(/^minDuration: expected a duration/);
    expect(await errorAt('traces?traceID=xyz')).toEqual([{ code: 400, msg: 'traceID: expected up to 32 hex digits' }]);
    expect(await errorAt(`traces?service=a${'&tag=k:v'.repeat(100)}`)).toMatchObject([{ code: 400 }]);
    expect(await errorAt('dependencies')).toMatchObject([{ code: 404 }]);
  });

  test("the OpenAPI document gives the query API's errors in Jaeger's form", async () => {
    const { paths, components } = await engine.get('/api/openapi.json');
    const { responses } = paths['/jaeger/api/traces/{traceId}'].get;
    const schemaOf = (status: string) => responses[status].content['application/json'].schema.$ref;
    expect(schemaOf('default')).toBe('#/components/schemas/JaegerError');
    expect(schemaOf('401')).toBe('#/components/schemas/Error');
    const sent = await (await engine.request('GET', '/jaeger/api/traces/abc')).json();
    expect(Object.keys(sent).sort()).toEqual(components.schemas.JaegerError.required.toSorted());
  });
});

describe('jaeger', () => {
  test.each(['compact', 'binary'] as const)('reads %s Thrift over UDP, after a faulty datagram', async (protocol) => {
    const { port, batch, refusals } = await startListener('jaeger', { protocols: { thrift_compact: ANY_PORT } });
    const datagram = emitBatch(protocol, THRIFT_BATCH);
    await sendDatagrams(port, datagram.subarray(0, -1), datagram);
    const received = await batch();
    const spans = itemsOf(received);
    expect(spans).toHaveLength(20);
    expect(spans[19]).toMatchObject({
      traceId: '0000000000000007fedcba9876543210',
      spanId: '0000000000000014',
      parentSpanId: '00000000000000ff',
      name: 'décompte',
      startTime: 1_700_000_000_000_001_000n,
      endTime: 1_700_000_000_000_251_000n,
    });
    expect(attributesOf(spans[0])).toEqual({ ratio: 0.25, on: true, off: false, big: 9_007_199_254_740_993n });
    expect(resourcesOf(received)).toEqual([{ 'service.name': 'agent', 'host.name': 'box' }]);
    expect(refusals).toEqual([expect.stringMatching(`invalid ${protocol} Thrift .* cut short`)]);
  });

  test('keeps the good spans of a gRPC batch', async () => {
    const { port, batches, refusals } = await startListener('jaeger', { protocols: { grpc: ANY_PORT } });
    const client = new Client(`127.0.0.1:${port}`, credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
    const path = '/jaeger.api_v2.CollectorService/PostSpans';
    const error = await new Promise((done) =>
      client.makeUnaryRequest(path, (batch) => encoded(PostSpans, { batch }), String, GRPC_BATCH, done),
    );
    client.close();
    expect(error).toBeNull();
    const [own] = itemsOf(...batches);
    expect(own).toMatchObject({
      parentSpanId: '0c'.repeat(8),
      statusCode: 2,
      endTime: 1_700_000_001_000_006_000n,
      events: [{ name: 'retry', time: 1_700_000_001_000_000_000n }],
    });
    expect(attributesOf(own)).toEqual({ zero: 0n, ratio: NaN, raw: Uint8Array.of(0, 255) });
    expect(resourcesOf(batches[0])).toEqual([{ 'service.name': 'own' }, { 'service.name': 'shared' }]);
    expect(refusals).toEqual([expect.stringMatching(/^1 span\(s\) rejected.*traceID/)]);
  });

  test('reports a taken UDP port, and can move', async () => {
    const first = await startListener('jaeger', { protocols: { thrift_compact: ANY_PORT } });
    const second = await startListener('jaeger', {
      protocols: { thrift_compact: { endpoint: `localhost:${first.port}` } },
    });
    expect(second.endpoint.failure?.message).toMatch(/already in use.*protocols::thrift_compact::endpoint/);
    await second.endpoint.moveTo(0);
    await sendDatagrams(second.endpoint.port, emitBatch('compact', THRIFT_BATCH));
    expect(itemsOf(await second.batch())).toHaveLength(20);
  });
});

describe('zipkin', () => {
  async function zipkin(config = {}) {
    const listener = await startListener('zipkin', { ...ANY_PORT, ...config });
    const post = (body, headers = {}, path = '/api/v2/spans') =>
      fetch(`http://127.0.0.1:${listener.port}${path}`, { method: 'POST', body, headers });
    return { ...listener, post };
  }

  test('reads gzipped protobuf', async () => {
    const { post, batches } = await zipkin({ parse_string_tags: true });
    const span = {
      traceId: id('0a'.repeat(8)),
      id: id('0b'.repeat(8)),
      kind: 'SERVER',
      timestamp: 5,
      duration: 2,
      localEndpoint: { serviceName: 'a', ipv4: id('7f000001'), port: 80 },
      remoteEndpoint: { ipv6: id(`20010db8${'0'.repeat(23)}1`) },
      annotations: [{ timestamp: 6, value: 'ws' }],
      tags: { count: '12', ratio: '0.5', on: 'true', version: '1.2.3', error: '' },
    };
    const headers = { 'content-type': 'application/x-protobuf', 'content-encoding': 'gzip' };
    expect((await post(gzipSync(encoded(ZipkinSpans, { spans: [span] })), headers)).status).toBe(202);
    const [read] = itemsOf(...batches);
    expect(read).toMatchObject({ traceId: '0'.repeat(16) + '0a'.repeat(8), kind: 2, endTime: 7000n, statusCode: 2 });
    expect(read.events).toMatchObject([{ name: 'ws', time: 6000n }]);
    expect(attributesOf(read)).toEqual({
      ...{ count: 12n, ratio: 0.5, on: true, version: '1.2.3' },
      ...{ 'net.host.ip': '127.0.0.1', 'net.host.port': 80n, 'net.peer.ip': '2001:db8::1' },
      ...{ 'network.local.address': '127.0.0.1', 'network.peer.address': '2001:db8::1' },
    });
  });

  test('refuses what it cannot read, and keeps good spans beside bad ones', async () => {
    const { post, batches, refusals } = await zipkin();
    expect((await post('[{"traceId":"1","id":"2"},{"traceId":"xyz","id":"3"}]')).status).toBe(202);
    expect((await post('{}')).status).toBe(400);
    expect((await post('[]', {}, '/api/v1/spans')).status).toBe(415);
    expect(itemsOf(...batches)).toHaveLength(1);
    expect(refusals).toEqual([
      expect.stringContaining('"xyz"'),
      'the body is not a list of Zipkin spans',
      'Zipkin v1 is not read',
    ]);
  });
});
