import { afterAll, beforeAll, expect, test } from 'vitest';
import { openEngine, tempFolder, testEngine, type TestEngine } from '../../support/engine';
import { log, logs, span, traceId, traces } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine();
  const spans = [
    span({ traceId: traceId(1), name: 'GET', attrs: { route: '/health', name: 'probe' } }),
    span({ traceId: traceId(1), name: 'ping', attrs: { route: '/health' } }),
    span({ traceId: traceId(2), name: 'GET', attrs: { route: '/heap', 'a"b c': 'odd\x1f' } }),
    span({ traceId: traceId(3), name: 'POST', attrs: { route: '/pay/hea' } }),
  ];
  await engine.send(
    traces(spans, { 'service.name': 'cart', 'host.name': 'laptop' }),
    logs([log({ body: 'tick 1', attrs: { job: 'cron' } }), log({ body: 'paid' })], { 'service.name': 'billing' }),
  );
});
afterAll(() => engine.stop());

test.each([
  ['keys', { signal: 'traces', text: 'NAM' }, ['name', 'attr.name', 'host.name', 'service.name']],
  ['keys', { signal: 'traces', text: 'resource.' }, ['resource.host.name', 'resource.service.name']],
  ['keys', { signal: 'traces', text: '"' }, ['a"b c']],
  ['keys', { signal: 'logs', text: 'o' }, ['body', 'scope', 'job']],
  ['keys', { signal: 'metrics' }, ['service', 'name', 'pipeline', 'scope']],
  ['values', { signal: 'traces', key: 'route', text: '/HEA' }, ['/health', '/heap', '/pay/hea']],
  ['values', { signal: 'traces', key: 'name' }, ['GET', 'POST', 'ping']],
  ['values', { signal: 'traces', key: 'attr.name' }, ['probe']],
  ['values', { signal: 'traces', key: 'host.name' }, ['laptop']],
  ['values', { signal: 'traces', key: 'a"b c' }, ['odd\x1f']],
  ['values', { signal: 'traces', key: 'status', text: 'e' }, ['unset', 'error']],
  ['values', { signal: 'logs', key: 'service' }, ['billing']],
  ['values', { signal: 'metrics', key: 'name' }, []],
])('%s are completed for %j', async (what, params, completions) => {
  expect(await engine.get(`/api/search/${what}`, params)).toEqual({ completions });
});

test('noise is counted by filter and in all, within the search', async () => {
  const counts = async (query: string) => {
    const { total, filters } = await engine.get(`/api/search/noise?${query}`);
    return [total, ...filters.map(({ count }: any) => count)];
  };
  expect(await counts('signal=traces&term=route=/health&term=name=GET')).toEqual([2, 1, 2]);
  expect(await counts('signal=traces&term=route=/health&term=name=GET&q=ping')).toEqual([1, 1, 1]);
  expect(await counts('signal=logs&term=body="tick <*>"&term=nothing')).toEqual([1, 1, 0]);
});

test.each([
  ['a b', /one search term/],
  ['-a', /one search term/],
  ['duration>soon', /duration is compared with a time/],
])('the noise filter %s is refused', async (term, cause) => {
  const noise = [{ signal: 'traces', term, enabled: true }];
  await expect(engine.call('PUT', '/api/search/settings', { saved: [], noise })).rejects.toThrow(cause);
});

test('saved searches and noise filters outlast a restart, and never narrow the API or an export', async () => {
  const dataDir = await tempFolder();
  const settings = {
    saved: [{ name: 'Slow', view: 'traces', q: 'duration>1s' }],
    noise: [{ signal: 'logs', term: 'tick', enabled: true }],
  };
  const first = await testEngine({ dataDir });
  await first.call('PUT', '/api/search/settings', settings);
  await first.stop();
  const second = await testEngine({ dataDir });
  expect(await second.get('/api/search/settings')).toEqual(settings);
  await second.send(logs([log({ body: 'tick' })]));
  expect((await second.get('/api/logs')).logs).toHaveLength(1);
  expect(await second.exportedLines()).toEqual([expect.stringContaining('tick')]);
});
