import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished } from 'vitest';
import { countItems } from '../../../../electron/otlp/batch';
import { encodeProtobuf } from '../../../../electron/otlp/protobuf/codec';
import { httpBackend } from '../../../support/backends';
import { startExporter } from '../../../support/components';
import { eventually } from '../../../support/scraping';

/** Set it to a Collector's binary to make the recordings again. */
const RECORDER = process.env.SPANLIGHT_RECORD_WITH;

export const QUICK_RETRY = { retry_on_failure: { initial_interval: '5ms' } };

export const textOf = ({ headers, body }): string =>
  String(headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);

/** Resolves once each item is counted as sent or as failed. */
export async function deliver(type: string, config, batches, extension?) {
  const started = await startExporter(type, config, extension);
  const delivery = () => started.exporter.delivery(batches[0].signal);
  let items = 0;
  for (const batch of batches) {
    await started.exporter.export(batch, batch.signal);
    items += countItems(batch);
    await eventually(() => expect(delivery().sent + delivery().failed).toBe(items));
  }
  return { ...started, ...delivery() };
}

async function sendThroughCollector(binary: string, type: string, settings, batches) {
  const [{ signal }] = batches;
  const config = {
    receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } },
    exporters: { [type]: { ...settings, sending_queue: { enabled: false } } },
    service: {
      telemetry: { metrics: { level: 'none' }, logs: { encoding: 'json' } },
      pipelines: { [signal]: { receivers: ['otlp'], exporters: [type] } },
    },
  };
  const metadata = await httpBackend(() => ({ status: 404 }));
  const env = { GCE_METADATA_HOST: new URL(metadata.origin).host, METADATA_SERVER_DETECTION: 'none' };
  const child = spawn(binary, ['--config', `yaml:${JSON.stringify(config)}`], { env });
  onTestFinished(() => void child.kill());
  let address = '';
  for await (const line of createInterface(child.stderr)) {
    if (!line.startsWith('{')) throw new Error(line);
    const { msg, endpoint } = JSON.parse(line);
    if (msg === 'Starting HTTP server') address = endpoint;
    if (msg.startsWith('Everything is ready')) break;
  }
  child.stderr.resume();
  for (const batch of batches) {
    const headers = { 'content-type': 'application/x-protobuf' };
    await fetch(`http://${address}/v1/${signal}`, { method: 'POST', headers, body: encodeProtobuf(batch) });
  }
  child.kill();
  await once(child, 'close');
}

/** Holds what reaches a mock to what reached it from a Collector 0.158.0 with the same config and input. */
export async function expectAsRecorded(type: string, name: string, config, batches, received: () => unknown[]) {
  const file = `test/fixtures/vendors/${type}.jsonl`;
  const lines = existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : [];
  const recorded = lines.map((line) => JSON.parse(line));
  if (RECORDER) {
    await sendThroughCollector(RECORDER, type, config, batches);
    const kept = [...recorded.filter(([each]) => each !== name), ...received().map((record) => [name, record])];
    return writeFileSync(file, kept.map((line) => `${JSON.stringify(line)}\n`).join(''));
  }
  await deliver(type, config, batches);
  const expected = recorded.filter(([each]) => each === name).map(([, record]) => record);
  expect(expected).not.toHaveLength(0);
  expect(inOrder(received())).toEqual(inOrder(expected));
}

function inOrder(records: unknown[]) {
  const sortKeys = (_key, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  const lines = records.map((record) => JSON.stringify(record, sortKeys));
  return lines.sort().map((line) => JSON.parse(line));
}
