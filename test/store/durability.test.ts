/** The built product, under load, against the ways in which a process and its disk can fail. */
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { groupBy } from '../../electron/shared/group-by';
import { tempFolder, testEngine } from '../support/engine';
import { sendGrpc } from '../support/grpc';
import { startProduct } from '../support/product';
import type { ProductOptions } from '../support/product';
import { rpcStatus } from '../support/reference-proto';
import { itemsIn, log, logs } from '../support/telemetry';

const polling = { timeout: 30_000, interval: 100 };
const hasPrlimit = spawnSync('prlimit', ['--version']).status === 0;

async function product(options?: ProductOptions) {
  const started = await startProduct(options);
  onTestFinished(async () => void (await started.stop('SIGKILL')));
  return started;
}

test(
  'every acknowledged item is there once after kill -9 under load, twenty times over',
  { timeout: 300_000 },
  async () => {
    const dataDir = await tempFolder();
    const acknowledged = new Map<string, string[]>();
    for (const killAfterMs of fc.sample(fc.noBias(fc.nat(150)), { seed: 9, numRuns: 20 })) {
      const running = await product({ dataDir });
      const ids: string[] = [];
      acknowledged.set((await running.status()).sessionId, ids);
      // Logs, since the store would hide a span that came twice. Each says how many its request had.
      const sendOne = async (size: number) => {
        const request = randomUUID();
        const bodies = Array.from({ length: size }, (_, index) => `${request} ${size} ${index}`);
        await running.send(logs(bodies.map((body) => log({ body }))));
        ids.push(...bodies);
      };
      await sendOne(1);
      const senders = [1, 1, 3, 20, 50, 600].map(async (size) => {
        for (let sent = 0; sent < 5000; sent++) await sendOne(size);
      });
      await Promise.allSettled([...senders, delay(killAfterMs).then(() => running.stop('SIGKILL'))]);
    }

    const engine = await testEngine({ dataDir });
    expect(acknowledged.size).toBe(20);
    for (const [session, ids] of acknowledged) {
      const bodies: string[] = itemsIn(await engine.exported({ session })).map(({ body }) => body);
      const stored = new Set(bodies);
      expect(ids.filter((id) => !stored.has(id))).toEqual([]);
      expect(bodies.length, 'none is stored twice').toBe(stored.size);
      for (const request of groupBy(
        bodies.map((body) => body.split(' ')),
        ([id]) => id,
      ).values()) {
        expect(request, 'no request is half stored').toHaveLength(Number(request[0][1]));
      }
    }
  },
);

test('SIGTERM drains what a batch processor holds', async () => {
  const dataDir = await tempFolder();
  const config = join(await tempFolder(), 'config.yaml');
  await writeFile(
    config,
    `receivers: {otlp: {protocols: {http: }}}
processors: {batch: {timeout: 1h}}
exporters: {viewer: }
service: {pipelines: {logs: {receivers: [otlp], processors: [batch], exporters: [viewer]}}}`,
  );
  const running = await product({ dataDir, args: ['--config', config] });
  await running.send(logs([log(), log()]));
  const { sessionId, counts } = await running.status();
  expect([counts.logs, (await running.stop('SIGTERM')).code]).toEqual([0, 0]);
  expect((await (await testEngine({ dataDir })).get('/api/status', { session: sessionId })).counts.logs).toBe(2);
});

test.skipIf(!hasPrlimit)(
  'a disk with no room gets retryable refusals and a banner, and capture resumes after',
  async () => {
    const running = await product();
    // A limit on the size of its files fails the engine's writes as a full disk would, and needs no root.
    const limitFiles = (bytes: string) =>
      expect(spawnSync('prlimit', [`--pid=${running.pid}`, `--fsize=${bytes}:`]).status).toBe(0);
    const request = (body: string) => encodeProtobuf(logs([log({ body })]));
    await running.post('logs', request('before'));

    limitFiles('100');
    const refused = await running.post('logs', request('during'));
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
    const { error } = await sendGrpc(`127.0.0.1:${running.grpcPort}`, 'logs', request('during'));
    expect(rpcStatus.decode(error!.metadata.get('grpc-status-details-bin')[0] as Buffer).toJSON()).toMatchObject({
      code: 14,
      details: [{ typeUrl: 'type.googleapis.com/google.rpc.RetryInfo', value: { retryDelay: { seconds: '1' } } }],
    });
    expect((await running.status()).notices).toMatchObject([
      { level: 'error', message: expect.stringContaining('Capture is paused') },
    ]);

    limitFiles('unlimited');
    await expect.poll(async () => (await running.post('logs', request('after'))).status, polling).toBe(200);
    expect(itemsIn(await running.exported()).map(({ body }) => body)).toEqual(['before', 'after']);
    expect((await running.status()).notices).toEqual([]);
  },
);

test.skipIf(!hasPrlimit)('what the journal takes as the disk fills is kept, and shown once there is room', async () => {
  const running = await product();
  const limitFiles = (bytes: string) => spawnSync('prlimit', [`--pid=${running.pid}`, `--fsize=${bytes}:`]);
  const post = async (body: string) => (await running.post('logs', encodeProtobuf(logs([log({ body })])))).status;
  await post('before');
  await running.status();

  // The journal's next entry lies below this limit, and the end of the database's log beyond it.
  limitFiles('1000');
  expect(await post('during')).toBe(200);
  expect((await running.status()).notices).toMatchObject([{ message: expect.stringContaining('Capture is paused') }]);
  expect(await post('refused')).toBe(503);

  limitFiles('unlimited');
  await expect.poll(async () => (await running.status()).notices, polling).toEqual([]);
  expect(itemsIn(await running.exported()).map(({ body }) => body)).toEqual(['before', 'during']);
});

test('an engine that crashes is started again on the same ports', async () => {
  const folder = await tempFolder();
  const [trigger, saboteur] = [join(folder, 'crash-now'), join(folder, 'saboteur.cjs')];
  await writeFile(
    saboteur,
    `const fs = require('node:fs');
     if (!require('node:worker_threads').isMainThread) setInterval(() => {
       if (!fs.existsSync(${JSON.stringify(trigger)})) return;
       fs.rmSync(${JSON.stringify(trigger)});
       throw new Error('sabotaged');
     }, 20);`,
  );
  const running = await product({ env: { NODE_OPTIONS: `--require ${JSON.stringify(saboteur)}` } });
  await running.send(logs([log()]));
  const { sessionId } = await running.status();

  await writeFile(trigger, '');
  await expect.poll(async () => (await running.status()).notices[0]?.message, polling).toMatch(/restarted.*sabotaged/);
  await running.send(logs([log(), log()]));
  expect((await running.status()).counts.logs).toBe(2);
  expect((await running.get('/api/status', { session: sessionId })).counts.logs).toBe(1);
  expect((await running.stop()).code).toBe(0);
});
