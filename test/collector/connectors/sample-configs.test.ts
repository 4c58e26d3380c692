import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { startConnector } from '../../support/components';
import { SAMPLES } from '../../support/samples';
import { batch, itemsOf, log, span } from '../../support/telemetry';

const acme = batch('traces', [span({ name: 'op' })], { 'service.name': 'cart', tenant: 'acme' });
const standard = ['traces.span.metrics.calls', 'traces.span.metrics.duration'];

describe.skipIf(!SAMPLES)('connectors in public configs', () => {
  test.each([
    ['cookbook-logs-to-metrics', 'count', batch('logs', [log()]), ['log.record.count']],
    ['cookbook-tail-sampling-spanmetrics', 'forward', acme, ['op']],
    ['cookbook-tail-sampling-spanmetrics', 'spanmetrics', acme, standard],
    ['otel-demo', 'span_metrics', acme, standard],
    ['dynatrace-spanmetrics', 'spanmetrics', acme, ['requests.calls', 'requests.duration']],
    ['cookbook-routing-tenants', 'routing', acme, ['op']],
  ])('%s: %s', async (file, type, input, names) => {
    const { connectors, service } = parse(readFileSync(join(SAMPLES!, 'configs', `${file}.yaml`), 'utf8'));
    const { connector, emitted } = await startConnector(type, connectors[type], Object.keys(service.pipelines));
    await connector.consume(input);
    await connector.shutdown?.();
    expect(itemsOf(...emitted).map(({ name }) => name)).toEqual(names);
    if (type === 'routing') expect(emitted[0].pipelines).toEqual(['traces/acme']);
  });
});
