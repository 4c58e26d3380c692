import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Metadata, status } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { toJson } from 'protobufjs/ext/protojson.js';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { GOOGLE_MESSAGES } from '../../../../electron/formats/google-cloud/schema';
import { grpcBackend, httpBackend } from '../../../support/backends';
import { startExporter, startExtension } from '../../../support/components';
import { batch, log, MS, START } from '../../../support/telemetry';
import { COUNTERS, LOGS, metric, METRICS, PLACED_METRICS, point, TRACES } from './inputs';
import { deliver, expectAsRecorded, QUICK_RETRY } from './support';

const { root } = protobuf.parse(
  `syntax = "proto3";
  package google.monitoring.v3;
  message BatchWriteSpans { string name = 1; repeated Span records = 2; }
  message WriteLogEntries { repeated LogEntry records = 4; bool partial_success = 5; }
  message CreateMetricDescriptor { string name = 3; repeated MetricDescriptor records = 2; }
  message CreateTimeSeries { string name = 3; repeated TimeSeries records = 2; }
  message CreateServiceTimeSeries { string name = 3; repeated TimeSeries records = 2; }
  message RpcStatus { string message = 2; repeated google.protobuf.Any details = 3; }
  message PartialErrors { map<int32, RpcStatus> errors = 1; }
  message Summary { int32 total = 1; int32 written = 2; }`,
  protobuf.Root.fromJSON(GOOGLE_MESSAGES.toJSON()),
);
root.resolveAll();

const PATHS = [
  '/google.devtools.cloudtrace.v2.TraceService/BatchWriteSpans',
  '/google.logging.v2.LoggingServiceV2/WriteLogEntries',
  '/google.monitoring.v3.MetricService/CreateMetricDescriptor',
  '/google.monitoring.v3.MetricService/CreateTimeSeries',
  '/google.monitoring.v3.MetricService/CreateServiceTimeSeries',
];
const OK = Buffer.alloc(0);

/** Fails if a request has a field that the schema lacks. */
function decode({ path, body, headers }) {
  const method = path.split('/').at(-1);
  const type = root.lookupType(method);
  const reader = Object.assign(protobuf.Reader.create(body), { discardUnknown: true });
  const message = type.decode(reader);
  expect(type.encode(message).finish()).toHaveLength(body.length);
  return { method, billed: headers['x-goog-user-project'], ...toJson(type, message) };
}

async function mockGoogle({ trace, log, metric, ...others }: any = {}, answer: (index: number) => any = () => OK) {
  const { endpoint, requests } = await grpcBackend(answer, '127.0.0.1', PATHS);
  const client = { endpoint, use_insecure: true };
  const sections = { trace: { ...client, ...trace }, metric: { ...client, ...metric } };
  const config = { project: 'made-up', ...sections, log: { ...client, default_log_name: 'app', ...log }, ...others };
  return { config, calls: () => requests.map(decode) };
}

/** Without what names the sender, or comes in no fixed order. */
function comparable(record) {
  delete record.attributes?.attributeMap['g.co/agent'];
  if (Array.isArray(record.labels)) record.labels.sort((a, b) => a.key.localeCompare(b.key));
  return record;
}

function refusal(typeName: string, message: string, fields: object) {
  const value = root.lookupType(message).encode(fields).finish();
  const details = [{ type_url: `type.googleapis.com/${typeName}`, value }];
  const metadata = new Metadata();
  metadata.set('grpc-status-details-bin', Buffer.from(root.lookupType('RpcStatus').encode({ details }).finish()));
  return { code: status.INVALID_ARGUMENT, details: 'Some were refused', metadata };
}

beforeEach(async () => {
  const metadataServer = await httpBackend(() => ({ status: 404 }));
  vi.stubEnv('GCE_METADATA_HOST', new URL(metadataServer.origin).host);
  vi.stubEnv('METADATA_SERVER_DETECTION', 'none');
  vi.stubEnv('GOOGLE_APPLICATION_CREDENTIALS', join(tmpdir(), 'no-such-credentials.json'));
  return () => void vi.unstubAllEnvs();
});

const ALL_DESCRIPTORS = { create_metric_descriptor_buffer_size: 100 };
const FILTERS = { resource_filters: [{ prefix: 'k8s.', regex: 'pod|node' }, { prefix: 'host' }] };
const TUNED_METRICS = {
  prefix: 'custom.googleapis.com/shop/',
  service_resource_labels: false,
  instrumentation_library_labels: false,
  sum_of_squared_deviation: true,
  create_service_timeseries: true,
};

test.each([
  ['traces', {}, [TRACES]],
  ['traces with renames', { trace: { attribute_mappings: [{ key: 'text', replacement: '/text' }] } }, [TRACES]],
  ['logs', {}, [LOGS]],
  ['reported errors', { log: { error_reporting_type: true, ...FILTERS }, destination_project_quota: true }, [LOGS]],
  ['metrics', { metric: ALL_DESCRIPTORS }, [METRICS]],
  ['service metrics', { metric: TUNED_METRICS }, [METRICS]],
  ['monitored resources', { metric: { skip_create_descriptor: true, ...FILTERS } }, [PLACED_METRICS]],
  ['totals with no start time', { metric: ALL_DESCRIPTORS }, COUNTERS.slice(0, 3)],
])('sends what a Collector sends: %s', async (name, settings, batches) => {
  const { config, calls } = await mockGoogle(settings);
  await expectAsRecorded('googlecloud', name, config, batches, () =>
    calls().flatMap(({ records, ...call }) => records.map((record) => ({ ...call, record: comparable(record) }))),
  );
});

