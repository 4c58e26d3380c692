import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SUCCESSORS } from '../../../electron/features/findings/analysis/renamed-attributes';
import { log, logs, metrics, span, traceId, traces } from '../../support/telemetry';
import { from, gauge, sharedEngine, times } from './support';

const { find } = sharedEngine();
const having = (service: string, ...lists: any[]) => from(service, ...lists.map((attrs) => span({ attrs })));

describe('high-cardinality', () => {
  test('names the attribute that multiplies the series', async () => {
    const byUser = times(120, (n) => ({ 'user.id': `u${n}`, method: n % 2 ? 'GET' : 'POST' }));
    const byRequest = times(30, (n) => ({ request: traceId(n) }));
    expect(await find(metrics([gauge('logins', byUser), gauge('waits', byRequest)]))).toMatchObject([
      {
        title: 'user.id multiplies the series of logins',
        count: 120,
        examples: [{ signal: 'metrics', name: 'logins' }],
      },
      { title: 'request multiplies the series of waits', count: 30 },
    ]);
  });

  test('is quiet on many points, a product of small attributes, cores and restarts', async () => {
    const grid = times(216, (n) => ({ a: `${n % 6}`, b: `${Math.floor(n / 6) % 6}`, c: `${Math.floor(n / 36)}` }));
    const cores = times(128, (n) => ({ cpu: `cpu${n}` }));
    const restarts = times(30, (n) =>
      metrics([gauge('up', [{ a: 'b' }])], { 'service.name': 'test', 'service.instance.id': traceId(n) }),
    );
    const steady = gauge(
      'steady',
      times(200, () => ({ id: traceId(1) })),
    );
    expect(await find(metrics([gauge('grid', grid), gauge('cpu', cores), steady]), ...restarts)).toEqual([]);
  });
});

describe('missing-service-name', () => {
  test('finds no name and an SDK’s default', async () => {
    const found = await find(traces([span(), span()], {}), logs([log()], { 'service.name': 'unknown_service:node' }));
    expect(found).toMatchObject([
      { rule: 'missing-service-name', services: ['unknown_service'], count: 2, unit: 'span' },
      { rule: 'missing-service-name', services: ['unknown_service:node'], examples: [{ signal: 'logs' }] },
    ]);
  });

  test('is quiet on a similar name and on a host’s metrics', async () => {
    expect(
      await find(from('unknown_services_report', span()), metrics([gauge('load', [{}])], { 'host.name': 'a' })),
    ).toEqual([]);
  });
});

describe('inconsistent-key', () => {
  test('finds two spellings, and two types among values that are all different', async () => {
    const orders = times(20, (n) => ({ 'order.id': n === 7 ? `${100 + n}` : BigInt(100 + n) }));
    const found = await find(
      logs([log({ attrs: { trace_id: 'a' } }), log({ attrs: { trace_id: 'b' } }), log({ attrs: { traceId: 'c' } })]),
      having('cart', ...orders),
    );
    expect(found.map(({ title, count, examples }) => [title, count, examples.map(({ note }) => note)])).toEqual([
      ['One key is spelt trace_id and traceId', 3, ['trace_id', 'traceId']],
      ['order.id is sent as number and string', 20, ['number', 'string']],
    ]);
  });

  test('is quiet on whole doubles, empty values, and plain keys of different owners', async () => {
    const found = await find(
      having(
        'cart',
        { 'cart.total': 10n, code: 1n, user_id: 'a', _id: 'a', id: 'a' },
        { 'cart.total': 9.5 },
        { 'cart.total': null },
      ),
      having('mail', { code: 'sent', user_ids: ['a'], 'shop.region': 'eu' }),
      metrics([gauge('a', [{ type: 1n, shop_region: 'eu' }]), gauge('b', [{ type: 'voluntary' }])]),
    );
    expect(found).toEqual([]);
  });
});

describe('deprecated-attribute', () => {
  test('names the successor, on records and on resources', async () => {
    const found = await find(
      having('web', { 'http.method': 'GET' }, { 'http.method': 'PUT' }),
      logs([log()], { 'service.name': 'cart', 'deployment.environment': 'dev' }),
    );
    expect(found).toMatchObject([
      { title: 'deployment.environment is now deployment.environment.name', services: ['cart'] },
      { title: 'http.method is now http.request.method', count: 2, level: 'info' },
    ]);
  });

  const sentBy = (name: string, attrs: Record<string, string>) =>
    traces([span({ attrs }), span({ attrs })], { 'service.name': 'shop' }, { name, version: '1.2' });

  test('gives one finding for a library, with the setting or upgrade that mends it', async () => {
    const found = await find(
      sentBy('@opentelemetry/instrumentation-fetch', { 'http.url': 'a' }),
      sentBy('io.opentelemetry.jdbc', { 'db.system': 'h2', 'db.name': 'a', 'code.function': 'f' }),
      sentBy('io.opentelemetry.tomcat-7.0', { 'http.method': 'GET' }),
      sentBy('opentelemetry.instrumentation.fastapi', { 'http.method': 'GET', 'net.peer.ip': '::1' }),
      // Another library's current name does not make up for it.
      sentBy('opentelemetry.instrumentation.urllib', { 'http.request.method': 'GET' }),
    );
    expect(found).toMatchObject([
      { fix: expect.stringContaining('semconvStabilityOptIn') },
      {
        title: 'io.opentelemetry.jdbc 1.2 sends 3 retired attribute names',
        detail: 'code.function is now code.function.name\ndb.name is now db.namespace\ndb.system is now db.system.name',
        count: 2,
        fix: expect.stringContaining('`OTEL_SEMCONV_STABILITY_OPT_IN=database,code`'),
      },
      { fix: expect.stringMatching(/^Upgrade the OpenTelemetry Java agent/) },
      { fix: expect.stringContaining('`OTEL_SEMCONV_STABILITY_OPT_IN=http`') },
    ]);
  });

  test('no rule blames the user for attributes that exec made of a line', async () => {
    const line = log({ attrs: { hostname: 'a', 'http.method': 'GET', 'server.port': '80' } });
    const printed = logs([line], { 'service.name': 'web' }, { name: 'spanlight.exec' });
    expect(await find(printed, having('web', { 'host.name': 'a', 'server.port': 80n }))).toEqual([]);
  });

  test('is quiet while both names are sent, and on names that only resemble one', async () => {
    const attrs = {
      'http.method': 'GET',
      'http.request.method': 'GET',
      'app.db.name': 'a',
      note: 'http.url',
      constructor: 'a',
    };
    expect(await find(having('web', attrs))).toEqual([]);
  });

  test('agrees with the published conventions', () => {
    const folder = dirname(createRequire(import.meta.url).resolve('@opentelemetry/semantic-conventions'));
    const notes = (stability: string) => {
      const text = readFileSync(join(folder, `${stability}_attributes.d.cts`), 'utf8');
      const declared = text.matchAll(/(?:@deprecated (.*)\s*)?\*\/\s*declare const ATTR_\w+: "(.+)"/g);
      return new Map([...declared].map(([, note, name]) => [name, note]));
    };
    const [retired, stable] = [notes('experimental'), notes('stable')];
    expect(SUCCESSORS.size).toBeGreaterThan(40);
    for (const [name, successors] of SUCCESSORS) {
      for (const successor of successors) {
        expect(retired.get(name), name).toContain(`\`${successor}\``);
        expect(stable.has(successor), successor).toBe(true);
      }
    }
  });
});
