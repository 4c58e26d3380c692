import { readdir, readFile, readlink } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encodeJson } from '../../../electron/otlp/json/codec';
import { anyBatch } from '../../support/arbitraries';
import { openEngine, tempFolder, testEngine, type TestEngine } from '../../support/engine';
import { SAMPLES, samplesIn } from '../../support/samples';
import { flatten, itemsIn, log, logs, span, traceId, traces } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const WAIT = { timeout: 20_000 };
const importBytes = (bytes: Uint8Array) => engine.call('POST', '/api/import', bytes);
const importBatches = async (...batches: any[]) =>
  (await importBytes(Buffer.from(batches.map(encodeJson).join('\n')))).sessionId;
const download = async (query: string) =>
  Buffer.from(await (await engine.request('GET', `/api/export?${query}`)).arrayBuffer());
const transfer = async (id: string) => (await engine.get('/api/transfers')).transfers.find((t: any) => t.id === id);
const sessionFiles = async () => (await readdir(join(engine.dataDir, 'sessions'), { recursive: true })).sort();

test('sessions are started, named and deleted, and all of it outlasts a restart', async () => {
  const first = await testEngine({ dataDir: await tempFolder() });
  const old = (await first.status()).sessionId;
  await first.send(logs([log({ body: 'old' })]));
  const doomed = (await first.call('POST', '/api/sessions')).sessionId;
  await first.send(logs([log()]));
  const { sessionId } = await first.call('POST', '/api/sessions', { name: 'after the fix' });
  await first.send(logs([log(), log()]));
  await first.call('PATCH', `/api/sessions/${old}`, { name: ' before ' });
  await first.call('DELETE', `/api/sessions/${doomed}`);
  expect((await first.request('DELETE', `/api/sessions/${sessionId}`)).status).toBe(409);
  expect((await first.request('PATCH', `/api/sessions/${doomed}`, { name: 'x' })).status).toBe(404);
  expect((await first.get('/api/logs', { session: old })).logs).toMatchObject([{ body: 'old' }]);
  const kept = [
    { name: 'after the fix', counts: { logs: 2 } },
    { name: 'before', counts: { logs: 1 } },
  ];
  expect((await first.get('/api/sessions')).sessions).toMatchObject(kept);
  await first.stop();

  const second = await testEngine({ dataDir: first.dataDir });
  expect((await second.get('/api/sessions')).sessions).toMatchObject([{ isLive: true }, ...kept]);
  expect((await readdir(join(first.dataDir, 'sessions'))).join()).not.toContain(doomed);
});

test('export then import gives the same session, plain or gzipped', async () => {
  const batches = fc.sample(anyBatch, { seed: 9, numRuns: 60 });
  await engine.send(...batches);
  const { counts } = await engine.status();
  const gzipped = await download('gzip=true');
  expect(gunzipSync(gzipped).equals(await download(''))).toBe(true);
  const answer = await importBytes(gzipped);
  expect(answer).toMatchObject({ counts, format: 'otlp-json', problemCount: 0 });
  expect(flatten(await engine.exported({ session: answer.sessionId }))).toEqual(flatten(batches));
  expect((await engine.status()).counts).toEqual(counts);
});

test('an import passes through no processor', async () => {
  await engine.setProcessor('traces', 'filter/health-checks', true);
  const session = await importBatches(traces([span({ attrs: { 'http.route': '/health' } })]));
  expect((await engine.get('/api/traces', { session })).total).toBe(1);
});

test('a search, a signal or a trace is exported by itself', async () => {
  const one = traces([span({ traceId: traceId(1), name: 'pay' }), span({ traceId: traceId(1), name: 'db' })]);
  const records = logs([log({ traceId: traceId(1), body: '=1+1' }), log()]);
  const session = await importBatches(one, traces([span()]), records);
  expect(flatten(await engine.exported({ session, q: 'name=pay' }))).toEqual(flatten([one]));
  expect(itemsIn(await engine.exported({ session, trace: '1' }))).toHaveLength(3);

  const csv = String(await download(`session=${session}&format=csv&signal=logs&transfer=csv`));
  expect(
    csv
      .trim()
      .split('\r\n')
      .map((row) => row.split(',')[3]),
  ).toEqual(['body', "'=1+1", 'log']);
  await expect.poll(() => transfer('csv'), WAIT).toMatchObject({ state: 'done', share: 1, items: 2 });

  const jaeger = await importBytes(await download(`session=${session}&format=jaeger-json&trace=${traceId(1)}`));
  expect(flatten(await engine.exported({ session: jaeger.sessionId }))).toEqual(flatten([one]));
  expect((await engine.request('GET', '/api/export?format=jaeger-json')).status).toBe(400);
  expect((await engine.request('GET', '/api/export?trace=abcdef&transfer=none')).status).toBe(404);
  expect(await transfer('none')).toMatchObject({ state: 'failed', error: expect.stringContaining('no trace') });
});

