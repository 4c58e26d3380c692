import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { gauge, point } from '../../../support/metric-points';
import { attributesOf, batch, log, span } from '../../../support/telemetry';
import { configProblems, histogram, histogramPoint, runProcessor, UNSET_GOOGLE_LABELS } from './support';

const folder = join(process.env.SPANLIGHT_SAMPLES ?? '', 'configs');
const processorsOf = (file) => parse(readFileSync(join(folder, file), 'utf8')).processors ?? {};
const typeOf = (id) => id.split('/')[0];

/** The items that are left after the named processors of a sample config. */
async function through(file, ids: string[], signal, items) {
  for (const id of ids) ({ items } = await runProcessor(typeOf(id), processorsOf(file)[id], batch(signal, items)));
  return items;
}

describe.skipIf(!process.env.SPANLIGHT_SAMPLES)('the sample configs', () => {
  it('have no filter or transform section that is refused', async () => {
    const sections = readdirSync(folder)
      .flatMap((file) => Object.entries(processorsOf(file)))
      .filter(([id]) => /^(filter|transform)\b/.test(id));
    const problems = await Promise.all(sections.map(([id, config]) => configProblems(typeOf(id), config)));
    expect(sections.length).toBeGreaterThan(25);
    const others = problems.flat().filter((problem) => !problem.includes('when the value is missing'));
    expect(others).toEqual(
      ['profiles: has no effect', '1.43 of the conventions came after', 'logs: a Collector would not start'].map(
        (part) => expect.stringContaining(part),
      ),
    );
  });

  it('redact and rename spans', async () => {
    const attributes = {
      'http.method': 'POST',
      'user.email': 'a@example.com',
      'demo.payment.card_cvv': '123',
      'demo.payment.card_number': '1111-2222-3333-4444',
    };
    const ids = ['transform/sanitize_spans', 'transform/redact_sensitive_data'];
    const [result] = await through('otel-demo.yaml', ids, 'traces', [
      span({ name: 'POST /pay/7', kind: 2, attrs: attributes }),
    ]);
    expect(result.name).toBe('POST');
    expect(attributesOf(result)).toEqual({
      'http.method': 'POST',
      original_span_name: 'POST /pay/7',
      'user.hash': createHash('sha256').update('a@example.com').digest('hex'),
      'demo.payment.card_number': '****-****-****-4444',
    });
  });

  it('replace a histogram with its count and sum', async () => {
    const input = [histogram('wait', histogramPoint({ count: 2n, sum: 5 }))];
    const items = await through(
      'dynatrace-split-histogram.yaml',
      ['transform/histogram', 'filter/histogram'],
      'metrics',
      input,
    );
    expect(items.map(({ name, data }) => [name, data.type, data.points[0].value])).toEqual([
      ['wait_count', 'sum', 2n],
      ['wait_sum', 'gauge', 5],
    ]);
  });

  it('write an untyped metric as a gauge and a counter, with its labels renamed', async () => {
    const untyped = {
      ...gauge('up', [point({ attrs: { job: 'cart' } })]),
      metadata: [{ key: 'prometheus.type', value: 'unknown' }],
    };
    const items = await through(
      'google-gke-ingest.yaml',
      ['transform/collision', 'transform/unknown-counter'],
      'metrics',
      [untyped],
    );
    expect(items.map(({ name, data }) => [name, data.type, attributesOf(data.points[0])])).toEqual(
      ['gauge', 'sum'].map((type) => ['up', type, { ...UNSET_GOOGLE_LABELS, exported_job: 'cart' }]),
    );
  });

  it('part common log records from the rest', async () => {
    const kept = async (id) => {
      const input = ['an http call made to route /a', 'started'].map((body) => log({ body }));
      return (await through('cookbook-logs-to-metrics.yaml', [id], 'logs', input)).map(({ body }) => body);
    };
    expect(await kept('filter/remove-common-events')).toEqual(['started']);
    expect(await kept('filter/retain-common-events')).toEqual(['an http call made to route /a']);
  });

  it('set the severity from an attribute', async () => {
    const input = [log({ attrs: { Level: 'SEVERE', time: 'noon', user: 'a' } })];
    const [result] = await through('splunk-logs-severity.yaml', ['transform/log'], 'logs', input);
    expect([result.severityText, attributesOf(result)]).toEqual(['WARN', { user: 'a' }]);
  });

  it('drop the points of the loopback device', async () => {
    const input = [
      gauge(
        'system.network.io',
        ['lo', 'eth0'].map((device) => point({ attrs: { device } })),
      ),
    ];
    const [result] = await through('newrelic-nrdot-host.yaml', ['filter/exclude_network'], 'metrics', input);
    expect(result.data.points.map(attributesOf)).toEqual([{ device: 'eth0' }]);
  });
});
