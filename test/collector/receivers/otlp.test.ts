import { once } from 'node:events';
import { request } from 'node:http';
import { connect as connectHttp2 } from 'node:http2';
import { networkInterfaces } from 'node:os';
import { connect } from 'node:tls';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { compressionAlgorithms, status } from '@grpc/grpc-js';
import snappy from 'snappyjs';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { encodeJson } from '../../../electron/otlp/json/codec';
import type { Value } from '../../../electron/otlp/model';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { openEngine, testEngine } from '../../support/engine';
import type { TestEngine } from '../../support/engine';
import { sendGrpc } from '../../support/grpc';
import { responseType, rpcStatus } from '../../support/reference-proto';
import { itemsIn, log, logs, span, traces } from '../../support/telemetry';

const MIB = 2 ** 20;
const hasIpv6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === '::1'));
let engine: TestEngine;

beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());
beforeEach(async () => {
  await engine.call('DELETE', `/api/sessions/${(await engine.status()).sessionId}/data`);
  await engine.call('DELETE', '/api/refusals');
});

const oneSpan = () => encodeProtobuf(traces([span()]));
const storedSpans = async () => (await engine.status()).counts.spans;
const stored = async () => itemsIn(await engine.exported());
const overGrpc = (body: Uint8Array, options = {}) => sendGrpc(`127.0.0.1:${engine.grpcPort}`, 'traces', body, options);
const jsonSpan = (fields: string) => `{"resourceSpans":[{"scopeSpans":[{"spans":[{${fields}}]}]}]}`;
const IDS = '"traceId":"5b8efff798038103d269b633813fc60c","spanId":"eee19b7ec3c1b174"';

async function statusIn(response: Response) {
  const isJson = response.headers.get('content-type') === 'application/json';
  const body: any = isJson ? await response.json() : rpcStatus.decode(new Uint8Array(await response.arrayBuffer()));
  return { http: response.status, code: body.code, message: body.message };
}

describe('addresses', () => {
  test.each(['127.0.0.1', ...(hasIpv6 ? ['[::1]'] : [])])('both protocols work on both ports of %s', async (host) => {
    for (const port of [engine.grpcPort, engine.httpPort]) {
      expect((await sendGrpc(`${host}:${port}`, 'traces', oneSpan())).error).toBeNull();
      const headers = { 'content-type': 'application/x-protobuf' };
      expect(
        (await fetch(`http://${host}:${port}/v1/traces`, { method: 'POST', headers, body: oneSpan() })).status,
      ).toBe(200);
    }
    expect(await storedSpans()).toBe(4);
  });

  test('TLS on a plain port is refused, with the setting to change', async () => {
    await once(connect({ host: '127.0.0.1', port: engine.grpcPort }), 'error');
    expect((await engine.status()).refusals).toMatchObject([
      { cause: expect.stringContaining('TLS'), fix: expect.stringContaining('OTEL_EXPORTER_OTLP_INSECURE') },
    ]);
  });

  test.each([
    ['/', 'needs its full path'],
    ['/v1/traces/v1/traces', 'Take the path off OTEL_EXPORTER_OTLP_ENDPOINT'],
  ])('the path %s is refused, with the setting to change', async (path, fix) => {
    expect((await fetch(engine.otlpOrigin + path, { method: 'POST', body: oneSpan() })).status).toBe(404);
    expect((await engine.status()).refusals).toMatchObject([
      { cause: `nothing is served at the path ${path}`, fix: expect.stringContaining(fix), count: 1 },
    ]);
  });

  test('a gRPC sender may have more in flight than the 64 KiB that HTTP/2 starts with', async () => {
    const session = connectHttp2(`http://127.0.0.1:${engine.grpcPort}`);
    const [settings] = await once(session, 'remoteSettings');
    session.close();
    expect(settings.initialWindowSize).toBeGreaterThan(MIB);
  });

  test('GET is 405', async () => {
    expect((await fetch(`${engine.otlpOrigin}/v1/traces`)).status).toBe(405);
  });

  test('a signal that no pipeline takes is refused by name', async () => {
    const own = await testEngine({
      yaml: 'receivers: {otlp: {protocols: {http: }}}\nexporters: {viewer: }\nservice: {pipelines: {logs: {receivers: [otlp], exporters: [viewer]}}}',
    });
    expect(await statusIn(await own.post('traces', oneSpan()))).toMatchObject({
      http: 404,
      message: expect.stringContaining('no pipeline takes traces'),
    });
    expect((await sendGrpc(`127.0.0.1:${own.httpPort}`, 'traces', oneSpan())).error?.code).toBe(status.UNIMPLEMENTED);
  });
});

