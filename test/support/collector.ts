/** Runs the collector without the store, for tests of its own telemetry and its extensions. */
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { loadConfig } from '../../electron/collector/config/load';
import { Collector } from '../../electron/collector/service/collector';
import { routedLogger, type LogEntry } from '../../electron/shared/logging/router';
import type { Batch } from '../../electron/otlp/model';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';

export const PATIENTLY = { timeout: 20_000 };

/** One traces pipeline from OTLP to the viewer. `yaml` is merged into it. */
export function configWith(yaml: string, options = {}) {
  const base = `
receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
exporters: { viewer: {} }
service: { pipelines: { traces: { receivers: [otlp], exporters: [viewer] } } }`;
  return loadConfig({ config: [`yaml:${base}`, `yaml:${yaml}`], ...options });
}

/** While `store.failure` is set, the viewer refuses with it. */
export async function runCollector(config: string | Awaited<ReturnType<typeof configWith>>) {
  const logged: LogEntry[] = [];
  const store = { batches: [] as Batch[], failure: undefined as string | undefined };
  const logger = routedLogger((entry) => logged.push(entry));
  const collector = new Collector({
    logger,
    dataDir: '',
    savedSwitch: () => undefined,
    onActivity() {},
    async viewerSink(batch) {
      if (store.failure) throw new Error(store.failure);
      store.batches.push(batch);
    },
  });
  onTestFinished(() => collector.shutdown());
  await collector.run(typeof config === 'string' ? await configWith(config) : config);
  const address = (id: string) => `127.0.0.1:${collector.endpoints.find((each) => each.id === id)!.port}`;
  const get = (id: string, path: string) => fetch(`http://${address(id)}${path}`);
  const send = async (batch: Batch) => {
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/x-protobuf' },
      body: encodeProtobuf(batch),
    };
    return (await fetch(`http://${address('otlp/http')}/v1/${batch.signal}`, request)).status;
  };
  return { collector, logger, logged, store, address, get, send };
}

/** A port that stays taken until `release`, or the end of the test. */
export async function takenPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const release = () => new Promise<void>((resolve) => server.close(() => resolve()));
  onTestFinished(release);
  return { port: (server.address() as AddressInfo).port, release };
}
