/** The size cap is about the disk, so these tests weigh the folder. Each log's body begins with its number. */
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { CAPTURE_SCOPE } from '../../electron/formats/console-output/scope';
import { sql } from '../../electron/store/database/sql';
import { SessionCopy } from '../../electron/store/sessions/compaction';
import { createSessionFile, openSessionFile } from '../../electron/store/sessions/session';
import type { Client } from '../support/client';
import { tempFolder, testEngine } from '../support/engine';
import { folderMb } from '../support/folder-size';
import { runCli, startProduct } from '../support/product';
import { log, logs } from '../support/telemetry';

const SLOW = { timeout: 180_000 };
const polling = { timeout: 60_000, interval: 100 };
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);
const numbersIn = (exported: string) => [...exported.matchAll(/"#(\d+) /g)].map(([, number]) => Number(number));

/** A log takes 2 kB that don't compress. */
function numberedLogs(app: Client) {
  const sender = {
    acknowledged: 0,
    async send(count: number) {
      const numbers = range(sender.acknowledged, sender.acknowledged + count);
      await app.send(
        logs(numbers.map((number) => log({ body: `#${number} ${randomBytes(1500).toString('base64')}` }))),
      );
      sender.acknowledged += count;
    },
    async sendMb(megabytes: number) {
      for (let sent = 0; sent < megabytes; sent++) await sender.send(500);
    },
  };
  return sender;
}

async function product(dataDir: string) {
  const app = await startProduct({ dataDir });
  onTestFinished(async () => void (await app.stop('SIGKILL')));
  return app;
}

/** The newest logs are all there, once, and fill a good part of the cap. */
function expectNewest(exported: string, acknowledged: number, capMb: number) {
  const kept = numbersIn(exported);
  expect(kept).toEqual(range(kept[0]!, Math.max(acknowledged, kept.at(-1)! + 1)));
  expect(kept.length / 500).toBeGreaterThan(capMb * 0.4);
}

async function exportFrom(dataDir: string) {
  const { stdout, ...ended } = await runCli(['export', '--data-dir', dataDir]);
  expect(ended).toMatchObject({ code: 0 });
  return stdout;
}

test('the folder settles under the cap, after a flood and after the cap is lowered', SLOW, async () => {
  const engine = await testEngine();
  const sender = numberedLogs(engine);
  await engine.call('PUT', '/api/storage', { sizeCapMb: 40 });
  await sender.sendMb(100);
  await expect.poll(() => folderMb(engine.dataDir), polling).toBeLessThan(40);
  expectNewest((await engine.exportedLines()).join(), sender.acknowledged, 40);

  await engine.call('PUT', '/api/storage', { sizeCapMb: 15 });
  await expect.poll(() => folderMb(engine.dataDir), polling).toBeLessThan(15);
  await sender.send(1);
  expectNewest((await engine.exportedLines()).join(), sender.acknowledged, 15);
  const { sessionId, notices, counts } = await engine.status();
  const removed = (sender.acknowledged - counts.logs).toLocaleString('en');
  expect(notices.map(({ message }) => message)).toEqual([expect.stringContaining(`removed: ${removed} logs.`)]);
  if (process.platform === 'win32') return;
  expect(statSync(join(engine.dataDir, 'sessions', `${sessionId}.duckdb`)).mode & 0o777).toBe(0o600);
});

test.skipIf(process.platform === 'win32')(
  'an export under way is whole, and its end harms no later write',
  SLOW,
  async () => {
    const app = await product(await tempFolder());
    const sender = numberedLogs(app);
    await sender.sendMb(50);
    const stalled = await app.request('GET', '/api/export?signal=logs');
    await app.call('PUT', '/api/storage', { sizeCapMb: 20 });
    await expect.poll(() => folderMb(app.dataDir), polling).toBeLessThan(20);
    await sender.send(10);
    expect(numbersIn(await stalled.text())).toEqual(range(0, 25_000));
    await sender.send(10);
    await app.stop('SIGKILL');
    expectNewest(await exportFrom(app.dataDir), sender.acknowledged, 20);
  },
);

test.each<[string, RegExp, number]>([
  ['as the copy begins', /compacting$/, 0],
  ['a little into the copy', /compacting\.wal$/, 60],
  ['as the copy takes its place', /\.duckdb$/, 0],
  ['just after that', /\.duckdb$/, 100],
])('kill -9 %s loses nothing, and the next start ends the work', SLOW, async (_when, renamed, laterMs) => {
  const dataDir = await tempFolder();
  const folder = join(dataDir, 'sessions');
  const app = await product(dataDir);
  const sender = numberedLogs(app);
  await sender.sendMb(35);
  const killed = new Promise<void>((resolve) => {
    const watcher = watch(folder, (event, file) => event === 'rename' && renamed.test(file ?? '') && resolve());
    onTestFinished(() => watcher.close());
  }).then(() => delay(laterMs).then(() => app.stop('SIGKILL')));
  await app.call('PUT', '/api/storage', { sizeCapMb: 20 });
  const sending = async () => {
    for (;;) await sender.send(2);
  };
  await Promise.all([killed, sending().catch(() => undefined)]);
  expectNewest(await exportFrom(dataDir), sender.acknowledged, 20);

  const next = await product(dataDir);
  await expect.poll(() => folderMb(dataDir), polling).toBeLessThan(20);
  await next.stop();
  // A session that was killed once it fitted keeps its log, and is read with it.
  expect(readdirSync(folder).filter((file) => !file.endsWith('.duckdb.wal'))).toEqual([
    expect.stringMatching(/\.duckdb$/),
  ]);
  expectNewest(await exportFrom(dataDir), sender.acknowledged, 20);
});

test('a record that replaces a printed line during the copy is in the copy', async () => {
  const session = await createSessionFile('live', join(await tempFolder(), 'live.duckdb'));
  onTestFinished(session.close);
  const time = BigInt(Date.now()) * 1_000_000n;
  const printed = logs([log({ body: 'paid', time, observedTime: time })], undefined, { name: CAPTURE_SCOPE });
  await session.writer.write(printed, 'logs');

  const copy = new SessionCopy(await session.database.connect(), session.database.copyPath);
  await copy.begin();
  await copy.copyRecords(1n);
  await session.writer.write(logs([log({ body: 'paid', eventName: 'record', time })]), 'logs');
  expect(session.counts().logs).toBe(1);
  await copy.finish();
  const copied = await openSessionFile('copy', session.database.copyPath);
  onTestFinished(copied.close);
  expect(await copied.database.all(sql`SELECT key, name FROM logs`)).toEqual([{ key: 1n, name: 'record' }]);
});
