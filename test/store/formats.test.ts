/** test/fixtures/format-N is a data folder that a release of that format wrote from `sent.jsonl`. Never regenerate one. */
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { decodeJson } from '../../electron/otlp/json/codec';
import { FORMAT_VERSION } from '../../electron/store/database/schema';
import { signalOfJson } from '../support/client';
import { tempFolder, testEngine } from '../support/engine';
import { flatten, log, logs } from '../support/telemetry';

async function unpack(version = FORMAT_VERSION) {
  const fixture = (name: string) => readFile(new URL(`../fixtures/format-${version}/${name}`, import.meta.url));
  const dataDir = await tempFolder();
  const settings = await fixture('settings.json');
  const session = JSON.parse(String(settings)).sessions[0].id;
  const file = join(dataDir, 'sessions', `${session}.duckdb`);
  await mkdir(join(dataDir, 'sessions'));
  await writeFile(join(dataDir, 'settings.json'), settings);
  await writeFile(file, gunzipSync(await fixture('session.duckdb.gz')));
  const sent = String(await fixture('sent.jsonl'))
    .trim()
    .split('\n')
    .map((line) => decodeJson(signalOfJson(line), line));
  return { dataDir, session, file, sent };
}

test.each(Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1))('format %i opens whole', async (version) => {
  const { dataDir, session, sent } = await unpack(version);
  const engine = await testEngine({ dataDir });
  expect(flatten(await engine.exported({ session }))).toEqual(flatten(sent));
  expect((await engine.get('/api/traces', { session, q: 'http.route=/pay big>1 ok=true ratio=1.0' })).total).toBe(1);
  expect((await engine.get('/api/traces', { session, q: 'event.name=retry event.k=v' })).total).toBe(1);
  expect((await engine.get('/api/logs', { session, q: 'severity=warn paid' })).total).toBe(1);
  expect((await engine.get('/api/errors', { session })).groups).toMatchObject([{ message: 'declined', count: 1 }]);
  const { groups } = await engine.get('/api/aggregate', { session, signal: 'traces', by: 'name', q: 'status=error' });
  expect(groups).toMatchObject([{ values: { name: 'charge' }, count: 1, errorCount: 1 }]);
  const sql = "SELECT count(*) FROM spans WHERE attributes['http.route'] = '/pay' AND attributes['ok'] = 'true'";
  expect((await engine.call('POST', `/api/sql?session=${session}`, { sql })).rows).toEqual([[1]]);
  expect((await engine.get('/api/sessions')).sessions[1].name).toBe('Checkout');
  expect((await engine.get('/api/pipelines')).pipelines[0].processors[0].enabled).toBe(true);
});

test('a template that was stored without its message is filled in and found', async () => {
  const dataDir = await tempFolder();
  const writer = await testEngine({ dataDir });
  await writer.send(logs([log({ body: 'placeholder', attrs: { Id: 4711n, Ms: 12n } })]));
  const session = (await writer.get('/api/log-tail')).sessionId;
  await writer.stop();
  const database = await DuckDBInstance.create(join(dataDir, 'sessions', `${session}.duckdb`));
  const connection = await database.connect();
  await connection.run("UPDATE logs SET body = 'Order {Id} took {Ms:0.0} ms'");
  connection.closeSync();
  database.closeSync();
  const engine = await testEngine({ dataDir });
  const answer = await engine.get('/api/logs', { session, q: '"order 4711 took"' });
  expect(answer.logs).toMatchObject([{ body: 'Order 4711 took 12.0 ms' }]);
});

test('a session of a newer format is refused untouched', async () => {
  const { dataDir, session, file } = await unpack();
  const database = await DuckDBInstance.create(file);
  const connection = await database.connect();
  await connection.run('UPDATE format SET version = version + 1');
  connection.closeSync();
  database.closeSync();
  const before = await readFile(file);
  const engine = await testEngine({ dataDir });
  await expect(engine.get('/api/traces', { session })).rejects.toThrow('needs a newer Spanlight');
  await engine.stop();
  expect((await readFile(file)).equals(before)).toBe(true);
});

test('settings of a newer format are refused untouched', async () => {
  const dataDir = await tempFolder();
  const newer = JSON.stringify({ version: FORMAT_VERSION + 1, sessions: 'elsewhere' });
  await writeFile(join(dataDir, 'settings.json'), newer);
  await expect(testEngine({ dataDir })).rejects.toThrow('newer Spanlight');
  expect(await readFile(join(dataDir, 'settings.json'), 'utf8')).toBe(newer);
});

test.each<[string, (bytes: Buffer) => Buffer]>([
  ['overwritten', (bytes) => bytes.fill(7, 0, 100)],
  ['cut short', (bytes) => bytes.subarray(0, 20_000)],
  ['spoilt inside', (bytes) => bytes.fill(7, 13_000, 14_000)],
])('a session file that was %s is set aside with a message', async (_how, damage) => {
  const { dataDir, session, file } = await unpack();
  const damaged = damage(await readFile(file));
  await writeFile(file, damaged);
  const engine = await testEngine({ dataDir });
  await expect(engine.get('/api/traces', { session })).rejects.toThrow('is damaged, and has been set aside');
  expect((await readFile(`${file}.damaged`)).equals(damaged)).toBe(true);
  expect((await engine.get('/api/sessions')).sessions).toHaveLength(1);
});

test('settings that are no JSON are copied aside, and their sessions are found again', async () => {
  const { dataDir, session, sent } = await unpack();
  await writeFile(join(dataDir, 'settings.json'), '{"sessions": [');
  const engine = await testEngine({ dataDir });
  const aside = (await readdir(dataDir)).find((name) => name.startsWith('settings.json.damaged'))!;
  expect(await readFile(join(dataDir, aside), 'utf8')).toBe('{"sessions": [');
  expect((await engine.status()).notices[0]?.message).toContain(aside);
  expect(flatten(await engine.exported({ session }))).toEqual(flatten(sent));
});
