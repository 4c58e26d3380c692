import { lookup } from 'node:dns/promises';
import { status } from '@grpc/grpc-js';
import { expect, test, vi } from 'vitest';
import { loadBalancingConfig } from '../../../electron/collector/exporters/load-balancing/config';
import { HashRing } from '../../../electron/collector/exporters/load-balancing/hash-ring';
import { route } from '../../../electron/collector/exporters/load-balancing/routing';
import { toAttributes } from '../../../electron/otlp/attributes';
import { countItems } from '../../../electron/otlp/batch';
import { newMetric, newNumberPoint } from '../../../electron/otlp/create';
import { decodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { grpcBackend } from '../../support/backends';
import { startExporter, TRACE_IDS } from '../../support/components';
import { itemsIn, log, logs, metrics, span, traces } from '../../support/telemetry';
import { errorsOf, load } from '../config/support';

vi.mock('node:dns/promises', { spy: true });

const PLAIN = { otlp: { tls: { insecure: true }, retry_on_failure: { initial_interval: '5ms' } } };
const forty = () => traces(TRACE_IDS.map((traceId) => span({ traceId })));
const idsAt = ({ requests }) =>
  itemsIn(requests.map(({ body }) => decodeProtobuf('traces', body))).map(({ traceId }) => traceId);

test("the ring gives the Collector's own test cases, in whatever order the backends come", () => {
  const keys = [Uint8Array.of(1, 2, 0, 0), Uint8Array.of(128, 128, 0, 0), 'ad-service-7', 'get-recommendations-1'];
  const ring = new HashRing(['endpoint-2', 'endpoint-1']);
  expect(keys.map((key) => ring.backendFor(key))).toEqual(['endpoint-2', 'endpoint-1', 'endpoint-2', 'endpoint-2']);
});

test('a new backend takes keys from the others, and no other key moves', () => {
  const [three, four] = [new HashRing(['a', 'b', 'c']), new HashRing(['a', 'b', 'c', 'd'])];
  const moved = TRACE_IDS.filter((id) => three.backendFor(id) !== four.backendFor(id));
  expect(new Set(moved.map((id) => four.backendFor(id)))).toEqual(new Set(['d']));
});

const gauge = (name: string, users: string[]): any => ({
  ...newMetric(),
  name,
  data: {
    type: 'gauge',
    points: users.map((user) => ({ ...newNumberPoint(), attributes: toAttributes({ user }), value: 1n })),
  },
});
const BATCHES = {
  traces: () => traces(TRACE_IDS.map((id) => span({ traceId: id, name: id, attrs: { user: id } }))),
  logs: () => logs(TRACE_IDS.map((id) => log({ traceId: id, body: id, attrs: { user: id } }))),
  metrics: () => metrics([gauge('only', TRACE_IDS)]),
  names: () => metrics(TRACE_IDS.map((id) => gauge(id, ['a']))),
};

test.each([
  ['traces', '', [], 3],
  ['traces', 'service', [], 1],
  ['traces', 'attributes', ['service.name', 'span.kind'], 1],
  ['traces', 'attributes', ['span.name'], 3],
  ['logs', '', [], 1],
  ['logs', 'resource', [], 1],
  ['logs', 'traceID', [], 3],
  ['logs', 'attributes', ['log.body'], 3],
  ['metrics', '', [], 1],
  ['metrics', 'metric', [], 1],
  ['names', 'metric', [], 3],
  ['metrics', 'streamID', [], 3],
  ['metrics', 'attributes', ['user'], 3],
])('%s by "%s" %j reach %i of three backends', (kind, routing_key, routing_attributes, backends) => {
  const hostnames = ['a', 'b', 'c'];
  const config = loadBalancingConfig.parse({ routing_key, routing_attributes, resolver: { static: { hostnames } } });
  const shares = [...route(BATCHES[kind](), config, new HashRing(hostnames)).values()];
  expect(shares).toHaveLength(backends);
  expect(shares.reduce((sum, share) => sum + countItems(share), 0)).toBe(40);
});

test('each trace goes to one backend, and a refusal is retried at that one alone', async () => {
  const [steady, busy] = [
    await grpcBackend(),
    await grpcBackend((index) => (index === 0 ? { code: status.UNAVAILABLE } : Buffer.alloc(0))),
  ];
  const { exporter } = await startExporter('loadbalancing', {
    protocol: PLAIN,
    resolver: { static: { hostnames: [steady.endpoint, busy.endpoint] } },
  });
  await exporter.export(forty());
  await exporter.export(forty());
  await expect
    .poll(() => exporter.delivery('traces'), { timeout: 10_000 })
    .toMatchObject({ sent: 80, queued: 0, failed: 0 });
  expect([steady.requests.length, busy.requests.length]).toEqual([2, 3]);
  expect([...new Set(idsAt(steady)), ...new Set(idsAt(busy))].sort()).toEqual(TRACE_IDS.toSorted());
});

test('a queue and retries can come before the routing', async () => {
  const backend = await grpcBackend((index) => (index === 0 ? { code: status.UNAVAILABLE } : Buffer.alloc(0)));
  const { exporter } = await startExporter('load_balancing', {
    sending_queue: { queue_size: 5 },
    retry_on_failure: { enabled: true, initial_interval: '5ms' },
    protocol: {
      otlp: { tls: { insecure: true }, sending_queue: { enabled: false }, retry_on_failure: { enabled: false } },
    },
    resolver: { static: { hostnames: [backend.endpoint] } },
  });
  await exporter.export(forty());
  await expect
    .poll(() => exporter.delivery('traces'), { timeout: 10_000 })
    .toMatchObject({ sent: 40, queued: 0, failed: 0, queueCapacity: 5 });
});

test('dns: senders are told to retry until the name is found, and its backends stay while it is not', async () => {
  const backend = await grpcBackend(undefined, 'localhost');
  vi.mocked(lookup).mockRejectedValue(new Error('ENOTFOUND'));
  const dns = { hostname: 'localhost', port: Number(backend.endpoint.split(':')[1]), interval: '10ms' };
  const { exporter } = await startExporter('loadbalancing', { protocol: PLAIN, resolver: { dns } });
  await expect(exporter.export(forty())).rejects.toMatchObject({
    message: /localhost can't be looked up: ENOTFOUND/,
    retryAfterMs: expect.any(Number),
  });
  vi.mocked(lookup).mockReset();
  await expect.poll(() => exporter.delivery('traces').lastError).toBeUndefined();
  vi.mocked(lookup).mockRejectedValue(new Error('ENOTFOUND'));
  await expect.poll(() => exporter.delivery('traces').lastError).toMatch('ENOTFOUND');
  await exporter.export(forty());
  await expect.poll(() => idsAt(backend).sort(), { timeout: 10_000 }).toEqual(TRACE_IDS.toSorted());
});

test('logs with no service to route by are refused with the cause', async () => {
  const { exporter } = await startExporter('loadbalancing', {
    protocol: PLAIN,
    resolver: { static: { hostnames: [(await grpcBackend()).endpoint] } },
  });
  await expect(exporter.export(logs([log()], {}))).rejects.toThrow('no service.name');
});

const configOf = (section: string) =>
  `exporters: {loadbalancing: ${section}}\nservice::pipelines::traces::exporters: [loadbalancing]`;

test.each([
  ['{resolver: {k8s: {service: a}}}', /resolver::k8s: .*does not ask Kubernetes/],
  ['{resolver: {aws_cloud_map: {namespace: a}}}', /aws_cloud_map: .*does not ask AWS Cloud Map/],
  ['{}', /needs either static or dns/],
  ['{resolver: {static: {hostnames: []}}}', /at least one backend/],
  ['{routing_key: attributes, resolver: {dns: {hostname: localhost, port: 1}}}', /routing_attributes/],
  ['{routing_key: metric, resolver: {dns: {hostname: localhost, port: 1}}}', /can't route traces by metric/],
  ['{resolver: {static: {hostnames: [localhost]}}}', /own receiver "otlp"/],
])('%s is an error', async (section, error) => {
  expect(await errorsOf(load(configOf(section)))).toEqual([expect.stringMatching(error)]);
});

test('a rehearsal only counts, whatever the resolver', async () => {
  const { pipelines } = await load(configOf('{resolver: {k8s: {service: a}}}'), { rehearse: true });
  expect(pipelines[0].exporters[0].substitution).toMatch('Only counts');
});
