import { readFileSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { httpBackend } from '../../../support/backends';
import { startExporter } from '../../../support/components';
import { batch, log, span, START } from '../../../support/telemetry';
import { AZURE_INPUTS } from './azure-inputs';
import { event, metric, point } from './inputs';
import { deliver, QUICK_RETRY, textOf } from './support';

const KEY = '00000000-1111-2222-3333-444444444444';
const envelopesIn = (request): any[] =>
  textOf(request)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

async function send(input, settings = {}, answer?) {
  const { origin, requests } = await httpBackend(answer);
  const config = { connection_string: `InstrumentationKey=${KEY};IngestionEndpoint=${origin}/`, ...settings };
  const delivery = await deliver('azuremonitor', config, [input]);
  return { ...delivery, requests, envelopes: requests.flatMap(envelopesIn) };
}

beforeEach(() => {
  vi.stubEnv('APPLICATIONINSIGHTS_CONNECTION_STRING', '');
  return () => void vi.unstubAllEnvs();
});

/** The fixture holds those fields of @azure/monitor-opentelemetry-exporter's envelopes on which the two agree. */
test.each(AZURE_INPUTS)("$signal agree with Azure's own exporter", async (input) => {
  const recorded = JSON.parse(readFileSync('test/fixtures/vendors/azuremonitor.json', 'utf8'));
  const allOn = { spaneventsenabled: true, custom_events_enabled: true, exception_events_enabled: true };
  const { envelopes, requests } = await send(input, allOn);
  expect(requests[0]).toMatchObject({ url: '/v2.1/track', headers: { 'content-type': 'application/x-json-stream' } });
  expect(envelopes).toMatchObject(recorded[input.signal]);
});

test("follows the Collector's source where Azure's exporter differs", async () => {
  const address = {
    'server.address': 'shop',
    'server.port': 81n,
    'url.scheme': 'http',
    'url.path': 'a',
    'url.query': 'b',
  };
  const notFound = { 'http.request.method': 'GET', 'http.response.status_code': 404n };
  const spans = [
    span({ name: 'find', kind: 2, attrs: { ...notFound, ...address, 'client.address': '10.0.0.1' } }),
    span({ kind: 3, attrs: notFound, endTime: START + 90_061_000_002_000n }),
    span({ name: 'Pay/Do', kind: 2, attrs: { 'rpc.system': 'grpc', 'rpc.grpc.status_code': 5n, ...address } }),
    span({ kind: 4, statusCode: 2, attrs: { 'messaging.system': 'kafka', 'network.peer.address': '10.0.0.2' } }),
    span({ attrs: { list: ['a'], tiny: 1e-7, long: 'é'.repeat(5000) }, events: [event('left out')] }),
    span({ attrs: { 'faas.trigger': 'timer' } }),
  ];
  const { envelopes, failed } = await send(batch('traces', spans, { 'host.name': 'box' }), {
    tag_mappings: {
      cloud_role_instance: ['k8s.pod.name', 'host.name'],
      application_version: ['service.version', 'dev'],
    },
    telemetry_mappings: { traces: { http: { success: { server_policy: 'otel' } } } },
  });
  const data = envelopes.map((envelope) => envelope.data.baseData);
  expect(data).toMatchObject([
    { name: 'GET find', url: 'http://shop:81/a?b', source: '10.0.0.1', responseCode: '404', success: true },
    { name: 'GET', type: 'HTTP', resultCode: '404', success: false, duration: '01.01:01:01.000002' },
    { name: 'grpc Pay/Do', url: 'grpc Pay/Do', source: 'shop:81', responseCode: '5' },
    { type: 'kafka', target: '10.0.0.2', resultCode: '2', success: false },
    { type: 'InProc' },
  ]);
  expect(data[4].properties).toEqual({
    tiny: '0.0000001',
    long: 'é'.repeat(4096),
    'otel.status_code': 'STATUS_CODE_UNSET',
    'host.name': 'box',
  });
  expect(envelopes[0].tags).toMatchObject({ 'ai.cloud.roleInstance': 'box', 'ai.application.ver': 'dev' });
  expect(failed).toBe(1);
});

test('after a 206, drops the invalid item and repeats the throttled one, in batches of maxbatchsize', async () => {
  const errors = [
    { index: 0, statusCode: 400, message: `Invalid field for ${KEY}` },
    { index: 2, statusCode: 429, message: 'Slow down' },
  ];
  const answers = [
    { status: 206, body: JSON.stringify({ itemsReceived: 3, itemsAccepted: 1, errors }) },
    { status: 439 },
  ];
  const input = batch(
    'logs',
    [...'abcd'].map((body) => log({ body })),
  );
  const sent = await send(input, { maxbatchsize: 3, ...QUICK_RETRY }, (_request, index) => answers[index]);
  const messages = sent.requests.map((request) =>
    envelopesIn(request)
      .map(({ data }) => data.baseData.message)
      .join(''),
  );
  expect(messages).toEqual(['abc', 'd', 'cd']);
  expect(sent).toMatchObject({ sent: 3, failed: 1 });
  expect(sent.lastError).toBe('Application Insights answered 400: Invalid field for [REDACTED]');
});

test('drops a point that JSON can not carry', async () => {
  const points = [point({ value: NaN }), point({ value: 1 })];
  expect(await send(batch('metrics', [metric('heat', 'gauge', points)]))).toMatchObject({ sent: 1, failed: 1 });
});

test('takes its connection from the environment, and says what is wrong with one', async () => {
  await expect(startExporter('azure_monitor', {})).rejects.toThrow('it needs connection_string');
  await expect(startExporter('azuremonitor', { connection_string: KEY })).rejects.toThrow('is not of the form');
  const { origin, requests } = await httpBackend();
  vi.stubEnv('APPLICATIONINSIGHTS_CONNECTION_STRING', `InstrumentationKey=${KEY};IngestionEndpoint=${origin};`);
  await deliver('azuremonitor', {}, [batch('logs', [log()])]);
  expect(envelopesIn(requests[0])[0].iKey).toBe(KEY);
});
