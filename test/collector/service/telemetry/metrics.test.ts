import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { decodeProtobuf, encodeProtobuf } from '../../../../electron/otlp/protobuf/codec';
import { grpcBackend, httpBackend } from '../../../support/backends';
import { configWith, PATIENTLY, runCollector, takenPort } from '../../../support/collector';
import { sendGrpc } from '../../../support/grpc';
import { HAS_PROMETHEUS } from '../../../support/prometheus';
import { itemsIn, span, traces } from '../../../support/telemetry';

const pull = (level = 'normal', keys = '', port = 0) =>
  `service::telemetry::logs::output_paths: []
service::telemetry::metrics: { level: ${level}, readers: [{ pull: { exporter: { prometheus: { host: 127.0.0.1, port: ${port}, ${keys} } } } }] }`;
const spans = (...names: string[]) => traces(names.map((name) => span({ name })));
const page = async (running) => (await running.get('telemetry/prometheus', '/metrics')).text();
const lines = async (running) => (await page(running)).split('\n');

test("the page has the pipelines' counts under the Collector's names", async () => {
  const backend = await httpBackend((_request, index) => ({ status: index === 0 ? 200 : 400 }));
  const running = await runCollector(`
${pull()}
processors:
  filter: { traces: { span: ['name == "noise"'] } }
  batch: { send_batch_size: 2, timeout: 1h }
exporters::otlp_http: { endpoint: '${backend.origin}', sending_queue: { queue_size: 7, num_consumers: 1 } }
service::pipelines::traces: { processors: [filter, batch], exporters: [otlp_http] }
service::pipelines::traces/copy: { receivers: [otlp], exporters: [viewer] }`);
  await running.send(spans('a', 'b', 'noise'));
  await running.send(spans('a', 'b', 'c'));
  running.collector.scrapes.add('hostmetrics', { scraper: 'cpu', scraped: 8, errored: 1 });
  await expect
    .poll(() => lines(running), PATIENTLY)
    .toEqual(
      expect.arrayContaining([
        'otelcol_receiver_accepted_spans{receiver="otlp",transport="http"} 6',
        'otelcol_receiver_refused_spans{receiver="otlp",transport="http"} 0',
        'otelcol_processor_incoming_items{otel_signal="traces",processor="filter"} 6',
        'otelcol_processor_outgoing_items{otel_signal="traces",processor="filter"} 5',
        'otelcol_processor_accepted_spans{processor="filter"} 5',
        'otelcol_processor_dropped_spans{processor="filter"} 1',
        'otelcol_processor_batch_batch_size_trigger_send{processor="batch"} 2',
        'otelcol_processor_batch_batch_send_size_sum{processor="batch"} 5',
        'otelcol_processor_batch_metadata_cardinality{processor="batch"} 1',
        'otelcol_exporter_sent_spans{exporter="viewer"} 6',
        'otelcol_exporter_sent_spans{exporter="otlp_http"} 2',
        'otelcol_exporter_send_failed_spans{exporter="otlp_http"} 3',
        'otelcol_exporter_enqueue_failed_spans{exporter="otlp_http"} 0',
        'otelcol_exporter_queue_size{data_type="traces",exporter="otlp_http"} 0',
        'otelcol_exporter_queue_capacity{data_type="traces",exporter="otlp_http"} 7',
        'otelcol_scraper_scraped_metric_points{receiver="hostmetrics",scraper="cpu"} 8',
        'otelcol_scraper_errored_metric_points{receiver="hostmetrics",scraper="cpu"} 1',
        expect.stringMatching(/^otelcol_process_memory_rss [1-9]/),
        expect.stringMatching(/^target_info\{.*service_name="spanlight"/),
      ]),
    );
  expect(await page(running)).not.toMatch(/http_server|http_client|send_size_bytes/);
});

test('a memory limiter counts what it lets through and what it refuses', async () => {
  const running = await runCollector(`${pull('basic')}
processors:
  memory_limiter/roomy: { check_interval: 10ms, limit_percentage: 100, spike_limit_percentage: 1 }
  memory_limiter/full: { check_interval: 10ms, limit_mib: 1 }
service::pipelines::traces::processors: [memory_limiter/roomy, memory_limiter/full]`);
  expect(await running.send(spans('a', 'b'))).toBe(503);
  expect(await lines(running)).toEqual(
    expect.arrayContaining([
      'otelcol_processor_memory_limiter_accepted_spans{processor="memory_limiter/roomy"} 2',
      'otelcol_processor_memory_limiter_refused_spans{processor="memory_limiter/roomy"} 0',
      'otelcol_processor_memory_limiter_refused_spans{processor="memory_limiter/full"} 2',
      'otelcol_processor_refused_spans{processor="memory_limiter/full"} 2',
      'otelcol_processor_dropped_spans{processor="memory_limiter/full"} 0',
    ]),
  );
});

test('what a processor holds back is not dropped', async () => {
  const running = await runCollector(`${pull('basic')}
processors::batch: { timeout: 1h }
service::pipelines::traces::processors: [batch]`);
  await running.send(spans('a', 'b'));
  expect(await lines(running)).toEqual(
    expect.arrayContaining([
      'otelcol_processor_accepted_spans{processor="batch"} 0',
      'otelcol_processor_dropped_spans{processor="batch"} 0',
    ]),
  );
});

test('HTTP bodies are measured, and requests are active until they are answered', async () => {
  let answer = (_reply: object): void => {};
  const backend = await httpBackend(() => new Promise((resolve) => (answer = resolve)));
  const running = await runCollector(`${pull('detailed')}
exporters::otlp_http: { endpoint: '${backend.origin}', compression: none, sending_queue: { enabled: false } }
service::pipelines::traces::exporters: [otlp_http]`);
  const posts = async (name: string) =>
    Number(new RegExp(`^${name}{http_request_method="POST".* (\\d+)$`, 'm').exec(await page(running))?.[1]);
  const active = async () => [await posts('http_server_active_requests'), await posts('http_client_active_requests')];
  // In chunks, so that no header gives the size away.
  const body = JSON.stringify({
    resourceSpans: [{ scopeSpans: [{ spans: [{ traceId: '1'.repeat(32), spanId: '1'.repeat(16) }] }] }],
  });
  const sending = fetch(`http://${running.address('otlp/http')}/v1/traces`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: new Blob([body]).stream(),
    duplex: 'half',
  });
  await expect.poll(() => backend.requests.length, PATIENTLY).toBe(1);
  expect(await posts('http_server_active_requests')).toBe(1);
  const toBackend = async (name: string) =>
    (await lines(running))
      .find((line) => line.startsWith(name) && line.includes(`"${new URL(backend.origin).port}"`))
      ?.split(' ')[1];
  expect(await toBackend('http_client_active_requests')).toBe('1');

  answer({ status: 200 });
  const reply = await (await sending).text();
  await expect.poll(active, PATIENTLY).toEqual([0, 0]);
  expect(await posts('http_server_request_body_size_sum')).toBe(body.length);
  expect(await posts('http_server_response_body_size_sum')).toBe(reply.length);
  expect(await toBackend('http_client_request_body_size_sum')).toBe(String(backend.requests[0].body.length));
});

