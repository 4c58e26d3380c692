import { once as onceOf } from 'node:events';
import { createServer } from 'node:http2';
import { connect } from 'node:net';
import { gunzipSync, inflateSync } from 'node:zlib';
import { Metadata, status } from '@grpc/grpc-js';
import { decompress as unzstd } from 'fzstd';
import snappy from 'snappyjs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compressZstd } from '../../../electron/collector/component/net/compression/compress-zstd';
import { grpcBackend, httpBackend } from '../../support/backends';
import { startExporter, startExtension } from '../../support/components';
import { referenceDecode, responseType, rpcStatus } from '../../support/reference-proto';
import { log, logs, span, traces } from '../../support/telemetry';

const SECRET = 'hunter2-secret';
const QUICK = { retry_on_failure: { initial_interval: '5ms' } };
const PARTIAL = { partialSuccess: { rejectedSpans: '1', errorMessage: 'too old' } };
const partialBytes = responseType('traces').encode(responseType('traces').fromObject(PARTIAL)).finish();
const firstName = (request) => request.resourceSpans[0].scopeSpans[0].spans[0].name;

/** Exports two spans, and waits until their fate is known. */
async function deliver(type: string, config, extension?) {
  const { exporter, logged } = await startExporter(type, { ...QUICK, ...config }, extension);
  await exporter.export(traces([span({ name: 'first' }), span()]));
  await expect.poll(() => exporter.delivery('traces').queued, { timeout: 10_000 }).toBe(0);
  return { ...exporter.delivery('traces'), log: logged.join('\n') };
}

