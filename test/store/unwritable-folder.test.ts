/** The built product on a data folder that is read-only or full. */
import { execFileSync, spawnSync } from 'node:child_process';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { encodeEntry } from '../../electron/store/sessions/journal';
import { tempFolder, testEngine } from '../support/engine';
import { CLI, runCli, startProduct } from '../support/product';
import type { Product } from '../support/product';
import { itemsIn, log, logs } from '../support/telemetry';

const polling = { timeout: 30_000, interval: 100 };
const has = (program: string) => spawnSync(program, ['--version']).status === 0;
const isRoot = process.getuid?.() === 0;
const hasModes = process.platform !== 'win32' && (!isRoot || has('setpriv'));
/** Root may write anywhere, unless it gives that right up. */
const BOUND_BY_MODES = isRoot ? ['setpriv', '--bounding-set=-dac_override'] : [];

async function product(dataDir: string, wrapper: string[]) {
  const started = await startProduct({ dataDir, launcher: [...wrapper, process.execPath, CLI] as any });
  onTestFinished(async () => void (await started.stop('SIGKILL')));
  return started;
}

async function folderWithASession() {
  const dataDir = await tempFolder();
  const engine = await testEngine({ dataDir });
  await engine.send(logs([log({ body: 'earlier' })]));
  const session = (await engine.status()).sessionId;
  await engine.stop();
  return { dataDir, session };
}

function makeReadOnly(dataDir: string) {
  const undo = () => void execFileSync('chmod', ['-R', 'u+w', dataDir]);
  execFileSync('chmod', ['-R', 'a-w', dataDir]);
  onTestFinished(undo);
  return undo;
}

const post = (running: Product, body: string) => running.post('logs', encodeProtobuf(logs([log({ body })])));
const bodies = async (running: Product, session = '') =>
  itemsIn(await running.exported({ session })).map(({ body }) => body);

async function expectPaused(running: Product, cause: RegExp) {
  const refused = await post(running, 'refused');
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  const [notice] = (await running.status()).notices;
  expect(notice).toMatchObject({ level: 'error', message: expect.stringContaining('Capture is paused') });
  expect(notice!.message).toMatch(cause);
}

async function expectToResume(running: Product) {
  await expect.poll(async () => (await post(running, 'resumed')).status, polling).toBe(200);
  expect(await bodies(running)).toEqual(['resumed']);
  await expect.poll(async () => (await running.status()).notices, polling).toEqual([]);
}

test.runIf(hasModes)('a read-only folder shows its sessions, and captures once it can be written', async () => {
  const { dataDir, session } = await folderWithASession();
  const makeWritable = makeReadOnly(dataDir);
  const running = await product(dataDir, BOUND_BY_MODES);
  await expectPaused(running, /permission denied/i);
  expect([await bodies(running), await bodies(running, session)]).toEqual([[], ['earlier']]);
  const sql = 'SELECT body FROM logs';
  expect((await running.call('POST', `/api/sql?session=${session}`, { sql })).rows).toEqual([['earlier']]);
  await expect(running.call('DELETE', `/api/sessions/${session}`)).rejects.toThrow('Nothing can be changed');
  await running.call('DELETE', '/api/refusals');

  makeWritable();
  await expectToResume(running);
  expect((await running.get('/api/sessions')).sessions).toMatchObject([{ isLive: true }, { id: session }]);
  await expect.poll(async () => (await runCli(['logs', '--data-dir', dataDir])).stdout, polling).toContain('resumed');
  await expect(startProduct({ dataDir })).rejects.toThrow('Another Spanlight');
  expect((await running.stop()).code).toBe(0);
});

test.runIf(hasModes)('a folder that turns read-only refuses what it cannot store, and loses nothing', async () => {
  const dataDir = await tempFolder();
  const running = await product(dataDir, BOUND_BY_MODES);
  const makeWritable = makeReadOnly(dataDir);
  await expect(running.call('POST', '/api/sessions')).rejects.toThrow(/permission denied/i);
  // Files that are open still take writes, until the log is full and has to be replaced.
  const large = encodeProtobuf(logs(Array.from({ length: 1000 }, () => log({ body: 'x'.repeat(4000) }))));
  let acknowledged = 0;
  while (acknowledged < 60_000 && (await running.post('logs', large)).status === 200) acknowledged += 1000;
  await expectPaused(running, /permission denied/i);
  expect((await running.get('/api/logs', { limit: 1 })).total).toBe(acknowledged);

  makeWritable();
  await expect.poll(async () => (await post(running, 'resumed')).status, polling).toBe(200);
  expect((await running.get('/api/logs', { limit: 1 })).total).toBe(acknowledged + 1);
  expect((await running.get('/api/sessions')).sessions).toHaveLength(1);
});

test.runIf(has('prlimit')).each(['new', 'used'])(
  'a %s folder on a full disk captures once there is room',
  async (age) => {
    const { dataDir, session } = age === 'new' ? { dataDir: await tempFolder() } : await folderWithASession();
    // A limit on the size of its files fails the engine's writes as a full disk would, and needs no root.
    const running = await product(dataDir, ['prlimit', '--fsize=2000:']);
    await expectPaused(running, /too large/i);
    if (session) await running.call('DELETE', `/api/sessions/${session}`);

    execFileSync('prlimit', [`--pid=${running.pid}`, '--fsize=unlimited:']);
    await expectToResume(running);
    const { sessionId } = await running.status();
    expect((await running.stop()).code).toBe(0);
    expect(await readdir(join(dataDir, 'sessions'))).toEqual([`${sessionId}.duckdb`]);
  },
);

test('a data folder that cannot be made is an error', async () => {
  const file = join(await tempFolder(), 'file');
  await writeFile(file, '');
  await expect(testEngine({ dataDir: join(file, 'data') })).rejects.toThrow(/can't be used: ENOTDIR/);
});

test.runIf(hasModes)('what a crash left in the journal is read from a folder that has become read-only', async () => {
  const dataDir = await tempFolder();
  const engine = await testEngine({ dataDir });
  await engine.send(logs([log({ body: 'loaded' })]));
  const session = (await engine.status()).sessionId;
  await engine.stop();
  const batch = logs([log({ body: 'journalled' })]);
  const entry = encodeEntry({ number: 2, receivedAtMs: Date.now(), pipeline: 'logs', batch }, encodeProtobuf(batch));
  await writeFile(join(dataDir, 'sessions', `${session}.duckdb.journal`), entry);
  makeReadOnly(dataDir);
  expect(await bodies(await product(dataDir, BOUND_BY_MODES), session)).toEqual(['loaded', 'journalled']);
});
