/** What the masking form promises holds in a running engine, and what it says that it leaves is all that is left. */
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { addComponent } from '../../../electron/features/pipeline/analysis/forms';
import type { FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import { maskForm } from '../../../electron/features/pipeline/analysis/forms/processors';
import { toAttributes } from '../../../electron/otlp/attributes';
import { SIGNALS } from '../../../electron/otlp/model';
import { testEngine } from '../../support/engine';
import { gauge, point } from '../../support/metric-points';
import { log, logs, metrics, span, spanId, START, traceId, traces } from '../../support/telemetry';

const PIPELINES = SIGNALS.map((signal) => ({ id: signal, signal }));
const KEY = 'auth[$]';

const map = (fields: Record<string, any>) => ({ entries: toAttributes(fields) });
const secret = (place: string) => `Bearer key_${place}_`;
const held = (place: string) => ({ [KEY]: secret(place) });
const owner = (place: string) => ({ attributes: toAttributes(held(place)), droppedAttributesCount: 0 });

/** Each secret is named for its place. */
function telemetry() {
  const around = [{ 'service.name': 'shop', ...held('resource') }, owner('scope')] as const;
  const ids = { traceId: traceId(1), spanId: spanId(1) };
  const exemplars = [{ ...ids, time: START, value: 1, filteredAttributes: toAttributes(held('exemplar')) }];
  const spans = [
    span({ attrs: { ...held('text'), other: secret('other'), count: 7n, sizes: [1n, 2n] } }),
    span({ attrs: { [KEY]: ['plain', secret('array')] } }),
    span({ attrs: { [KEY]: map({ a: [map({ b: secret('map') })] }), outer: map(held('inner')) } }),
    span({ name: secret('name'), statusMessage: secret('status') }),
    span({ events: [{ name: secret('eventname'), time: START, ...owner('event') }] }),
    span({ links: [{ ...ids, traceState: '', flags: 0, ...owner('link') }] }),
  ];
  const records = [
    log({ body: secret('body'), attrs: { [KEY]: [secret('log')] } }),
    log({ body: map({ a: [map(held('field'))], b: [[secret('nested')]] }) }),
  ];
  const points = [point({ time: START, value: 1, exemplars, attrs: held('point') })];
  return [traces(spans, ...around), logs(records, ...around), metrics([gauge('depth', points)], ...around)];
}

test.each<[FormValues, string]>([
  [{ pattern: 'key_\\w+' }, 'exemplar link'],
  [{ key: KEY }, 'body eventname exemplar inner link name nested other status'],
  [{ key: KEY, pattern: 'key_\\w+' }, 'body eventname exemplar field inner link name nested other status'],
])('a mask with %j leaves: %s', async (values, left) => {
  const engine = await testEngine();
  const { text } = addComponent((await engine.get('/api/config')).text, maskForm, values, PIPELINES);
  await engine.call('PUT', '/api/config', { text });
  await engine.send(...telemetry());
  await expect.poll(async () => (await engine.status()).counts).toEqual({ spans: 6, logs: 2, metricPoints: 1 });
  const stored = (await engine.exportedLines()).join();
  expect([...new Set(stored.match(/(?<=key_)[a-z]+/g))].sort().join(' ')).toBe(left);
  // What holds no secret keeps its type, and a pattern takes only what it matches.
  expect(stored).toContain('{"intValue":"7"}');
  expect(stored).toContain('[{"intValue":"1"},{"intValue":"2"}]');
  if (values.pattern) expect(stored).toContain(JSON.stringify('["plain","Bearer ****"]'));
});

test('the YAML to copy holds both processors of a pattern, and says where each goes', () => {
  const config = 'service: {pipelines: {traces: {exporters: [a]}, logs: {exporters: [a]}}}';
  const snippetFor = (...signals: string[]) =>
    addComponent(
      config,
      maskForm,
      { pattern: 'x' },
      PIPELINES.filter(({ id }) => signals.includes(id)),
    ).snippet;
  const both = snippetFor('traces', 'logs');
  expect(Object.keys(parse(both).processors)).toEqual(['redaction/mask-pattern', 'transform/mask-pattern']);
  expect(both).toContain('# List transform/mask-pattern under processors in: traces\n');
  expect(Object.keys(parse(snippetFor('logs')).processors)).toEqual(['redaction/mask-pattern']);
});
