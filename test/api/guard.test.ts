import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { get } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { openEngine } from '../support/engine';
import type { TestEngine } from '../support/engine';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

/** Unlike fetch, node:http lets a test set Host. */
async function ask(path: string, headers: Record<string, string> = {}) {
  const [response] = await once(get(engine.origin + path, { headers }), 'response');
  return { status: response.statusCode, headers: response.headers, body: await json(response).catch(() => undefined) };
}

const bearer = () => ({ authorization: `Bearer ${engine.token}` });
const refusal = (status: number, word: string) => ({
  status,
  body: { error: { message: expect.stringContaining(word) } },
});

test.each([
  '/api/status',
  '/api/live',
  '/api/export',
  '/%61pi/status',
  '/api/unknown',
  '/jaeger/api/services',
  '/prometheus/api/v1/query',
])('%s needs the token', async (path) => {
  expect(await ask(path)).toMatchObject(refusal(401, 'token'));
  expect(await ask(path, { authorization: 'Bearer wrong' })).toMatchObject(refusal(401, 'token'));
});

test.each(['shop.example', 'localhost.shop.example', '127.0.0.1.shop.example:80'])(
  'the Host %s is refused',
  async (host) => {
    expect(await ask('/api/status', { ...bearer(), host })).toMatchObject(refusal(403, 'Host'));
  },
);

test.each(['https://shop.example', 'http://127.0.0.1:1', 'null'])('the Origin %s is refused', async (origin) => {
  expect(await ask('/api/status', { ...bearer(), origin })).toMatchObject(refusal(403, 'Origin'));
});

test('its own origin passes', async () => {
  expect((await ask('/api/status', { ...bearer(), origin: engine.origin })).status).toBe(200);
});

test('the printed URL gets the page and no cookie, and a wrong token is taken out of it', async () => {
  const { status, headers } = await ask(`/logs?q=a&token=${engine.token}`);
  expect([status, headers['set-cookie'], headers['referrer-policy']]).toEqual([200, undefined, 'no-referrer']);
  expect((await ask('/logs?q=a&token=wrong')).headers.location).toBe(`${engine.origin}/logs?q=a`);
  expect(await ask(`/api/status?token=${engine.token}`)).toMatchObject(refusal(401, 'token'));
});

test("an earlier release's cookies open nothing, and are expired", async () => {
  const names = [`spanlight_${new URL(engine.origin).port}`, 'spanlight_1'];
  const cookie = ['theme=dark', ...names.map((name) => `${name}=${engine.token}`)].join('; ');
  for (const [path, status] of Object.entries({ '/api/status': 401, '/': 200 })) {
    expect(await ask(path, { cookie })).toMatchObject({
      status,
      headers: { 'set-cookie': names.map((name) => `${name}=; Max-Age=0; Path=/`) },
    });
  }
});

test('a ticket opens one URL, for one GET, within a minute', async () => {
  const ticketFor = async (url: string): Promise<string> => (await engine.call('POST', '/api/tickets', { url })).url;
  const url = await ticketFor("/api/traces?q=it's%20a%3F&limit=1");
  expect([(await ask(url)).status, (await ask(url)).status]).toEqual([200, 401]);

  expect((await ask((await ticketFor('/api/traces')).replace('traces', 'logs'))).status).toBe(401);
  expect((await ask(`${await ticketFor('/api/traces')}&limit=1`)).status).toBe(401);
  expect((await fetch(engine.origin + (await ticketFor('/api/sessions')), { method: 'POST' })).status).toBe(401);

  const late = await ticketFor('/api/traces');
  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(Date.now() + 61_000);
  expect((await ask(late)).status).toBe(401);
});

test('scripts run from the app alone', async () => {
  expect((await ask('/')).headers['content-security-policy']).toMatch(/default-src 'none'; script-src 'self';/);
});

test.skipIf(process.platform === 'win32')('only the owner can read the token', async () => {
  for (const file of ['token', 'instance.json'])
    expect((await stat(join(engine.dataDir, file))).mode & 0o777).toBe(0o600);
});

test.each([
  ['/api/nothing', 404, 'no route'],
  ['/api/traces?session=nope', 404, 'no session'],
  ['/api/traces?limit=many', 400, 'limit'],
  ['/api/traces/xyz', 400, 'hex digits'],
  [`/api/traces/${'a'.repeat(32)}`, 404, 'no trace'],
  ['/api/export?format=pdf', 400, 'format'],
])('%s is a %i with a message', async (path, status, word) => {
  expect(await ask(path, bearer())).toMatchObject(refusal(status, word));
});