test('a search narrows the export of a trace', async () => {
  const spans = [1, 2].map((trace) => span({ traceId: traceId(trace), name: 'pay' }));
  const said = (trace: number, body: string) => log({ traceId: traceId(trace), body });
  const session = await importBatches(traces(spans), logs([said(1, 'declined'), said(1, 'fine'), said(2, 'declined')]));
  const found = async (params: object) =>
    itemsIn(await engine.exported({ session, trace: '1', ...params })).map((item) => [
      item.traceId,
      item.body ?? item.name,
    ]);
  expect(await found({ q: 'declined' })).toEqual([[traceId(1), 'declined']]);
  expect(await found({ q: 'name=pay' })).toEqual([[traceId(1), 'pay']]);
  expect(await found({ q: 'name=other' })).toEqual([]);
  expect(await found({ from: '1800000000000000000' })).toEqual([]);
  await expect(found({ q: 'name=other', format: 'jaeger-json' })).rejects.toThrow('does not match the search');
  await expect(found({ signal: 'logs', format: 'jaeger-json' })).rejects.toThrow("can't be logs");
  await expect(found({ q: 'name="open' })).rejects.toThrow('answered 400');
});

describe.runIf(process.platform === 'linux')('a deleted session gives its disk back', () => {
  const openFiles = async (session: string) => {
    const links = (await readdir('/proc/self/fd')).map((fd) => readlink(`/proc/self/fd/${fd}`).catch(() => ''));
    return (await Promise.all(links)).filter((path) => path.includes(session));
  };
  test.each<[string, (path: string) => Promise<unknown>]>([
    ['was cancelled', (path) => engine.request('GET', path).then(() => engine.call('DELETE', '/api/transfers/held'))],
    ['lost its client', (path) => engine.request('GET', path).then(({ body }) => body?.cancel())],
    [
      'lost its client while gzipping',
      (path) => engine.request('GET', `${path}&gzip=true`).then(({ body }) => body?.cancel()),
    ],
    ['was asked for its headers', (path) => engine.request('HEAD', path)],
    ['is stalled', (path) => engine.request('GET', path)],
  ])('after an export that %s', async (_how, begin) => {
    const records = Array.from({ length: 12_000 }, () => log());
    const session = await importBatches(logs(records, { padding: 'x'.repeat(2000) }));
    await begin(`/api/export?session=${session}&format=csv&signal=logs&transfer=held`);
    expect(await openFiles(session)).not.toEqual([]);
    await engine.call('DELETE', `/api/sessions/${session}`);
    expect(await openFiles(session)).toEqual([]);
    await engine.call('DELETE', '/api/transfers/held');
  });
});

test('an export that is not being read waits, and can be cancelled', async () => {
  // The resource is stored once, and written in every row: far more than the sockets can hold.
  const records = Array.from({ length: 6000 }, () => log());
  const session = await importBatches(logs(records, { padding: 'x'.repeat(5000) }));
  const response = await engine.request('GET', `/api/export?session=${session}&format=csv&signal=logs&transfer=slow`);
  expect(await transfer('slow')).toMatchObject({ state: 'running' });
  await engine.call('DELETE', '/api/transfers/slow');
  await expect(response.arrayBuffer()).rejects.toThrow();
  await expect.poll(() => transfer('slow'), { timeout: 20_000 }).toMatchObject({ state: 'cancelled' });
});

test('a failed import says why, and leaves nothing behind', async () => {
  await importBatches(logs([log()]));
  const before = await sessionFiles();
  for (const start of ['plain text', 'PK\x03\x04']) {
    const response = await engine.request('POST', '/api/import', Buffer.from(start.padEnd(3e6)));
    expect(response.status).toBe(400);
    expect(((await response.json()) as any).error.message).toMatch(/Zipkin v2 JSON|zip archive/);
  }
  expect(await sessionFiles()).toEqual(before);
});

test.each(['hanging up', 'a request'])('an import that is cancelled by %s leaves nothing behind', async (way) => {
  await importBatches(logs([log()]));
  const [files, { sessions }] = [await sessionFiles(), await engine.get('/api/sessions')];
  const line = `${encodeJson(logs([log()]))}\n`;
  const headers = { authorization: `Bearer ${engine.token}`, 'content-length': line.length * 2 };
  const upload = request(`${engine.origin}/api/import?transfer=up`, { method: 'POST', headers });
  upload.on('error', () => undefined).write(line);
  await expect.poll(() => transfer('up'), WAIT).toMatchObject({ state: 'running', step: 'receiving', share: 0.5 });
  if (way === 'hanging up') upload.destroy();
  else await engine.call('DELETE', '/api/transfers/up');
  await expect.poll(() => transfer('up'), WAIT).toMatchObject({ state: 'cancelled' });
  upload.destroy();
  expect(await sessionFiles()).toEqual(files);
  expect((await engine.get('/api/sessions')).sessions).toEqual(sessions);
});

describe.skipIf(!SAMPLES)('public samples', () => {
  test.each(['otlp', 'jaeger', 'zipkin'].flatMap(samplesIn))('$name imports', async ({ path, counts }) => {
    const answer = await importBytes(await readFile(path));
    expect(answer).toMatchObject({ counts, problems: [] });
    const again = await importBytes(await download(`session=${answer.sessionId}`));
    const [first, second] = [answer, again].map(({ sessionId }) => engine.exported({ session: sessionId }));
    expect(flatten(await second!)).toEqual(flatten(await first!));
  });
});
