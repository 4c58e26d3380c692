import { readFile } from 'node:fs/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { decodeJson } from '../../../electron/otlp/json/codec';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { openEngine, type TestEngine } from '../../support/engine';
import { itemsIn, log, logs } from '../../support/telemetry';

const TEMPLATE = 'Order {OrderId} shipped to {City} in {Elapsed:0.0} ms';
const MESSAGE = 'Order 4711 shipped to Springfield in 12.5 ms';
const COLOURED = '\x1b[2m14:13:20\x1b[0m \x1b[32;1mINFO\x1b[0m server \x1b[36mready\x1b[0m on port 3000';
const PLAIN = '14:13:20 INFO server ready on port 3000';

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine();
  for (const name of ['dotnet-template-log.json', 'ansi-log.json']) {
    await engine.send(
      decodeJson('logs', await readFile(new URL(`../../fixtures/inputs/${name}`, import.meta.url), 'utf8')),
    );
  }
});
afterAll(() => engine.stop());

const send = (service: string, ...records: Parameters<typeof log>[0][]) =>
  engine.send(logs(records.map(log), { 'service.name': service }));
const rowsFor = async (q: string, more = {}) => (await engine.get('/api/logs', { q, ...more })).logs;
const found = async (q: string, more = {}) => (await rowsFor(q, more)).map(({ body }: any) => body);
const exportedBodies = async (q: string) => itemsIn(await engine.exported({ q })).map(({ body }) => body);
const csv = async (q: string) =>
  (await engine.request('GET', `/api/export?${new URLSearchParams({ q, format: 'csv', signal: 'logs' })}`)).text();

describe('a message template', () => {
  test.each([
    '"Order 4711 shipped"',
    '"in 12.5 ms"',
    '"{OrderId}"',
    searchTerm('body', '=', MESSAGE),
    searchTerm('body', '=', TEMPLATE),
    'body~"^Order 4711.*ms$"',
    'OrderId=4711',
  ])('is listed filled in, and found by %s', async (q) => {
    expect(await found(`service=kiln ${q}`)).toEqual([MESSAGE]);
    expect(await found(`service=kiln -${q}`)).toEqual([PLAIN]);
  });

  test('stays in the record, in exports and in patterns', async () => {
    const [{ key }] = await rowsFor('OrderId=4711');
    expect(await engine.get(`/api/logs/${key}`)).toMatchObject({ body: { text: TEMPLATE }, message: MESSAGE });
    expect(await exportedBodies('OrderId=4711')).toEqual([TEMPLATE]);
    expect(await csv('OrderId=4711')).toContain(TEMPLATE);
    const body = 'Sent {Count:N0} to {City}';
    await send('sender', ...['Rome', 'New York'].map((City) => ({ body, attrs: { City, Count: 1200n } })));
    const { patterns } = await engine.get('/api/logs/patterns', { q: 'service=sender' });
    expect(patterns).toMatchObject([{ pattern: body, count: 2 }]);
    expect(await found(searchTerm('body', '=', body))).toEqual(['Sent 1,200 to New York', 'Sent 1,200 to Rome']);
  });

  test('is told from a body that holds the stored mark', async () => {
    const body = 'before\x1e\ufdd0after';
    await send('marked', { body });
    expect((await found('service=marked'))[0]).toMatch(/^before..after$/);
    expect(await exportedBodies('service=marked')).toEqual([body]);
  });
});

describe('terminal codes', () => {
  test.each([
    '"server ready"',
    'body~"INFO server"',
    searchTerm('body', '=', PLAIN),
    searchTerm('body', '=', COLOURED),
  ])('do not hide a log from %j', async (q) => expect(await found(q)).toEqual([PLAIN]));

  test('are no text to find', async () => expect(await found('"32;1m"')).toEqual([]));

  test('stay in OTLP and on request, and leave CSV and patterns', async () => {
    expect(await found('"server ready"', { codes: 'keep' })).toEqual([COLOURED]);
    expect(await exportedBodies('"server ready"')).toEqual([COLOURED]);
    expect(await csv('"server ready"')).toContain(`,${PLAIN},`);
    const { patterns } = await engine.get('/api/logs/patterns', { q: '"server ready"' });
    expect(patterns).toMatchObject([{ pattern: '<*> INFO server ready on port <*>' }]);
  });

  test.each([
    ['true colour', 'a \x1b[38;2;1;2;3mb\x1b[m c'],
    ['cursor moves', '\x1b[2K\x1b[1Ga \x1b[?25lb\x1b7 c'],
    ['a link', 'a \x1b]8;;http://localhost/\x1b\\b\x1b]8;;\x1b\\ c'],
    ['a title', '\x1b]0;title\x07a b\x1b(B c'],
  ])('go from bodies, attributes and maps: %s', async (service, text) => {
    const map = { entries: [{ key: 'k', value: text }] };
    await send(service, { body: text }, { body: 'attr', attrs: { k: text } }, { body: map });
    const own = searchTerm('service', '=', service);
    expect(await found(`${own} "a b c"`)).toEqual(['{"k":"a b c"}', 'attr', 'a b c']);
    expect(await found(`${own} k="a b c"`)).toContain('attr');
    expect(await csv(own)).not.toMatch(/[^ -~\r\n\ufeff]|u001b/);
  });

  test('do not let a formula into CSV', async () => {
    await send('formula', { body: '\x1b[1m=1+1' });
    expect(await csv('service=formula')).toContain(",'=1+1,");
  });
});

describe('the logger’s name', () => {
  test.each([
    ['scope=Kiln.Orders.Shipper', [MESSAGE]],
    ['scope~^Kiln\\.', [MESSAGE]],
    ['orders.shipper', [MESSAGE]],
    ['-scope=Kiln.Orders.Shipper', [PLAIN]],
    ['scope!=kiln', [MESSAGE]],
    ['scope=Kiln', []],
  ])('%s', async (q, bodies) => expect(await found(`service=kiln ${q}`)).toEqual(bodies));

  test('is a column, and is offered', async () => {
    const rows = await rowsFor('service=kiln', { column: 'scope' });
    expect(rows.map(({ columns }: any) => columns)).toEqual([['kiln'], ['Kiln.Orders.Shipper']]);
    const offer = await engine.get('/api/search/values', { signal: 'logs', key: 'scope', text: 'ship' });
    expect(offer.completions).toEqual(['Kiln.Orders.Shipper']);
  });

  test('is read whatever its length, and that of the resource', async () => {
    const name = 'Ünï.'.repeat(60);
    const batch: any = logs([log({ body: 'long names' })], { filler: 'x'.repeat(20_000) });
    batch.resources[0].scopes[0].scope.name = name;
    await engine.send(batch);
    expect(await found(`scope=${name}`)).toEqual(['long names']);
  });

  test('leaves an attribute called scope in reach', async () => {
    await send('oauth', { body: 'granted', attrs: { scope: 'read' } }, { body: 'none' });
    expect(await found('scope=read')).toEqual(['granted']);
    expect(await found('service=oauth has:scope')).toEqual(['granted']);
  });
});

test('an event’s name is its own, else its attribute', async () => {
  await send('events', { eventName: 'cart.paid' }, { attrs: { 'event.name': 'cart.left' } });
  expect((await rowsFor('service=events')).map(({ eventName }: any) => eventName)).toEqual(['cart.left', 'cart.paid']);
  expect(await rowsFor('name=cart.left')).toHaveLength(1);
});
