/** The product runs in a network namespace, so that it finds only the bridges that the test makes. */
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../../support/engine';
import { addBridge, canMakeNetworks, newNetwork, plugIn } from '../../support/network';
import type { Network } from '../../support/network';
import { traces } from '../../support/otlp-json';
import { CLI, spawnCli } from '../../support/product';

const TOKEN = 'of-the-test';
const DOCKER0 = '172.17.0.1';
const COMPOSE = '172.18.0.1';
const patiently = { timeout: 20_000 };

const CONFIG = `
receivers:
  otlp: { protocols: { grpc: , http: } }
  statsd: { aggregation_interval: 100ms }
exporters: { viewer: }
extensions: { health_check: }
service:
  extensions: [health_check]
  pipelines:
    traces: { receivers: [otlp], exporters: [viewer] }
    metrics: { receivers: [statsd], exporters: [viewer] }
`;

/** Resolves to the status and the body, or to the code of the failure. */
const request = (from: Network, url: string, method = 'GET', body?: unknown) =>
  from.run(
    (target, options, text) =>
      new Promise((resolve) => {
        const asked = process.getBuiltinModule('node:http').request(target, options, async (response) => {
          const answer = process.getBuiltinModule('node:stream/consumers').json(response);
          resolve({ status: response.statusCode, body: await answer.catch(() => null) });
        });
        asked.on('error', (error: any) => resolve({ failure: error.code })).end(text);
      }),
    url,
    { method, agent: false, headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' } },
    JSON.stringify(body) ?? '',
  );

let sent = 0;
const sendSpan = (from: Network, to: string) =>
  request(from, `http://${to}/v1/traces`, 'POST', traces([{ name: 'request', trace: ++sent }]));

function spawnIn(network: Network, args: string[], program = [CLI]) {
  const started = spawnCli(args, { SPANLIGHT_TOKEN: TOKEN }, [...network.node, ...program]);
  const stop = async () => void (started.child.kill(), await started.exited);
  onTestFinished(stop);
  return { ...started, stop };
}

async function serveIn(machine: Network, dataDir: string) {
  const { output, stop } = spawnIn(machine, ['serve', '--data-dir', dataDir, '--config', `yaml:${CONFIG}`]);
  await expect.poll(() => output.stdout + output.stderr, patiently).toContain('?token=');
  const api = async (method: string, path: string, body?: unknown) =>
    (await request(machine, `http://127.0.0.1:4319/api/${path}`, method, body)).body;
  return { api, stop };
}

const REFUSED = { failure: 'ECONNREFUSED' };
const TAKEN_IN = { status: 200 };
const isAllowed = canMakeNetworks();

test.skipIf(!isAllowed)(
  'containers reach the receivers while the switch is on, and nothing else',
  { timeout: 180_000 },
  async () => {
    const [machine, dataDir] = [await newNetwork(), await tempFolder()];
    // Under Compose nothing is on docker0, so it has no carrier.
    await addBridge(machine, 'docker0', DOCKER0);
    await addBridge(machine, 'virbr0', '192.168.122.1');
    await addBridge(machine, 'br0', '192.168.1.1');
    const neighbour = await plugIn(machine, 'lan', '192.168.1.1', 'br0');
    await machine.ip('route add default via 192.168.1.2');

    const first = await serveIn(machine, dataDir);
    let { api } = first;
    const docker0 = { name: 'docker0', address: DOCKER0 };
    expect(await api('GET', 'listening')).toMatchObject({ onBridges: false, bridges: [docker0] });
    expect(await sendSpan(machine, `${DOCKER0}:4318`)).toEqual(REFUSED);
    await api('PUT', 'listening', { onBridges: true });

    await addBridge(machine, 'br-0123456789ab', COMPOSE);
    const container = await plugIn(machine, 'veth1', COMPOSE, 'br-0123456789ab');
    await expect.poll(() => sendSpan(container, `${COMPOSE}:4318`), patiently).toMatchObject(TAKEN_IN);
    expect(await sendSpan(container, `${DOCKER0}:4317`)).toMatchObject(TAKEN_IN);
    await container.run((host) => {
      const socket = process.getBuiltinModule('node:dgram').createSocket('udp4');
      socket.send('orders:1|c', 8125, host, () => socket.close());
    }, DOCKER0);
    await expect
      .poll(async () => (await api('GET', 'status')).counts, patiently)
      .toMatchObject({ spans: 2, metricPoints: 1 });

    for (const port of [4319, 13133]) expect(await request(container, `http://${DOCKER0}:${port}`)).toEqual(REFUSED);
    expect(await sendSpan(neighbour, '192.168.1.1:4318')).toEqual(REFUSED);
    expect(await sendSpan(neighbour, `${DOCKER0}:4318`)).toEqual({
      failure: expect.stringMatching(/ECONNRESET|EPIPE/),
    });

    await first.stop();
    ({ api } = await serveIn(machine, dataDir));
    expect(await sendSpan(container, `${DOCKER0}:4318`)).toMatchObject(TAKEN_IN);
    await api('PUT', 'config', { text: CONFIG, rehearse: true });
    expect(await sendSpan(container, `${DOCKER0}:4318`)).toEqual(REFUSED);
    await api('DELETE', 'config');
    await api('PUT', 'endpoints/otlp/http', { port: 4328 });
    expect(await sendSpan(container, `${DOCKER0}:4328`)).toMatchObject(TAKEN_IN);

    const holding = spawnIn(
      container,
      [],
      ['-e', `net.connect(4317, '${DOCKER0}', () => console.log('open')).on('error', () => {}).resume()`],
    );
    await once(holding.child.stdout, 'data');
    await api('PUT', 'listening', { onBridges: false });
    await holding.exited;
    expect(await sendSpan(container, `${DOCKER0}:4328`)).toEqual(REFUSED);
    expect(await sendSpan(machine, '127.0.0.1:4328')).toMatchObject(TAKEN_IN);
  },
);

test.skipIf(!isAllowed)(
  'a port that is taken on a bridge is told of and tried again, and no exporter may send there',
  async () => {
    const machine = await newNetwork();
    await addBridge(machine, 'docker0', DOCKER0);
    await addBridge(machine, 'named-by-user', COMPOSE);
    await plugIn(machine, 'veth1', COMPOSE, 'named-by-user');
    const squatter = spawnIn(
      machine,
      [],
      ['-e', `net.createServer().listen(4318, '${DOCKER0}', () => console.log('open'))`],
    );
    await once(squatter.child.stdout, 'data');
    const { api } = await serveIn(machine, await tempFolder());

    const text = CONFIG.replace('{ viewer: }', `{ viewer: , otlp: { endpoint: '${DOCKER0}:4317' } }`).replace(
      '[viewer]',
      '[otlp]',
    );
    expect((await api('POST', 'config/check', { text, rehearse: false })).errors).toMatchObject([
      { line: 5, message: expect.stringContaining('own receiver "otlp" whenever that listens for containers') },
    ]);

    const failure = `Port 4318 (otlp, http) on ${DOCKER0} is already in use.`;
    expect((await api('PUT', 'listening', { onBridges: true })).failures).toEqual([failure]);
    const status = await api('GET', 'status');
    expect(status.notices).toMatchObject([{ message: expect.stringContaining(failure) }]);
    expect(status.endpoints.find(({ id }) => id === 'otlp/http').otherHosts).toEqual([COMPOSE]);

    await squatter.stop();
    await machine.ip('link delete named-by-user');
    const state = async () => {
      const { notices, endpoints } = await api('GET', 'status');
      return [notices, endpoints.find(({ id }) => id === 'otlp/http').otherHosts];
    };
    await expect.poll(state, patiently).toEqual([[], [DOCKER0]]);
  },
);