test('the total of allocated bytes takes in what was freed again', async () => {
  const running = await runCollector(pull('basic'));
  const total = async () => Number(/^otelcol_process_runtime_total_alloc_bytes (\S+)/m.exec(await page(running))![1]);
  const before = await total();
  // 10,000 lists of 10,000 doubles are 800 MB, of which only the last 80 kB stay in use.
  let list: number[] = [0.5];
  for (let round = 0; round < 10_000; round++) list = new Array(10_000).fill(list[0]);
  expect((await total()) - before).toBeGreaterThan(700e6);
  expect(process.memoryUsage().heapUsed).toBeLessThan(700e6);
});

test('a reload changes the level, keeps the counts, and can take the telemetry away', async () => {
  const backend = await httpBackend();
  const rest = `
processors::batch: { timeout: 1ms }
exporters::otlp_http::endpoint: ${backend.origin}
service::pipelines::traces: { processors: [batch], exporters: [otlp_http] }`;
  const running = await runCollector(pull('basic') + rest);
  await running.send(spans('a'));
  await expect.poll(() => backend.requests.length, PATIENTLY).toBe(1);
  expect(await page(running)).not.toContain('otelcol_processor_batch');

  await running.collector.run(await configWith(pull('detailed') + rest));
  await running.send(spans('a'));
  await expect
    .poll(() => lines(running), PATIENTLY)
    .toEqual(
      expect.arrayContaining([
        'otelcol_receiver_accepted_spans{receiver="otlp",transport="http"} 2',
        'otelcol_processor_batch_timeout_trigger_send{processor="batch"} 1',
        'otelcol_processor_batch_batch_send_size_bytes_count{processor="batch"} 1',
        'otelcol_processor_internal_duration_count{otel_signal="traces",processor="batch"} 1',
        expect.stringMatching(/^http_server_request_duration_count.*status_code="200",http_route="\/v1\/traces".* 1$/),
        expect.stringMatching(/^http_client_request_duration_count.*"POST".*status_code="200"/),
      ]),
    );

  await running.collector.run(await configWith(pull('detailed')));
  expect(await page(running)).toContain('otelcol_exporter_queue_capacity{data_type="traces",exporter="otlp_http"} 0');

  await running.collector.run(await configWith('{}'));
  expect(running.collector.endpoints.map(({ id }) => id)).toEqual(['otlp/http']);
  expect(running.collector.probes.interceptors.size).toBe(0);
});