test('counts a total from zero after a reset, where a Collector goes on taking its first point away', async () => {
  const { config, calls } = await mockGoogle();
  await deliver('googlecloud', config, COUNTERS);
  const orders = calls().filter(({ method }) => method === 'CreateTimeSeries');
  expect(orders.map(({ records }) => records[0].points[0].value.int64Value)).toEqual(['4', '3', '8']);
});

test('sends 200 series at a time, a series once in each, and counts the points that Monitoring refuses', async () => {
  const answers = [
    { code: status.PERMISSION_DENIED },
    refusal('google.monitoring.v3.CreateTimeSeriesSummary', 'Summary', { total: 200, written: 197 }),
    { code: status.RESOURCE_EXHAUSTED },
  ];
  const { config, calls } = await mockGoogle(QUICK_RETRY, (index) => answers[index] ?? OK);
  const points = Array.from({ length: 201 }, (_, n) => point({ value: 1n }, { n }));
  points.push(point({ value: 2n, time: START + 9000n * MS }, { n: 200 }));
  const input = batch('metrics', [metric('up', 'gauge', points)]);
  const { sent, failed, logged, warned } = await deliver('googlecloud', config, [input]);
  expect(calls().map(({ records }) => records.length)).toEqual([1, 200, 1, 1, 1]);
  expect({ sent, failed }).toEqual({ sent: 199, failed: 3 });
  expect(logged.join()).toMatch(/descriptor was refused.*Dropped 3 item\(s\).*Some were refused/);
  expect(warned).toEqual(['retry_on_failure']);
});

test('splits a long text between characters, and drops the entries that Logging refuses or that have no name', async () => {
  const errors = { errors: { 0: { message: 'Timestamp is too old' } } };
  const { config, calls } = await mockGoogle({ log: { default_log_name: '' } }, () =>
    refusal('google.logging.v2.WriteLogEntriesPartialErrors', 'PartialErrors', errors),
  );
  const [attrs, body] = [{ 'gcp.log_name': 'app' }, '€'.repeat(100_001)];
  const input = batch('logs', [log({ attrs }), log({ attrs, body }), log()]);
  const { sent, failed, logged, lastError } = await deliver('googlecloud', config, [input]);
  const parts = calls()[0].records.slice(1);
  expect(parts.map(({ textPayload }) => textPayload).join('')).toBe(body);
  expect(parts[1].split).toEqual({ uid: 'app-2023-11-14 22:13:20 +0000 UTC', index: 1, totalSplits: 2 });
  expect({ sent, failed }).toEqual({ sent: 1, failed: 2 });
  expect(logged[0]).toContain('it has no log name');
  expect(lastError).toBe('Cloud Logging refused them: Timestamp is too old');
});

/** Credentials whose token comes from a mock. */
async function madeUpCredentials() {
  const token = { access_token: 'made-up-token', token_type: 'Bearer', expires_in: 3600 };
  const tokens = await httpBackend(() => ({
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(token),
  }));
  const folder = mkdtempSync(join(tmpdir(), 'google-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'subject'), 'made-up-subject');
  const credentials = {
    type: 'external_account',
    audience: 'made-up',
    subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
    token_url: tokens.origin,
    credential_source: { file: join(folder, 'subject') },
    quota_project_id: 'payer',
  };
  writeFileSync(join(folder, 'credentials.json'), JSON.stringify(credentials));
  vi.stubEnv('GOOGLE_APPLICATION_CREDENTIALS', join(folder, 'credentials.json'));
  return tokens.requests;
}

test.each([
  [{}, { authorization: 'Bearer made-up-token', 'x-goog-user-project': 'payer' }],
  [
    { token_header: 'proxy-authorization', quota_project: 'other' },
    { 'proxy-authorization': 'Bearer made-up-token', 'x-goog-user-project': 'other' },
  ],
])('googleclientauth adds a token, which it keeps, and the projects: %j', async (settings, expected) => {
  const tokenRequests = await madeUpCredentials();
  const extension = await startExtension('googleclientauth', { project: 'made-up', ...settings });
  const { origin, requests } = await httpBackend();
  await deliver(
    'otlp_http',
    { endpoint: origin, auth: { authenticator: 'googleclientauth' } },
    [LOGS, LOGS],
    extension,
  );
  expect(requests[1].headers).toMatchObject({ ...expected, 'x-goog-project-id': 'made-up' });
  expect(tokenRequests).toHaveLength(1);
});

test('missing credentials are an error that says so', async () => {
  await expect(startExtension('googleclientauth', { project: 'made-up' })).rejects.toThrow(
    /Google gave no credentials.*no-such-credentials/,
  );
  const { config, calls } = await mockGoogle({ trace: { use_insecure: false } });
  expect((await deliver('googlecloud', config, [TRACES])).lastError).toContain('Google gave no credentials');
  expect(calls()).toEqual([]);
  await expect(startExporter('googlecloud', { ...config, project: '' })).rejects.toThrow('project: is needed');
});
