/** A forwarding target is down, senders are refused and try again, and the viewer shows everything once. */
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { countItems } from '../../../electron/otlp/batch';
import type { Batch } from '../../../electron/otlp/model';
import { decodeProtobuf, encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { httpBackend } from '../../support/backends';
import { PATIENTLY } from '../../support/collector';
import { testEngine } from '../../support/engine';
import { sendGrpc } from '../../support/grpc';
import { gauge, point } from '../../support/metric-points';
import { itemsIn, log, logs, metrics, span, START, traces } from '../../support/telemetry';

const TARGET = 'otlp_http/target';
const stamp = (context: string) => [`set(${context}.attributes["id"], UUID())`];
const COMPONENTS = {
  receivers: { otlp: { protocols: { http: null, grpc: null } } },
  processors: {
    batch: { timeout: '1ms' },
    transform: { trace_statements: stamp('span'), log_statements: stamp('log'), metric_statements: stamp('datapoint') },
  },
};
const QUEUE_OF_ONE = {
  sending_queue: { queue_size: 1 },
  retry_on_failure: { initial_interval: '10ms', max_interval: '10ms' },
};
const NO_QUEUE = { sending_queue: { enabled: false }, retry_on_failure: { enabled: false } };

type Pipeline = { receivers?: string[]; processors?: string[]; exporters: string[] };
type Setup = { pipelines: Pipeline[]; exporter?: object; connectors?: object; signals?: string[] };

async function outage({ pipelines, exporter = QUEUE_OF_ONE, connectors, signals = ['logs'] }: Setup) {
  const target = { isUp: false, hold: Promise.resolve(), got: [] as Batch[] };
  const { origin, requests } = await httpBackend(async ({ url, body }) => {
    await target.hold;
    if (!target.isUp) return { status: 503 };
    target.got.push(decodeProtobuf(/v1\/(\w+)/.exec(url)![1] as any, body));
  });
  const endpoint = `${origin.replace('//', '//ann:hunter2@')}/?key=hunter3`;
  const named = signals.flatMap((signal) =>
    pipelines.map((each, n) => [`${signal}/${n}`, { receivers: ['otlp'], ...each }]),
  );
  const yaml = stringify(
    {
      ...COMPONENTS,
      connectors,
      exporters: { viewer: null, [TARGET]: { endpoint, compression: 'none', ...exporter } },
      service: { pipelines: Object.fromEntries(named) },
    },
    { aliasDuplicateObjects: false },
  );
  const engine = await testEngine({ yaml });
  const post = async (batch: Batch) => (await engine.post(batch.signal, encodeProtobuf(batch))).status;
  const total = (batches: Batch[]) => batches.reduce((sum, batch) => sum + countItems(batch), 0);
  const stored = async () => {
    const { spans, logs, metricPoints } = (await engine.status()).counts;
    return spans + logs + metricPoints;
  };
  return { engine, yaml, target, origin, requests, post, stored, forwarded: () => total(target.got) };
}

const round = (n: number) => [
  traces([span()]),
  logs([log({ body: `line ${n}` })]),
  metrics([gauge('depth', [point({ time: START + BigInt(n), value: BigInt(n) })])]),
];
const line = (body: string) => logs([log({ body })]);

const BOTH = { exporters: ['viewer', TARGET] };
const changing = { processors: ['transform'] };

describe('a refused request is stored once, and forwarded when the target is back', () => {
  const signals = ['traces', 'logs', 'metrics'];
  test.each<[string, Setup]>([
    ['the viewer first', { pipelines: [BOTH] }],
    ['the viewer last, after a processor', { pipelines: [{ ...changing, exporters: [TARGET, 'viewer'] }] }],
    ['no queue', { pipelines: [{ ...changing, ...BOTH }], exporter: NO_QUEUE }],
    [
      'the viewer behind a batch of its own',
      { pipelines: [{ exporters: [TARGET] }, { processors: ['transform', 'batch'], exporters: ['viewer'] }] },
    ],
  ])('%s', async (_name, setup) => {
    const { engine, target, post, stored, forwarded } = await outage({ ...setup, signals });
    const fillers = setup.exporter ? [] : round(0);
    await engine.send(...fillers);
    const refused = round(1);
    for (const batch of refused) {
      expect(await post(batch)).toBe(503);
      const { error } = await sendGrpc(`127.0.0.1:${engine.grpcPort}`, batch.signal, encodeProtobuf(batch));
      expect(error?.code).toBe(14);
    }
    await expect.poll(stored, PATIENTLY).toBe(fillers.length + 3);

    target.isUp = true;
    for (const batch of refused) await expect.poll(() => post(batch), PATIENTLY).toBe(200);
    await expect.poll(forwarded, PATIENTLY).toBe(fillers.length + 3);
    expect(await stored()).toBe(fillers.length + 3);

    // Once it has been taken, the same content is a new request.
    await expect.poll(() => post(refused[1]!), PATIENTLY).toBe(200);
    await expect.poll(stored, PATIENTLY).toBe(fillers.length + 4);
  });

  test.each<[string, object]>([
    ['forward', {}],
    ['routing', { table: [{ context: 'log', condition: 'true', pipelines: ['logs/1'] }] }],
  ])('beyond a %s connector', async (id, config) => {
    const { post, stored } = await outage({
      connectors: { [id]: config },
      exporter: NO_QUEUE,
      pipelines: [
        { ...changing, exporters: [id] },
        { receivers: [id], ...BOTH },
      ],
    });
    for (const body of 'abab') expect(await post(line(body))).toBe(503);
    expect(await stored()).toBe(2);
  });

  test('across a reload', async () => {
    const { engine, yaml, post, stored } = await outage({ pipelines: [BOTH], exporter: NO_QUEUE });
    expect(await post(line('a'))).toBe(503);
    await engine.call('PUT', '/api/config', { text: yaml.replace('1ms', '2ms') });
    expect(await post(line('a'))).toBe(503);
    expect(await stored()).toBe(1);
  });

  test('when the retry comes before the first answer', async () => {
    const { target, requests, post, stored } = await outage({ pipelines: [BOTH], exporter: NO_QUEUE });
    let answer = () => {};
    target.hold = new Promise((resolve) => (answer = resolve));
    const first = post(line('a'));
    await expect.poll(() => Date.now() - requests[0].at, PATIENTLY).toBeGreaterThan(300);
    const later = [post(line('a')), post(line('b'))];
    await expect.poll(() => requests.length, PATIENTLY).toBe(2);
    answer();
    expect(await Promise.all([first, ...later])).toEqual([503, 503, 503]);
    expect(await stored()).toBe(2);
  });
});

const items = (signal: string, ns: number[]) =>
  signal === 'traces'
    ? traces(ns.map((n) => span({ name: `${n}` })))
    : signal === 'logs'
      ? logs(ns.map((n) => log({ body: `${n}` })))
      : metrics([
          gauge(
            `${ns[0]}`,
            ns.map((_, at) => point({ time: START + BigInt(at), value: 1n })),
          ),
        ]);

test.each(['traces', 'logs', 'metrics'])(
  '%s that wait in batch, or that it has no room for, are shown at once',
  { timeout: 90_000 },
  async (signal) => {
    const { engine, target, post, stored, forwarded } = await outage({
      pipelines: [{ processors: ['batch'], ...BOTH }],
      exporter: NO_QUEUE,
      signals: [signal],
    });
    const [flood, refused] = [items(signal, Array(32_768).fill(2)), items(signal, [3])];
    let sent = 0;
    // The first two are the same to the byte, unless they are spans, whose ids tell a copy.
    for (const batch of [items(signal, [1]), items(signal, [1]), flood]) {
      await engine.send(batch);
      await expect.poll(stored, PATIENTLY).toBe((sent += countItems(batch)));
    }
    expect(await post(refused)).toBe(503);
    const { error } = await sendGrpc(`127.0.0.1:${engine.grpcPort}`, refused.signal, encodeProtobuf(refused));
    expect(error?.details).toContain(TARGET);
    await expect.poll(stored, PATIENTLY).toBe(sent + 1);

    target.isUp = true;
    await expect.poll(() => post(refused), PATIENTLY).toBe(200);
    await expect.poll(forwarded, PATIENTLY).toBe(sent + 1);
    expect([...new Set(itemsIn(target.got).map(({ body, name }) => body ?? name))]).toEqual(['1', '2', '3']);
    expect(await stored()).toBe(sent + 1);
  },
);

test('the refusal names the exporter and its address, and no credential', async () => {
  const { engine, origin } = await outage({ pipelines: [BOTH] });
  await engine.send(line('filler'));
  const body = encodeProtobuf(line('a'));
  const told = [
    await (await engine.post('logs', body)).text(),
    (await sendGrpc(`127.0.0.1:${engine.grpcPort}`, 'logs', body)).error!.details,
    JSON.stringify((await engine.status()).refusals),
  ];
  for (const text of told) {
    expect(text).toContain(`the exporter ${TARGET} can't send to ${origin}: the sending queue is full`);
    expect(text).not.toMatch(/hunter|ann:/);
  }
});
