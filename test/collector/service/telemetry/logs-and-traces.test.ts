import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { consoleLine } from '../../../../electron/shared/logging/console';
import { routedLogger } from '../../../../electron/shared/logging/router';
import { logSampler } from '../../../../electron/collector/service/telemetry/logs/sampling';
import { startEngine } from '../../../../electron/engine/engine';
import { decodeProtobuf } from '../../../../electron/otlp/protobuf/codec';
import { grpcBackend, httpBackend } from '../../../support/backends';
import { configWith, PATIENTLY, runCollector, takenPort } from '../../../support/collector';
import { tempFolder } from '../../../support/engine';
import { attributesOf, itemsIn, span, traces } from '../../../support/telemetry';

const NO_METRICS = 'service::telemetry::metrics::level: none';
const exportTo = (endpoint: string, protocol = 'http/protobuf', kind = 'simple') =>
  `processors: [{ ${kind}: { exporter: { otlp: { protocol: ${protocol}, endpoint: '${endpoint}' } } } }]`;
const jsonLines = (path: string) =>
  readFileSync(path, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const received = (signal, { requests }) => requests.map(({ body }) => decodeProtobuf(signal, body));

test("a console line is one line, and users' text can't steer the terminal", () => {
  const entry = {
    time: new Date(0),
    level: 'warn',
    component: 'otlp',
    message: 'a\nb\x1b[2J',
    fields: { from: '\x9b\u202e' },
  } as const;
  expect(consoleLine(entry)).toBe('1970-01-01T00:00:00.000Z warn  otlp: a\\nb\\u001b[2J {"from":"\\u009b\\u202e"}\n');
});

test('sampling keeps the first lines of a tick, then every so many', () => {
  const keeps = logSampler({ enabled: true, tick: 100, initial: 2, thereafter: 3 });
  const at = (ms: number, message = 'same') => keeps({ time: new Date(ms), level: 'info', message, fields: {} });
  expect([1, 2, 3, 4, 5, 6, 7, 8].filter((ms) => at(ms))).toEqual([1, 2, 5, 8]);
  expect([at(9, 'other'), at(10), at(101)]).toEqual([true, false, true]);
});

test('start, dropping and stop reach a file and an OTLP server', async () => {
  const path = join(await tempFolder(), 'own.log');
  const backend = await httpBackend();
  const running = await runCollector(`
${NO_METRICS}
service::telemetry::resource::attributes: [{ name: service.name, value: mine }]
service::telemetry::logs: { encoding: json, output_paths: ['${path}'], initial_fields: { team: a }, ${exportTo(backend.origin, undefined, 'batch')} }`);
  const events = () => jsonLines(path).map(({ event }) => event);
  running.logger.debug('below the level');
  running.store.failure = 'the disk is full';
  await running.send(traces([span(), span()]));
  await expect.poll(events, PATIENTLY).toContain('dropping.began');
  running.store.failure = undefined;
  await running.send(traces([span()]));
  await expect.poll(events, PATIENTLY).toContain('dropping.ended');
  await running.collector.shutdown();

  const written = jsonLines(path);
  expect(events().filter(Boolean)).toEqual([
    'collector.started',
    'dropping.began',
    'dropping.ended',
    'collector.stopped',
  ]);
  expect(written.map(({ level }) => level)).not.toContain('debug');
  expect(written.at(-2)).toMatchObject({
    items: 2,
    team: 'a',
    'otelcol.component.id': 'viewer',
    resource: { 'service.name': 'mine' },
  });
  const exported = received('logs', backend);
  expect(
    itemsIn(exported)
      .map(({ body }) => body)
      .sort(),
  ).toEqual(written.map(({ msg }) => msg).sort());
  expect(attributesOf(exported[0].resources[0].resource)['service.name']).toBe('mine');
  expect(running.logged).toEqual([]);
});

test('a failed export goes to the error output, and is not exported in turn', async () => {
  const path = join(await tempFolder(), 'errors.log');
  const backend = await httpBackend(() => ({ status: 400, body: 'no thanks' }));
  const { collector } = await runCollector(`
${NO_METRICS}
service::telemetry::logs: { output_paths: [], error_output_paths: ['${path}'], ${exportTo(backend.origin)} }`);
  await expect.poll(() => readFileSync(path, 'utf8'), PATIENTLY).toMatch(/error telemetry: Dropped 1 .*no thanks/);
  await collector.shutdown();
  expect(itemsIn(received('logs', backend)).map(({ body }) => body)).toEqual(['Started', 'Stopped']);
});

test('a log that cannot be opened fails the reload, and the earlier config goes on', async () => {
  const path = join(await tempFolder(), 'missing', 'own.log');
  const running = await runCollector('{}');
  const next = await configWith(`${NO_METRICS}\nservice::telemetry::logs::output_paths: ['${path}']`);
  await expect(running.collector.run(next)).rejects.toThrow(/telemetry failed to start.*own\.log/);
  expect(await running.send(traces([span()]))).toBe(200);
});

test('a request is traced through its pipeline, and exported over gRPC', async () => {
  const backend = await grpcBackend();
  const running = await runCollector(`
${NO_METRICS}
service::telemetry::logs::output_paths: []
service::telemetry::traces: { ${exportTo(`http://${backend.endpoint}`, 'grpc', 'batch')} }
processors::filter: { traces: { span: ['name == "noise"'] } }
service::pipelines::traces::processors: [filter]`);
  await running.send(traces([span(), span({ name: 'noise' })]));
  running.store.failure = 'the disk is full';
  await running.send(traces([span()]));
  await running.collector.shutdown();

  const [processor, exporter, receiver, , failed] = itemsIn(received('traces', backend));
  expect([receiver, processor, exporter].map(({ name }) => name)).toEqual([
    'receiver/otlp/TraceDataReceived',
    'processor/filter/traces',
    'exporter/viewer/traces',
  ]);
  for (const child of [processor, exporter])
    expect(child).toMatchObject({ traceId: receiver.traceId, parentSpanId: receiver.spanId });
  expect([attributesOf(receiver).accepted_spans, attributesOf(exporter)['items.sent']]).toEqual([2n, 1n]);
  expect(failed.traceId).not.toBe(receiver.traceId);
  expect(failed).toMatchObject({ statusCode: 2, statusMessage: 'the disk is full' });
});

/** Whatever is exported goes to the collector's own receiver, and to `copy`, which has it all once the collector stops. */
async function sendingToItself(signal: string, rest: string) {
  const copy = await httpBackend();
  const { port, release } = await takenPort();
  const to = (origin: string) =>
    `{ simple: { exporter: { otlp: { protocol: http/protobuf, endpoint: '${origin}' } } } }`;
  const config = await configWith(`
receivers::otlp::protocols::http::endpoint: 127.0.0.1:${port}
service::telemetry: { metrics: { level: none }, logs: { output_paths: [], error_output_paths: [] } }
service::telemetry::${signal}::processors: [${to(`http://127.0.0.1:${port}`)}, ${to(copy.origin)}]
${rest}`);
  await release();
  return { ...(await runCollector(config)), config, exported: () => itemsIn(received(signal, copy)) };
}

test('its own traces sent to itself warn, and are not traced, even through a connector', async () => {
  const running = await sendingToItself(
    'traces',
    `
connectors::count: {}
service::pipelines::traces::exporters: [viewer, count]
service::pipelines::metrics: { receivers: [count], exporters: [viewer] }`,
  );
  expect(running.config.warnings).toMatchObject([
    { message: expect.stringContaining('own traces to its own receiver "otlp"') },
  ]);
  await running.send(traces([span()]));
  // The user's span, and one each for the receiver, the connector and the viewer in both pipelines.
  await expect
    .poll(() => itemsIn(running.store.batches.filter(({ signal }) => signal === 'traces')).length, PATIENTLY)
    .toBe(5);
  await running.collector.shutdown();
  expect(running.exported()).toHaveLength(4);
});

test('a line that its own logs cause is exported once', async () => {
  const running = await sendingToItself('logs', 'service::pipelines::logs: { receivers: [otlp], exporters: [viewer] }');
  const noisy = running.logger.child({ component: 'noisy' });
  let complaints = 0;
  running.collector.probes.intercept(({ kind }, work) => {
    if (kind === 'exporter') noisy.warn(`complaint ${++complaints}`);
    return work();
  });
  await expect.poll(() => complaints, PATIENTLY).toBeGreaterThan(1);
  await running.collector.shutdown();
  expect(
    running
      .exported()
      .map(({ body }) => body)
      .sort(),
  ).toEqual(['Started', 'Stopped', 'complaint 1']);
});

test('a run that did not stop is reported at the next start, and one that did is not', async () => {
  const dataDir = await tempFolder();
  const eventsOfARun = async () => {
    const events: unknown[] = [];
    const options = { dataDir, uiPort: 0, grpcPort: 0, httpPort: 0, config: [], whenPortTaken: 'fail' as const };
    await (
      await startEngine(
        options,
        routedLogger(({ fields }) => events.push(fields.event)),
      )
    ).stop();
    return events;
  };
  await writeFile(join(dataDir, 'instance.json'), '{}');
  expect(await eventsOfARun()).toContain('collector.crash_found');
  expect(await eventsOfARun()).toEqual(['collector.started', 'collector.stopped']);
});
