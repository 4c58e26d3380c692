import { expect, test } from 'vitest';
import { parseExactJson } from '../../../../electron/otlp/json/parse-exact';
import { httpBackend } from '../../../support/backends';
import { startExporter } from '../../../support/components';
import { batch, log } from '../../../support/telemetry';
import { LOGS, METRICS, TRACES } from './inputs';
import { deliver, expectAsRecorded, QUICK_RETRY, textOf } from './support';

const token = 'made-up-token';
const eventsIn = (request): any[] =>
  textOf(request)
    .split(/(?<=})\s*(?={"(?:time|event|host)")/)
    .map(parseExactJson);
const bodiesIn = (request) => eventsIn(request).map(({ event }) => event);
const logsSaying = (...bodies: string[]) =>
  batch(
    'logs',
    bodies.map((body) => log({ body, attrs: body.startsWith('lost') ? { 'com.splunk.index': 'nowhere' } : {} })),
  );

const RENAMING = {
  source: 'otel',
  sourcetype: 'json',
  index: 'main',
  profiling_data_enabled: false,
  otel_attrs_to_hec_metadata: { host: 'service.name' },
  otel_to_hec_fields: { severity_text: 'level' },
};

test.each([
  ['traces', {}, TRACES],
  ['logs', {}, LOGS],
  ['logs with names from the config', RENAMING, LOGS],
  ['raw logs', { export_raw: true }, LOGS],
  ['metrics', { index: 'metrics' }, METRICS],
  ['merged metrics', { use_multi_metric_format: true }, METRICS],
])('sends what a Collector sends: %s', async (name, config: any, input) => {
  const { origin, requests } = await httpBackend();
  await expectAsRecorded('splunk_hec', name, { endpoint: origin, token, ...config }, [input], () =>
    requests.flatMap((request) =>
      (config.export_raw ? textOf(request).split(/(?<=\n)/) : eventsIn(request)).map((event) => ({
        url: request.url,
        authorization: request.headers.authorization,
        app: request.headers.__splunk_app_name,
        library: request.headers['x-splunk-instrumentation-library'],
        event,
      })),
    ),
  );
});

test('splits at the content length, drops an event that is too large, and repeats only what was throttled', async () => {
  const { origin, requests } = await httpBackend((_request, index) => ({ status: index === 1 ? 503 : 200 }));
  const config = { endpoint: origin, token, max_content_length_logs: 100, max_event_size: 200, ...QUICK_RETRY };
  const { sent, failed, logged } = await deliver('splunk_hec', config, [logsSaying('a', 'b', 'x'.repeat(200), 'c')]);
  expect(requests.map(bodiesIn)).toEqual([['a', 'b'], ['c'], ['c']]);
  expect({ sent, failed }).toEqual({ sent: 3, failed: 1 });
  expect(logged).toContain('Dropped 1 item(s): the event is larger than max_event_size, 200 bytes');
});

test('drops the event that Splunk names, and sends those that it did not read', async () => {
  const answers = [
    { text: 'Error in handling indexed fields', code: 15, 'invalid-event-number': 1 },
    { text: 'Incorrect index', code: 7, 'invalid-event-number': 1 },
  ];
  const { origin, requests } = await httpBackend(
    (_request, index) => answers[index] && { status: 400, body: JSON.stringify(answers[index]) },
  );
  const input = logsSaying('a', 'bad', 'lost', 'b', 'lost too');
  const { sent, failed, lastError } = await deliver('splunk_hec', { endpoint: origin, token }, [input]);
  expect(requests.slice(1).map(bodiesIn)).toEqual([['lost', 'b', 'lost too'], ['b']]);
  expect({ sent, failed }).toEqual({ sent: 2, failed: 3 });
  expect(lastError).toContain('Incorrect index');
});

test('a refused token is not tried again, nor logged, and a sender that waits is told', async () => {
  const { origin, requests } = await httpBackend(() => ({ status: 403, body: `Invalid token ${token}` }));
  const { exporter } = await startExporter('splunk_hec', {
    endpoint: origin,
    token,
    sending_queue: { enabled: false },
  });
  await expect(exporter.export(logsSaying('a'), 'logs')).rejects.toThrow('answered 403: Invalid token [REDACTED]');
  expect(requests).toHaveLength(1);
});

test('counts what got through before the retries ran out', async () => {
  const { origin } = await httpBackend((_request, index) => ({ status: index === 0 ? 200 : 429 }));
  const config = { endpoint: origin, token, max_content_length_logs: 100, retry_on_failure: { enabled: false } };
  expect(await deliver('splunk_hec', config, [logsSaying('a', 'b', 'c')])).toMatchObject({ sent: 2, failed: 1 });
});

test('checks health at start when asked, and warns of keys that do nothing', async () => {
  const { origin, requests } = await httpBackend((_request, index) => ({ status: index === 0 ? 503 : 200 }));
  const config = { endpoint: origin, token, health_check_enabled: true, heartbeat: { interval: '1m' } };
  await expect(startExporter('splunk_hec', config)).rejects.toThrow('/services/collector/health answered 503');
  expect((await startExporter('splunk_hec', config)).warned).toEqual(['heartbeat']);
  expect(requests).toHaveLength(2);
});