describe('otlp_http', () => {
  test.each([
    [undefined, 'gzip', gunzipSync],
    ['lz4', 'gzip', gunzipSync],
    ['zstd', 'zstd', unzstd],
    ['deflate', 'deflate', inflateSync],
    ['snappy', 'snappy', snappy.uncompress],
    ['none', undefined, (body) => body],
  ])('compression: %s', async (compression, header, undo) => {
    const { origin, requests } = await httpBackend();
    await deliver('otlphttp', { endpoint: `${origin}/otlp/`, compression });
    expect(requests).toMatchObject([{ url: '/otlp/v1/traces', headers: { 'content-type': 'application/x-protobuf' } }]);
    expect(requests[0].headers['content-encoding']).toBe(header);
    expect(firstName(referenceDecode('traces', undo(requests[0].body)))).toBe('first');
  });

  test("JSON, a signal's own endpoint, a list of headers and an authenticator", async () => {
    const { origin, requests } = await httpBackend();
    const config = {
      traces_endpoint: `${origin}/in?x=1`,
      encoding: 'json',
      compression: 'none',
      headers: [{ name: 'X-Tenant', value: 7 }],
      auth: { authenticator: 'bearertokenauth' },
    };
    await deliver('otlp_http', config, await startExtension('bearertokenauth', { tokens: [SECRET, 'other'] }));
    expect(requests).toMatchObject([
      { url: '/in?x=1', headers: { 'x-tenant': '7', authorization: `Bearer ${SECRET}` } },
    ]);
    expect(firstName(JSON.parse(requests[0].body))).toBe('first');
  });

  test('a signal that has no endpoint is counted as failed', async () => {
    const { exporter } = await startExporter('otlp_http', { traces_endpoint: (await httpBackend()).origin });
    await exporter.export(logs([log()]));
    await expect
      .poll(() => exporter.delivery('logs'))
      .toMatchObject({ failed: 1, lastError: expect.stringContaining('logs_endpoint') });
  });

  test.each([429, 502, 503, 504, 400, 401, 404, 413, 500, 302])('status %i', async (code) => {
    const { origin } = await httpBackend((_, index) => ({ status: index === 0 ? code : 200 }));
    const expected = [429, 502, 503, 504].includes(code) ? { sent: 2, failed: 0 } : { sent: 0, failed: 2 };
    expect(await deliver('otlp_http', { endpoint: origin })).toMatchObject(expected);
  });

  test('Retry-After is honoured', async () => {
    const busy = { status: 429, headers: { 'retry-after': '1' } };
    const { origin, requests } = await httpBackend((_, index) => (index === 0 ? busy : undefined));
    await deliver('otlp_http', { endpoint: origin });
    expect(requests[1].at - requests[0].at).toBeGreaterThan(990);
  });

  test.each([
    ['application/x-protobuf', partialBytes],
    ['application/json', JSON.stringify(PARTIAL)],
  ])('a partial success in %s is logged and counted, and not sent again', async (type, body) => {
    const { origin, requests } = await httpBackend(() => ({ headers: { 'content-type': type }, body }));
    const result = await deliver('otlp_http', { endpoint: origin });
    expect(result).toMatchObject({ sent: 1, failed: 1, log: expect.stringContaining('too old') });
    expect(requests).toHaveLength(1);
  });

  test('a redirect is followed on the same origin, and to no other', async () => {
    const other = await httpBackend();
    const { origin, requests } = await httpBackend(({ url }) => ({
      status: 307,
      headers: { location: url === '/moved' ? `${other.origin}/v1/traces` : '/moved' },
    }));
    const result = await deliver('otlp_http', { endpoint: origin, headers: { 'api-key': SECRET } });
    expect(requests.map(({ headers }) => headers['api-key'])).toEqual([SECRET, SECRET]);
    expect(other.requests).toEqual([]);
    expect(result).toMatchObject({ failed: 2, log: expect.stringContaining(`redirects to ${other.origin}`) });
  });

  test('secrets that the server repeats stay out of the log', async () => {
    const { origin } = await httpBackend(({ url, headers }) => ({
      status: 401,
      body: `bad ${url} ${headers['api-key'].split(' ')[1]} ${headers.authorization}`,
    }));
    const endpoint = `${origin.replace('//', '//me:password1@')}?key=query-key`;
    const { log } = await deliver('otlp_http', { endpoint, headers: { 'api-key': `Token ${SECRET}` } });
    expect(log).toBe(
      `Dropped 2 item(s): ${origin}/v1/traces answered 401: bad /v1/traces?key=[REDACTED] [REDACTED] Basic [REDACTED]`,
    );
  });

  test('proxy_url', async () => {
    const [backend, proxy] = [await httpBackend(), await httpBackend()];
    const tunnels: string[] = [];
    proxy.server.on('connect', (request, socket) => {
      tunnels.push(`http://${request.url}`);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(connect(Number(new URL(backend.origin).port), '127.0.0.1')).pipe(socket);
    });
    expect(await deliver('otlp_http', { endpoint: backend.origin, proxy_url: proxy.origin })).toMatchObject({
      sent: 2,
    });
    expect(tunnels).toEqual([backend.origin]);
  });
});

