import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openEngine } from '../../support/engine';
import type { TestEngine } from '../../support/engine';
import { log, logs, span, START, traces } from '../../support/telemetry';

const input = (name: string) => readFileSync(new URL(`../../fixtures/inputs/${name}`, import.meta.url));
let engine: TestEngine;
let jaeger: string;

beforeAll(async () => {
  engine = await openEngine();
  const json = { 'content-type': 'application/json' };
  await engine.post('traces', input('search-spans.json'), json);
  await engine.post('logs', input('map-body-logs.json'), json);
  const attributes = [{ key: 'exception.type', value: 'IOError' }];
  await engine.send(
    traces([span({ events: [{ name: 'exception', time: START, attributes, droppedAttributesCount: 0 }] })]),
    logs([log({ body: 'disk full', severityNumber: 17 })]),
  );
  jaeger = (await engine.call('POST', '/api/import', input('jaeger-ui.json'))).sessionId;
});
afterAll(() => engine.stop());

const hintsFor = (q: string, more = {}) => engine.get('/api/search/hints', { q, ...more });

test.each([
  ['traces', 'service=glase status=unset', 'service=glase', 'service=glaze status=unset'],
  ['traces', '{ .http.rout = "/health" }', '.http.rout = "/health"', '{ http.route=/health }'],
  ['traces', 'status_code>=500', 'status_code>=500', 'http.response.status_code>=500'],
  ['traces', 'has:exeption.type', 'has:exeption.type', 'has:exception.type'],
  ['traces', 'exception.type=IOErr', 'exception.type=IOErr', 'exception.type=IOError'],
  ['traces', 'tags=rde OR tags=tal', 'tags=rde', 'tags=rde OR tags=tall'],
  ['traces', 'helth', 'helth', 'health'],
  ['traces', 'service=glaze zzzzzz', 'zzzzzz', 'service=glaze'],
  ['traces', 'service=glaze or service=wheel', undefined, 'service=glaze OR service=wheel'],
  ['traces', 'name=work status=error', undefined, '{name=work} {status=error}'],
  ['logs', 'shop.room=north', 'shop.room=north', 'body.shop.room=north'],
  ['logs', 'level=error', 'level=error', 'severity=error'],
])('%s: %s', async (signal, q, term, meant) => {
  const { causes, offers } = await hintsFor(q, { signal });
  expect(causes[0].term).toBe(term);
  expect(offers[0]).toMatchObject({ signal, q: meant });
  expect((await engine.get(`/api/${signal}`, { q: meant })).total).toBeGreaterThan(0);
});

test('names the values of a key when none is near', async () => {
  expect((await hintsFor('http.route=qqqqqq')).causes[0].message).toContain('/health, "/pots/{id}"');
});

test('offers a wider time range, another signal and another session', async () => {
  expect((await hintsFor('service=glaze', { to: '5' })).offers).toMatchObject([
    { q: 'service=glaze', isAllTime: true },
  ]);
  expect((await hintsFor('"disk full"')).offers).toMatchObject([{ signal: 'logs', q: '"disk full"' }]);
  expect((await hintsFor('tags=red', { session: jaeger })).offers).toMatchObject([{ session: { isLive: true } }]);
});

test("offers status=error for Jaeger's error tag", async () => {
  expect((await hintsFor('error=true', { session: jaeger })).offers[0].q).toBe('status=error');
});

test('has nothing to say of a search with results', async () => {
  expect(await hintsFor('service=glaze')).toEqual({ causes: [], offers: [] });
});
