import { expect, it } from 'vitest';
import type { FindingsResponse } from '../../../electron/features/findings/contract';
import { hasValues } from '../../../electron/features/metrics/analysis/chart';
import type { ChartResponse, MetricsResponse } from '../../../electron/features/metrics/contract';
import { testEngine } from '../../support/engine';
import { requestsIn, SAMPLES, samplesIn } from '../../support/samples';

it.skipIf(!SAMPLES)(
  'draws something for every kind of metric that each sampled service sends',
  { timeout: 120_000 },
  async () => {
    const engine = await testEngine();
    for (const { path } of samplesIn('otlp').filter(({ counts }) => counts.metricPoints > 0)) {
      for (const { signal, body } of requestsIn(path)) await engine.post(signal, body);
    }
    const { metrics } = await engine.get<MetricsResponse>('/api/metrics');
    expect(new Set(metrics.map(({ kind }) => kind)).size).toBe(6);
    const oneOfEach = new Map(metrics.map((metric) => [metric.service + metric.kind, metric]));
    for (const { service, name, kind, unit } of oneOfEach.values()) {
      const chart = await engine.get<ChartResponse>('/api/metrics/chart', { service, name, kind, unit });
      expect(hasValues(chart), `${service} ${name}`).toBe(true);
      expect(chart.writerCount, `${service} ${name}`).toBe(1);
    }
    const { findings } = await engine.get<FindingsResponse>('/api/findings');
    expect(findings.filter(({ rule }) => rule === 'shared-resource')).toEqual([]);
  },
);