describe('otlp_grpc', () => {
  const plain = (endpoint: string) => ({ endpoint, tls: { insecure: true } });
  const once = (first) => grpcBackend((index) => (index === 0 ? first : Buffer.alloc(0)));

  test.each(['', 'http://', 'dns:///'])('sends with its headers to "%shost:port"', async (scheme) => {
    const { endpoint, requests } = await grpcBackend();
    await deliver('otlp', { ...plain(scheme + endpoint), headers: { 'X-Tenant': 'acme' } });
    expect(requests).toMatchObject([{ headers: { 'x-tenant': 'acme' } }]);
    expect(firstName(referenceDecode('traces', requests[0].body))).toBe('first');
  });

  test('writes zstd, and reads a response in it', async () => {
    const response = await compressZstd(partialBytes);
    let request;
    const server = createServer(async (incoming, outgoing) => {
      request = { encoding: incoming.headers['grpc-encoding'], frame: Buffer.concat(await incoming.toArray()) };
      outgoing.writeHead(200, { 'content-type': 'application/grpc', 'grpc-encoding': 'zstd' });
      outgoing.addTrailers({ 'grpc-status': '0' });
      outgoing.end(Buffer.concat([Buffer.of(1, 0, 0, 0, response.length), response]));
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await onceOf(server, 'listening');
    const result = await deliver('otlp', {
      ...plain(`127.0.0.1:${(server.address() as any).port}`),
      compression: 'zstd',
    });
    expect([request.encoding, request.frame[0]]).toEqual(['zstd', 1]);
    expect(firstName(referenceDecode('traces', unzstd(request.frame.subarray(5))))).toBe('first');
    expect(result).toMatchObject({ sent: 1, failed: 1 });
  });

  const retryable = ['CANCELLED', 'DEADLINE_EXCEEDED', 'ABORTED', 'OUT_OF_RANGE', 'UNAVAILABLE', 'DATA_LOSS'];
  test.each([...retryable, 'INVALID_ARGUMENT', 'RESOURCE_EXHAUSTED', 'UNAUTHENTICATED', 'INTERNAL'])(
    '%s',
    async (name) => {
      const { endpoint } = await once({ code: status[name], details: `no, ${SECRET}` });
      const result = await deliver('otlp_grpc', { ...plain(endpoint), headers: { key: SECRET } });
      expect(result).toMatchObject(retryable.includes(name) ? { sent: 2 } : { failed: 2 });
      expect(result.log).toContain(`${name}: no, [REDACTED]`);
    },
  );

  test('RESOURCE_EXHAUSTED with RetryInfo is retried after that delay', async () => {
    const details = [{ typeUrl: 'type.googleapis.com/google.rpc.RetryInfo', value: { retryDelay: { nanos: 3e8 } } }];
    const metadata = new Metadata();
    metadata.set('grpc-status-details-bin', Buffer.from(rpcStatus.encode({ code: 8, details }).finish()));
    const { endpoint, requests } = await once({ code: status.RESOURCE_EXHAUSTED, metadata });
    await deliver('otlp_grpc', plain(endpoint));
    expect(requests[1].at - requests[0].at).toBeGreaterThan(290);
  });

  test('a partial success is logged and counted', async () => {
    const result = await deliver('otlp_grpc', plain((await once(partialBytes)).endpoint));
    expect(result).toMatchObject({ sent: 1, failed: 1, log: expect.stringContaining('too old') });
  });

  test('TLS is the default, and a plain server is named as the cause', async () => {
    const { endpoint } = await grpcBackend();
    const result = await deliver('otlp_grpc', { endpoint, retry_on_failure: { enabled: false } });
    expect(result).toMatchObject({ failed: 2, log: expect.stringContaining('tls::insecure') });
  });
});

test.each([
  ['otlp_http', {}, 'needs an endpoint'],
  ['otlp_http', { endpoint: `ftp://me:${SECRET}@localhost` }, 'is not an http'],
  [
    'otlp_http',
    { endpoint: 'http://localhost:1', headers: { key: `${SECRET}\nx` } },
    'headers.key: holds a line break',
  ],
  ['otlp_http', { endpoint: 'http://localhost:1', headers: { a: SECRET, A: SECRET } }, 'given twice'],
  ['otlp_http', { endpoint: 'http://localhost:1', tls: { ca_pem: SECRET } }, 'holds no PEM certificate'],
  ['otlp_grpc', { endpoint: 'localhost:1', sending_queue: { queue_size: 0 } }, 'queue_size: must be positive'],
  ['otlp_grpc', { endpoint: 'localhost' }, 'is not an address'],
  ['otlp_grpc', { endpoint: 'localhost:1', insecure: true }, 'insecure: unknown key'],
  ['otlp_grpc', { endpoint: 'localhost:1', tls: { key_pem: SECRET } }, 'needs both a certificate and a key'],
  ['otlp_grpc', { endpoint: 'localhost:1', sending_queue: { storage: 's', wait_for_result: true } }, 'wait_for_result'],
])('%s refuses %j', async (type, config, message) => {
  const error = await startExporter(type, config).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain(SECRET);
});