describe('content types', () => {
  test('the answer is in the encoding of the request, whatever the letter case', async () => {
    const json = await engine.post('traces', jsonSpan(IDS), { 'content-type': 'Application/JSON; charset=UTF-8' });
    expect([json.status, json.headers.get('content-type'), await json.text()]).toEqual([200, 'application/json', '{}']);
    const protobuf = await engine.post('traces', oneSpan());
    expect([protobuf.headers.get('content-type'), await protobuf.text()]).toEqual(['application/x-protobuf', '']);
  });

  test.each(['{}', '', new Uint8Array()])('the body %j is a success', async (body) => {
    expect((await engine.post('metrics', body)).status).toBe(200);
  });

  test('another type is refused by name', async () => {
    const answer = await statusIn(await engine.post('traces', 'hello', { 'content-type': 'text/plain' }));
    expect(answer).toMatchObject({ http: 415, message: expect.stringContaining('text/plain') });
  });
});

describe('CORS', () => {
  const preflight = (target: TestEngine, origin: string) =>
    fetch(`${target.otlpOrigin}/v1/traces`, {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'content-type' },
    });

  test.each(['http://localhost:5173', 'http://127.0.0.1:3000', 'https://[::1]'])('%s passes', async (origin) => {
    const { headers } = await preflight(engine, origin);
    expect(headers.get('access-control-allow-origin')).toBe(origin);
    expect(headers.get('access-control-allow-headers')).toContain('content-type');
    expect((await engine.post('traces', oneSpan(), { origin })).headers.get('access-control-allow-origin')).toBe(
      origin,
    );
  });

  test('other origins pass only when configured', async () => {
    expect((await preflight(engine, 'http://localhost.shop.example')).headers.has('access-control-allow-origin')).toBe(
      false,
    );
    expect((await engine.post('traces', oneSpan(), { origin: 'https://app.shop.example' })).status).toBe(403);
    expect(await storedSpans()).toBe(0);
    const own = await testEngine({
      yaml: `
        receivers: {otlp: {protocols: {http: {cors: {allowed_origins: ['https://*.shop.example']}}}}}
        exporters: {viewer: }
        service: {pipelines: {traces: {receivers: [otlp], exporters: [viewer]}}}`,
    });
    expect((await preflight(own, 'https://app.shop.example')).status).toBe(204);
    expect((await preflight(own, 'https://other.example')).status).toBe(403);
  });
});

/** A frame of RFC 8878 with a 1 MiB window, from raw blocks (bytes) and run-length blocks (a count of zeros). */
function zstdFrame(blocks: (Uint8Array | number)[], windowLog = 20) {
  const parts = blocks.flatMap((block, index) => {
    const isRun = typeof block === 'number';
    const header = Buffer.alloc(3);
    header.writeUIntLE(
      ((isRun ? block : block.length) << 3) | (isRun ? 2 : 0) | Number(index === blocks.length - 1),
      0,
      3,
    );
    return [header, isRun ? Buffer.of(0) : block];
  });
  return Buffer.concat([Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3), ...parts]);
}

function snappyFramed(body: Uint8Array) {
  const block = snappy.compress(Buffer.from(body));
  return Buffer.concat([
    Buffer.from('\xff\x06\0\0sNaPpY', 'latin1'),
    Buffer.of(0, block.length + 4, 0, 0),
    Buffer.alloc(4),
    block,
  ]);
}