test('gRPC calls are timed and measured at the detailed level, and counted apart from HTTP', async () => {
  const backend = await grpcBackend(() => ({ code: 3 }));
  const running = await runCollector(`${pull('detailed')}
receivers::otlp::protocols::grpc::endpoint: 127.0.0.1:0
exporters::otlp: { endpoint: '${backend.endpoint}', tls: { insecure: true } }
service::pipelines::traces::exporters: [otlp]`);
  await sendGrpc(running.address('otlp/grpc'), 'traces', encodeProtobuf(spans('a')));
  const labels = (code: string) =>
    `{rpc_method="opentelemetry.proto.collector.trace.v1.TraceService/Export",rpc_response_status_code="${code}",rpc_system_name="grpc"}`;
  await expect
    .poll(() => lines(running), PATIENTLY)
    .toContain(`rpc_client_call_duration_count${labels('INVALID_ARGUMENT')} 1`);
  expect(await lines(running)).toContain(`rpc_server_call_duration_count${labels('OK')} 1`);
  const method = labels('').replace('rpc_response_status_code="",', '');
  const size = encodeProtobuf(spans('a')).length;
  await running.send(spans('b', 'c'));
  expect(await lines(running)).toEqual(
    expect.arrayContaining([
      `rpc_server_request_size_sum${method} ${size}`,
      `rpc_server_response_size_count${method} 1`,
      expect.stringMatching(/^rpc_client_request_size_sum.* [1-9]/),
      'otelcol_receiver_accepted_spans{receiver="otlp",transport="grpc"} 1',
      'otelcol_receiver_accepted_spans{receiver="otlp",transport="http"} 2',
    ]),
  );
});

test('suffixes and resource labels can be asked for, and refusals count', async () => {
  const keys = 'without_type_suffix: false, with_resource_constant_labels: { included: [team] }';
  const running = await runCollector(
    `${pull('normal', keys)}\nservice::telemetry::resource: { team: a, service.version: null }`,
  );
  running.store.failure = 'the disk is full';
  await running.send(spans('a'));
  const text = await page(running);
  expect(text).toContain('otelcol_receiver_refused_spans_total{receiver="otlp",team="a",transport="http"} 1');
  expect(text).toContain('otelcol_exporter_send_failed_spans_total{exporter="viewer",team="a"} 1');
  expect(text).not.toContain('service_version');
});

test.skipIf(!HAS_PROMETHEUS)('promtool parses the page', async () => {
  const running = await runCollector(pull('detailed'));
  await running.send(spans('a'));
  const { status, stderr } = spawnSync('promtool', ['check', 'metrics'], {
    input: await page(running),
    encoding: 'utf8',
  });
  // 3 is for matters of style, such as the Collector's counters without `_total`.
  expect([0, 3], stderr).toContain(status);
});

test('a taken default port is a warning, and a taken port that the user chose a failure', async () => {
  const { port } = await takenPort();
  const config = await configWith('service::telemetry::logs: { level: error, output_paths: [] }');
  const settings: any = config.telemetry[0].config;
  settings.metrics.pulls[0].port = port;
  const { collector, logger } = await runCollector('{}');
  const warned: unknown[] = [];
  logger.warn = (message) => void warned.push(message);
  await collector.run(config);
  expect(warned).toEqual([expect.stringContaining(`Port ${port} (telemetry, prometheus) is already in use`)]);
  expect(collector.endpoints.map(({ id }) => id)).toEqual(['otlp/http']);

  await collector.run(await configWith('{}'));
  await expect(collector.run(await configWith(pull('normal', '', port)))).rejects.toThrow('already in use');
});

test('periodic readers send with their headers and temporality', async () => {
  const [delta, cumulative] = [await httpBackend(), await httpBackend()];
  const reader = (keys: string) =>
    `{ periodic: { interval: 50, exporter: { otlp: { protocol: http/protobuf, ${keys} } } } }`;
  const running = await runCollector(`
service::telemetry::metrics::readers:
  - ${reader(`endpoint: '${delta.origin}', temporality_preference: delta, headers: [{ name: X-Key, value: one }]`)}
  - ${reader(`endpoint: '${cumulative.origin}/own', headers: { X-Key: two }`)}`);
  const accepted = ({ requests }) =>
    itemsIn(requests.map(({ body }) => decodeProtobuf('metrics', body)))
      .filter(({ name }) => name === 'otelcol_receiver_accepted_spans')
      .map(({ data }) => Number(data.points[0].value));
  await running.send(spans('a', 'b'));
  await expect.poll(() => accepted(delta), PATIENTLY).toContain(2);
  await running.send(spans('c'));
  await running.collector.shutdown();
  expect(accepted(delta).reduce((sum, each) => sum + each)).toBe(3);
  expect(Math.max(...accepted(cumulative))).toBe(3);
  expect(delta.requests[0]).toMatchObject({ url: '/v1/metrics', headers: { 'x-key': 'one' } });
  expect(cumulative.requests[0]).toMatchObject({ url: '/own', headers: { 'x-key': 'two' } });
});
