/** The AWS exporters against moto, read back with AWS's own Python SDK. */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { awsEnv } from '../support/aws';
import { gauge, point } from '../support/metric-points';
import { startProduct } from '../support/product';
import { log, logs, metrics, span, spanId, traces } from '../support/telemetry';
import { cleanEnv, pythonIn } from './programs';

/** In another account than moto's default one, so that what is found there came by the role. */
const ROLE = 'arn:aws:iam::222222222222:role/telemetry';
const CONFIG = `
receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
exporters:
  awsxray:
  awsemf: { namespace: Shop, log_stream_name: metrics }
  awscloudwatchlogs: { log_group_name: '/app/{ServiceName}', log_stream_name: main, log_retention: 7, tags: { team: shop } }
  awscloudwatchlogs/role: { log_group_name: by-role, log_stream_name: main, raw_log: true, role_arn: '${ROLE}' }
service:
  pipelines:
    traces: { receivers: [otlp], exporters: [awsxray] }
    metrics: { receivers: [otlp], exporters: [awsemf] }
    logs: { receivers: [otlp], exporters: [awscloudwatchlogs, awscloudwatchlogs/role] }`;
const NOW = BigInt(Date.now()) * 1_000_000n;
const SHOP = { 'service.name': 'shop' };

let moto, answers, product;
beforeAll(async () => {
  const [python, script] = (await pythonIn('aws'))('emulator.py');
  moto = spawn(python, [script], { env: { ...cleanEnv, ...awsEnv(undefined) }, stdio: ['pipe', 'pipe', 'inherit'] });
  answers = createInterface(moto.stdout)[Symbol.asyncIterator]();
  const endpoint = `http://127.0.0.1:${(await answers.next()).value}`;
  const env = { ...awsEnv(endpoint), AWS_REGION: 'eu-west-1' };
  product = await startProduct({ args: ['--config', `yaml:${CONFIG}`], env });
});
afterAll(async () => {
  await product?.stop();
  moto?.kill();
});

async function aws(service: string, operation: string, parameters = {}, role?: string) {
  moto.stdin.write(`${JSON.stringify([service, operation, parameters, role])}\n`);
  return JSON.parse((await answers.next()).value);
}

async function deliver(batch, items: number) {
  await product.send(batch);
  const deliveries = async () =>
    (await product.get('/api/pipelines')).pipelines
      .find(({ id }) => id === batch.signal)
      .exporters.flatMap(({ delivery }) => (delivery ? [delivery.lastError ?? delivery.sent] : []));
  await expect.poll(async () => new Set(await deliveries()), { timeout: 50_000 }).toEqual(new Set([items]));
}

const messagesIn = async (logGroupName, logStreamName, role?) =>
  (await aws('logs', 'get_log_events', { logGroupName, logStreamName }, role)).events.map(({ message }) => message);

test('a trace of 120 spans is found in X-Ray', async () => {
  const traceId = '5759e988bd862e3fe1be46a994272793';
  const root = span({ traceId, spanId: spanId(1), kind: 2, startTime: NOW, statusCode: 2 });
  const children = Array.from({ length: 119 }, (_, index) =>
    span({ traceId, spanId: spanId(index + 2), parentSpanId: root.spanId, name: 'größe', startTime: NOW }),
  );
  await deliver(traces([root, ...children], SHOP), 120);
  const { Traces } = await aws('xray', 'batch_get_traces', { TraceIds: ['1-5759e988-bd862e3fe1be46a994272793'] });
  const documents = Traces[0].Segments.map(({ Document }) => JSON.parse(Document));
  expect(documents.filter(({ type, name }) => type === 'subsegment' && name === 'größe')).toHaveLength(119);
  expect(documents.filter(({ type }) => !type)).toMatchObject([{ name: 'shop', id: root.spanId, fault: true }]);
});

test('logs are found in order, in a group that was made for them, and in the account of the role', async () => {
  await deliver(logs([log({ time: NOW, body: 'größe ✓' }), log({ time: NOW - 1_000_000n, body: 'first' })], SHOP), 2);
  expect((await messagesIn('/app/shop', 'main')).map(JSON.parse)).toEqual([
    { body: 'first', resource: SHOP },
    { body: 'größe ✓', resource: SHOP },
  ]);
  const { logGroups } = await aws('logs', 'describe_log_groups');
  expect(logGroups.filter(({ logGroupName }) => !logGroupName.startsWith('/metrics'))).toMatchObject([
    { logGroupName: '/app/shop', retentionInDays: 7 },
  ]);
  expect((await aws('logs', 'list_tags_log_group', { logGroupName: '/app/shop' })).tags).toEqual({ team: 'shop' });
  expect(await messagesIn('by-role', 'main', ROLE)).toEqual(['first', 'größe ✓']);
});

test('a metric is found in the embedded metric format', async () => {
  await deliver(metrics([gauge('queue.fill', [point({ time: NOW, value: 0.25, attrs: { queue: 'a' } })])], SHOP), 1);
  expect((await messagesIn('/metrics/Shop', 'metrics')).map(JSON.parse)).toMatchObject([
    {
      'queue.fill': 0.25,
      queue: 'a',
      _aws: { CloudWatchMetrics: [{ Namespace: 'Shop', Dimensions: [['queue'], []] }] },
    },
  ]);
});