describe('compression', () => {
  test.each<[string, (body: Uint8Array) => Uint8Array]>([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['zstd', (body) => Buffer.concat([zstdFrame([body.subarray(0, 9)]), zstdFrame([body.subarray(9)])])],
    ['snappy', (body) => snappy.compress(Buffer.from(body))],
    ['snappy', snappyFramed],
  ])('%s is accepted', async (encoding, compress) => {
    expect((await engine.post('traces', compress(oneSpan()), { 'content-encoding': encoding })).status).toBe(200);
    expect(await storedSpans()).toBe(1);
  });

  test.each([compressionAlgorithms.gzip, compressionAlgorithms.deflate])(
    'gRPC algorithm %i is accepted',
    async (algorithm) => {
      expect((await overGrpc(oneSpan(), { 'grpc.default_compression_algorithm': algorithm })).error).toBeNull();
      expect(await storedSpans()).toBe(1);
    },
  );

  test('a chunked body is accepted', async () => {
    const body = oneSpan();
    const sending = request(`${engine.otlpOrigin}/v1/traces`, {
      method: 'POST',
      headers: { 'content-type': 'application/x-protobuf' },
    });
    sending.write(body.subarray(0, 10));
    const [response] = await once(sending.end(body.subarray(10)), 'response');
    expect([response.resume().statusCode, await storedSpans()]).toEqual([200, 1]);
  });

  test('another gRPC encoding is refused, and listed by name', async () => {
    const session = connectHttp2(engine.otlpOrigin);
    const stream = session.request({
      ':method': 'POST',
      ':path': '/opentelemetry.proto.collector.trace.v1.TraceService/Export',
      'content-type': 'application/grpc',
      'grpc-encoding': 'zstd',
    });
    const [headers] = await once(stream.end(Buffer.from([1, 0, 0, 0, 1, 0])), 'response');
    session.destroy();
    expect(headers['grpc-status']).toBe(String(status.UNIMPLEMENTED));
    expect((await engine.status()).refusals).toMatchObject([{ cause: expect.stringContaining('zstd') }]);
  });

  test('another encoding is refused by name', async () => {
    const answer = await statusIn(await engine.post('traces', oneSpan(), { 'content-encoding': 'br' }));
    expect(answer).toMatchObject({ http: 415, message: expect.stringContaining('"br"') });
  });

  test.each(['gzip', 'deflate', 'zstd', 'snappy'])('a body that is not %s is 400', async (encoding) => {
    const answer = await statusIn(
      await engine.post('traces', Buffer.from('\x09not compressed'), { 'content-encoding': encoding }),
    );
    expect(answer).toMatchObject({ http: 400, message: expect.stringContaining(`not valid ${encoding}`) });
  });
});

describe('limits', () => {
  test('a gRPC request of 20 MiB is accepted', async () => {
    const spans = Array.from({ length: 20 }, () => span({ attrs: { big: 'x'.repeat(MIB) } }));
    expect((await overGrpc(encodeProtobuf(traces(spans)))).error).toBeNull();
    expect(await storedSpans()).toBe(20);
  });

  test.each<[string, () => Uint8Array]>([
    ['identity', () => Buffer.alloc(65 * MIB)],
    ['gzip', () => gzipSync(Buffer.alloc(65 * MIB))],
    ['zstd', () => zstdFrame(Array(1000).fill(MIB / 8), 17)],
    ['zstd', () => zstdFrame([1], 30)],
    ['snappy', () => Buffer.of(0xff, 0xff, 0xff, 0xff, 7, 0)],
  ])('over 64 MiB with %s is 413', async (encoding, body) => {
    expect((await engine.post('traces', body(), { 'content-encoding': encoding })).status).toBe(413);
  });

  test.each([compressionAlgorithms.identity, compressionAlgorithms.gzip])(
    'over 64 MiB on gRPC (algorithm %i)',
    async (algorithm) => {
      const { error } = await overGrpc(Buffer.alloc(65 * MIB), { 'grpc.default_compression_algorithm': algorithm });
      expect(error?.code).toBe(status.RESOURCE_EXHAUSTED);
      expect((await engine.status()).refusals[0]?.fix).toContain('smaller batches');
    },
  );

  test('values nest 100 deep and no deeper', async () => {
    const nested = (depth: number): Value =>
      depth === 0 ? 'x' : { entries: [{ key: 'k', value: nested(depth - 1) }] };
    const request = (depth: number) => traces([span({ attrs: { nested: nested(depth) } })]);
    for (const encode of [encodeProtobuf, encodeJson]) {
      expect((await engine.post('traces', encode(request(100)))).status).toBe(200);
      const answer = await statusIn(await engine.post('traces', encode(request(101))));
      expect(answer).toMatchObject({ http: 400, message: expect.stringContaining('nested more than 100') });
    }
    expect((await overGrpc(encodeProtobuf(request(101)))).error?.code).toBe(status.INVALID_ARGUMENT);
    expect((await engine.post('traces', '['.repeat(MIB))).status).toBe(400);
  });
});

