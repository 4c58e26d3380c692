import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseSection } from '../../../electron/collector/config/section/parse-section';
import { exporters } from '../../../electron/collector/exporters/registry';
import { processors } from '../../../electron/collector/processors/registry';
import { startProcessor } from '../../support/components';
import { gauge, point } from '../../support/metric-points';
import { attributesOf, batch, itemsOf, log, span } from '../../support/telemetry';

const samples = process.env.SPANLIGHT_SAMPLES;
const TYPES =
  /^(attributes|batch|cumulative_?to_?delta|memory_limiter|metrics_?transform|probabilistic_sampler|redaction|resource|resource_?detection|tail_sampling|debug|logging|file|nop)(\/|$)/;

/** With each variable at its default, and `50_000` a number, as it is for the Collector. */
const read = (file: string) =>
  parse(readFileSync(join(samples, 'configs', file), 'utf8').replace(/\$\{env:\w+:-([^}]+)\}/g, '$1'), {
    version: '1.1',
  });

/** What a sample's processor passes on of these batches, at once or when it is flushed. */
async function through(file: string, type: string, ...batches) {
  const { processor, emitted } = await startProcessor(type, batches[0].signal, read(`${file}.yaml`).processors[type]);
  for (const each of batches) emitted.push(await processor.process(each));
  await processor.flush?.();
  return itemsOf(...emitted);
}

describe.skipIf(!samples)('the sample configs', () => {
  test('have no section that a built-in processor or local exporter refuses', async () => {
    let checked = 0;
    for (const file of readdirSync(join(samples, 'configs'))) {
      for (const [kind, registry] of Object.entries({ processors, exporters })) {
        for (const [id, raw] of Object.entries(read(file)[kind] ?? {})) {
          const type = TYPES.exec(id)?.[1];
          if (!type) continue;
          expect(parseSection((await registry[type]()).config, raw, [file, id]).errors).toEqual([]);
          checked++;
        }
      }
    }
    expect(checked).toBeGreaterThan(30);
  });

  test('mask card numbers and addresses', async () => {
    const record = log({
      attrs: { description: 'card 4111111111111111', name: 'a@b.io', group: '10.0.0.1', id: '7' },
    });
    const [masked] = await through('dynatrace-redaction', 'redaction', batch('logs', [record]));
    expect(attributesOf(masked)).toEqual({
      description: 'card ****',
      name: '****',
      group: '****',
      'redaction.redacted.count': 1n,
      'redaction.masked.count': 3n,
    });
  });

  test('add up paging operations by direction', async () => {
    const points = ['major', 'minor'].map((type) => point({ value: 2n, attrs: { direction: 'in', type } }));
    const input = batch('metrics', [gauge('system.paging.operations', points)]);
    const [{ data }] = await through('newrelic-nrdot-host', 'metrics_transform', input);
    expect(data.points).toEqual([point({ value: 4n, attrs: { direction: 'in' } })]);
  });

  test('keep the traces of production clusters', async () => {
    const batches = ['dev', 'prod-1'].map((cluster, digit) =>
      batch('traces', [span({ name: cluster, traceId: `${digit + 1}`.repeat(32) })], { cluster }),
    );
    const kept = await through('cookbook-tail-sampling-ottl', 'tail_sampling', ...batches);
    expect(kept.map(({ name }) => name)).toEqual(['prod-1']);
  });
});
