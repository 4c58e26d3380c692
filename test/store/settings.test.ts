import { mkdir, readdir, readFile, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openSettings } from '../../electron/store/settings/settings';
import { tempFolder, testEngine } from '../support/engine';
import { runCli } from '../support/product';
import { log, logs } from '../support/telemetry';

const ID = '20260131T093000-1a2b3c';
const good = (): any => ({
  version: 1,
  sessions: [
    { id: ID, origin: 'capture', createdAtMs: 5, counts: { spans: 1, logs: 2, metricPoints: 3 } },
    { id: 'second', name: 'kept', origin: 'import', createdAtMs: 6 },
  ],
  sizeCapMb: 500,
  switches: [{ config: '', pipeline: 'logs', processor: 'batch', enabled: false }],
  configEdit: { text: 'receivers:', rehearse: false },
  pinnedCharts: [],
  pinnedGroupings: [],
  alerts: [],
  savedSearches: [
    { name: 'a', view: 'logs', q: 'a' },
    { name: 'b', view: 'logs', q: 'b' },
  ],
  noiseFilters: [],
  mutedFindings: ['one', 'two'],
  fromNewerRelease: { on: true },
});

async function read(text: string | Buffer, folder?: string) {
  const dataDir = folder ?? (await tempFolder());
  await writeFile(join(dataDir, 'settings.json'), text);
  const warnings: string[] = [];
  const { data } = await openSettings(dataDir, (message) => warnings.push(message));
  return { data, warnings };
}

function changed(change: (settings: any) => unknown) {
  const settings = good();
  change(settings);
  return settings;
}

test.each<[string, (settings: any) => unknown, (settings: any) => unknown]>([
  ['sizeCapMb', (s) => (s.sizeCapMb = 'big'), (s) => (s.sizeCapMb = 2000)],
  ['sizeCapMb', (s) => (s.sizeCapMb = -1), (s) => (s.sizeCapMb = 2000)],
  ['switches', (s) => (s.switches = null), (s) => (s.switches = [])],
  ['mutedFindings[0]', (s) => (s.mutedFindings[0] = 1), (s) => s.mutedFindings.shift()],
  ['savedSearches[1]', (s) => (s.savedSearches[1].q = 7), (s) => s.savedSearches.pop()],
  ['configEdit.rehearse', (s) => (s.configEdit.rehearse = 'no'), (s) => (s.configEdit.rehearse = true)],
  ['sessions[0].counts', (s) => (s.sessions[0].counts.logs = '2'), (s) => delete s.sessions[0].counts],
  ['sessions[1].name', (s) => (s.sessions[1].name = 7), (s) => (s.sessions[1].name = 'Recovered second')],
  [
    'sessions[0].createdAtMs',
    (s) => (s.sessions[0].createdAtMs = 'today'),
    (s) => (s.sessions[0].createdAtMs = Date.UTC(2026, 0, 31, 9, 30)),
  ],
])('a bad value at %s costs only itself', async (path, spoil, expected) => {
  const { data, warnings } = await read(JSON.stringify(changed(spoil)));
  expect(data).toEqual(changed(expected));
  expect(warnings).toEqual([expect.stringContaining(`a bad value at ${path},`)]);
});

test('whatever one key holds, the others are kept', async () => {
  const dataDir = await tempFolder();
  const keys = Object.keys(good()).filter((key) => key !== 'version');
  const property = fc.asyncProperty(fc.constantFrom(...keys), fc.jsonValue(), async (key, value) => {
    const { data } = await read(JSON.stringify({ ...good(), [key]: value }), dataDir);
    expect({ ...data, [key]: 0 }).toEqual({ ...good(), [key]: 0 });
  });
  await fc.assert(property, { seed: 11 });
});

test.each(['utf8', 'utf16le'] as const)('a byte order mark in %s is no damage', async (encoding) => {
  expect(await read(Buffer.from(`\uFEFF${JSON.stringify(good())}`, encoding))).toEqual({ data: good(), warnings: [] });
});

test('a bad cap leaves room for the sessions that are there', async () => {
  const dataDir = await tempFolder();
  const sparse = join(dataDir, 'sessions', `${ID}.duckdb`);
  await mkdir(join(dataDir, 'sessions'));
  await writeFile(sparse, '');
  await truncate(sparse, 2.5e9);
  expect((await read('{"sizeCapMb": "50 GB"}', dataDir)).data.sizeCapMb).toBe(4000);
});

test.each<[string, (text: string) => string, string, string]>([
  ['a bad value', (text) => text.replace('2000', '"big"'), 'a bad value at sizeCapMb', 'my run'],
  ['no JSON', (text) => text.slice(0, 30), 'is not a JSON object', 'Recovered'],
])('with %s, a command reads on and changes nothing, and the app keeps a copy', async (_what, spoil, told, name) => {
  const dataDir = await tempFolder();
  const path = join(dataDir, 'settings.json');
  const first = await testEngine({ dataDir });
  await first.send(logs([log({ body: 'still here' })]));
  await first.call('PATCH', `/api/sessions/${(await first.status()).sessionId}`, { name: 'my run' });
  await first.stop();
  const text = spoil(await readFile(path, 'utf8'));
  await writeFile(path, text);
  const files = await readdir(dataDir, { recursive: true });

  expect(await runCli(['logs', '--data-dir', dataDir])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('still here'),
    stderr: expect.stringContaining(told),
  });
  expect([await readFile(path, 'utf8'), await readdir(dataDir, { recursive: true })]).toEqual([text, files]);

  const second = await testEngine({ dataDir });
  const { message } = (await second.status()).notices[0]!;
  expect(message).toContain(told);
  expect(await readFile(/copied to (.*)\.$/.exec(message)![1]!, 'utf8')).toBe(text);
  expect((await second.get('/api/sessions')).sessions[1].name).toContain(name);
  await second.stop();
  expect((await (await testEngine({ dataDir })).status()).notices).toEqual([]);
});