describe('faulty requests', () => {
  test('truncated protobuf and broken JSON name the cause, and store nothing', async () => {
    const batch = traces([span(), span()]);
    const truncated = encodeProtobuf(batch).subarray(0, -5);
    expect(await statusIn(await engine.post('traces', truncated))).toEqual({
      http: 400,
      code: 3,
      message: expect.stringContaining('truncated'),
    });
    expect(await statusIn(await engine.post('traces', encodeJson(batch).slice(0, -5)))).toEqual({
      http: 400,
      code: 3,
      message: expect.stringContaining('invalid JSON'),
    });
    expect((await overGrpc(truncated)).error).toMatchObject({
      code: status.INVALID_ARGUMENT,
      details: expect.stringContaining('truncated'),
    });
    expect(await storedSpans()).toBe(0);
  });

  test('unusable spans are counted in partial_success, and the rest is kept', async () => {
    const mixed = () => traces([span(), span({ spanId: 'abcd' }), span({ traceId: '0'.repeat(32) })]);
    const expected = {
      partialSuccess: { rejectedSpans: '2', errorMessage: expect.stringContaining('span id is 2 bytes, not 8') },
    };
    expect(await (await engine.post('traces', encodeJson(mixed()))).json()).toEqual(expected);
    const { response } = await overGrpc(encodeProtobuf(mixed()));
    expect(responseType('traces').decode(response!).toJSON()).toEqual(expected);
    expect(await storedSpans()).toBe(2);
  });

  test('a log with a malformed id is kept, with a warning', async () => {
    const answer: any = await (await engine.post('logs', encodeJson(logs([log({ traceId: 'abcd' })])))).json();
    expect(answer.partialSuccess).toEqual({
      rejectedLogRecords: '0',
      errorMessage: expect.stringContaining('trace id is 2 bytes'),
    });
    expect(await stored()).toMatchObject([{ body: 'log', traceId: '' }]);
  });
});

describe('lenient JSON', () => {
  test('upper-case ids, enum names, snake_case, unknown fields and null', async () => {
    const fields = `"trace_id":"5B8EFFF798038103D269B633813FC60C","span_id":"EEE19B7EC3C1B174","kind":"SPAN_KIND_SERVER",
      "status":{"code":"STATUS_CODE_ERROR"},"future":[1],"events":null,"parentSpanId":null`;
    await engine.post('traces', `{"resource_spans":[{"resource":null,"scope_spans":[{"spans":[{${fields}}]}]}]}`);
    expect(await stored()).toMatchObject([
      { traceId: '5b8efff798038103d269b633813fc60c', spanId: 'eee19b7ec3c1b174', kind: 2, statusCode: 2 },
    ]);
  });

  test('base64 ids, where their length leaves no doubt', async () => {
    await engine.post('traces', jsonSpan('"traceId":"W47/95gDgQPSabYzgT/GDA==","spanId":"7uGbfsPBsXQ="'));
    expect(await stored()).toMatchObject([{ traceId: '5b8efff798038103d269b633813fc60c', spanId: 'eee19b7ec3c1b174' }]);
    const answer = await statusIn(
      await engine.post('traces', jsonSpan('"traceId":"W47/95gDgQPS","spanId":"7uGbfsPBsXQ="')),
    );
    expect(answer).toMatchObject({ http: 400, message: expect.stringContaining('ids are hex') });
  });

  test('bare 64-bit numbers, NaN and Infinity stay exact', async () => {
    const values = ['{"intValue":9007199254740993}', '{"doubleValue":"NaN"}', '{"doubleValue":"-Infinity"}'];
    const attributes = values.map((value) => `{"key":"k","value":${value}}`);
    await engine.post(
      'traces',
      jsonSpan(`${IDS},"startTimeUnixNano":1700000000123456789,"attributes":[${attributes}]`),
    );
    const [kept] = await stored();
    expect(kept.startTime).toBe(1700000000123456789n);
    expect(kept.attributes.map(({ value }: any) => value)).toEqual([9007199254740993n, NaN, -Infinity]);
  });
});

test('invalid UTF-8 becomes U+FFFD, and a NUL is kept', async () => {
  const spoil = (body: string | Uint8Array) =>
    Buffer.from(Buffer.from(body).toString('latin1').replace('#', '\xff'), 'latin1');
  const request = () => logs([log({ body: 'a#b\0c' })]);
  await engine.post('logs', spoil(encodeProtobuf(request()).slice()));
  await engine.post('logs', spoil(encodeJson(request())), { 'content-type': 'application/json' });
  expect((await stored()).map(({ body }) => body)).toEqual(['a\ufffdb\0c', 'a\ufffdb\0c']);
});

test('a request sent again shows its spans once, and a changed span with the same id is kept', async () => {
  const spans = [span({ attrs: { try: 1n } }), span()];
  await Promise.all([engine.send(traces(spans)), engine.send(traces(spans))]);
  await engine.post('traces', encodeJson(traces(spans)));
  expect(await storedSpans()).toBe(2);
  await engine.send(traces([{ ...spans[0]!, attributes: [{ key: 'try', value: 2n }] }]));
  expect((await engine.get(`/api/traces/${spans[0]!.traceId}`)).spans).toHaveLength(2);
});
