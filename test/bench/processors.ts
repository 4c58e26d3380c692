/** What processors cost, on the standard load. `SPANLIGHT_OTELCOL` names a real Collector to run the same ones. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../support/prometheus';
import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { report, withProduct } from './measure';
import { httpSender, sendAll } from './senders';
import { ITEMS_PER_REQUEST, spanRequests } from './standard-load';

const REQUESTS = REQUESTS_PER_MILLION >> 1;

const PROCESSORS = {
  filter: { error_mode: 'ignore', traces: { span: ['IsMatch(attributes["http.route"], "^/(health|ready)$")'] } },
  transform: {
    error_mode: 'ignore',
    trace_statements: [
      'replace_pattern(span.attributes["url.path"], "/items/[0-9a-f]+", "/items/{id}")',
      'set(span.attributes["request.id"], SHA256(span.attributes["request.id"]))',
      'delete_matching_keys(span.attributes, "(?i)password|secret|^peer\\\\.")',
    ],
  },
  redaction: { allow_all_keys: true, blocked_values: ['4[0-9]{12}(?:[0-9]{3})?', '[\\w.]+@[\\w.]+\\.[a-z]{2,}'] },
};

const configWith = (endpoint: string, exporters: object, telemetry?: object) =>
  `yaml:${JSON.stringify({
    receivers: { otlp: { protocols: { http: { endpoint } } } },
    processors: PROCESSORS,
    exporters,
    service: {
      telemetry,
      pipelines: {
        traces: { receivers: ['otlp'], processors: Object.keys(PROCESSORS), exporters: Object.keys(exporters) },
      },
    },
  })}`;

async function collectorRate(binary: string) {
  const [folder, port] = [await mkdtemp(join(tmpdir(), 'spanlight-')), await freePort()];
  const exporters = { file: { path: join(folder, 'spans.pb'), format: 'proto' } };
  const child = spawn(binary, ['--config', configWith(`127.0.0.1:${port}`, exporters, { metrics: { level: 'none' } })]);
  const sender = httpSender(port);
  try {
    await new Promise((resolve, reject) => {
      child.stderr.on('data', (text) => String(text).includes('Everything is ready') && resolve(undefined));
      child.on('close', (code) => reject(new Error(`The Collector exited with ${code}.`)));
    });
    return (REQUESTS * ITEMS_PER_REQUEST) / (await sendAll(sender, 'traces', spanRequests(), REQUESTS));
  } finally {
    sender.close();
    if (child.kill()) await once(child, 'close');
    await rm(folder, { recursive: true });
  }
}

export async function benchProcessors() {
  const measure = (name: string, ...config: string[]) =>
    withProduct(async (product) => report(name, await ingest(product, 'traces', REQUESTS), 'spans/s'), {
      args: config.flatMap((each) => ['--config', each]),
    });
  await measure('The default config, with its processors off');
  await measure(
    'With its three trace processors on',
    'resources/default-config.yaml',
    'yaml:{spanlight: {switched_off: []}}',
  );
  await measure('Through filter, transform and redaction', configWith('localhost:0', { viewer: null }));
  const binary = process.env.SPANLIGHT_OTELCOL;
  if (binary) report('A Collector, through those to a file', await collectorRate(binary), 'spans/s');
}
