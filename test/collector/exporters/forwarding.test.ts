/** One Spanlight forwards to another. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { tempFolder, testEngine } from '../../support/engine';
import { gauge, point } from '../../support/metric-points';
import { startProduct } from '../../support/product';
import { flatten, log, logs, metrics, span, START, traces } from '../../support/telemetry';

const retry_on_failure = { initial_interval: '50ms', max_interval: '200ms' };

function agentConfig(type: string, exporter, extensions = {}) {
  const pipeline = () => ({ receivers: ['otlp'], exporters: [type] });
  return stringify({
    receivers: { otlp: { protocols: { http: null } } },
    exporters: { [type]: { ...exporter, retry_on_failure } },
    extensions,
    service: {
      extensions: Object.keys(extensions),
      pipelines: { traces: pipeline(), metrics: pipeline(), logs: pipeline() },
    },
  });
}

const round = (n: number) => [
  traces([span({ attrs: { big: 2n ** 60n + BigInt(n) } }), span()]),
  logs([log({ body: `line ${n}` })]),
  metrics([gauge('depth', [point({ time: START + BigInt(n), value: BigInt(n) })])]),
];

const holds = (gateway, batches) =>
  expect
    .poll(async () => flatten(await gateway.exported()), { timeout: 20_000, interval: 200 })
    .toEqual(flatten(batches));

test.each(['otlp_grpc', 'otlp_http'])(
  '%s loses nothing while the gateway is restarted',
  { timeout: 60_000 },
  async (type) => {
    const first = await testEngine();
    const { grpcPort, httpPort } = first;
    const target =
      type === 'otlp_grpc'
        ? { endpoint: `127.0.0.1:${grpcPort}`, tls: { insecure: true } }
        : { endpoint: first.otlpOrigin };
    const agent = await testEngine({ yaml: agentConfig(type, target) });
    const early = round(0);
    await agent.send(...early);
    await holds(first, early);

    await first.stop();
    const during = [1, 2, 3].flatMap(round);
    await agent.send(...during);
    await holds(await testEngine({ grpcPort, httpPort }), during);
    await holds(agent, [...early, ...during]);
  },
);

test('a persistent queue loses nothing when its own process is killed, or stopped', { timeout: 90_000 }, async () => {
  const gone = await testEngine();
  await gone.stop();
  const dataDir = await tempFolder();
  const config = join(dataDir, 'agent.yaml');
  const exporter = { endpoint: gone.otlpOrigin, sending_queue: { storage: 'file_storage' } };
  await writeFile(config, agentConfig('otlp_http', exporter, { file_storage: null }));
  const startAgent = async () => {
    const agent = await startProduct({ dataDir, args: ['--config', config] });
    onTestFinished(async () => void (await agent.stop()));
    return agent;
  };

  const sent: any[] = [];
  for (const [n, signal] of (['SIGKILL', 'SIGTERM'] as const).entries()) {
    const agent = await startAgent();
    sent.push(...round(n));
    await agent.send(...sent.slice(-3));
    await agent.stop(signal);
  }
  const gateway = await testEngine({ httpPort: gone.httpPort });
  await startAgent();
  await holds(gateway, sent);
});
