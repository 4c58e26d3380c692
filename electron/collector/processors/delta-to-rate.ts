import { z } from 'zod';
import { forEachItem } from '../../otlp/batch';
import { TEMPORALITY_DELTA } from '../../otlp/model';
import type { Metric } from '../../otlp/model';
import { defineProcessor } from '../component/contract';
import { watched } from '../component/rules';

/** Returns whether the metric is a delta sum. */
function convert(metric: Metric): boolean {
  const { data, name } = metric;
  if (data.type !== 'sum' || data.temporality !== TEMPORALITY_DELTA) return false;
  for (const point of data.points) {
    if (point.value === null) throw new Error(`a point of ${name} has no value to make a rate of`);
    const nanos = point.time - point.startTime;
    // Go adds the whole seconds and the rest, which rounds in its own way.
    const seconds = Number(nanos / 1_000_000_000n) + Number(nanos % 1_000_000_000n) / 1e9;
    point.value = seconds > 0 ? Number(point.value) / seconds : 0;
  }
  metric.data = { type: 'gauge', points: data.points };
  if (metric.unit !== '') metric.unit += '/s';
  return true;
}

/** Turns delta sums into gauges of their rate a second. */
export const deltaToRateProcessor = defineProcessor({
  type: 'delta_to_rate',
  signals: ['metrics'],
  config: z.strictObject({
    metrics: z.array(z.string(), 'needs a list of metric names').min(1, 'needs a metric name'),
  }),
  create({ metrics }, context) {
    const rules = watched(
      context,
      'pattern',
      [...new Set(metrics)].map((text) => ({ text, run: convert })),
    );
    const byName = new Map(rules.map((rule) => [rule.text, rule]));
    return {
      process(batch) {
        if (batch.signal === 'metrics') forEachItem(batch.resources, (metric) => byName.get(metric.name)?.run(metric));
        return batch;
      },
    };
  },
});
