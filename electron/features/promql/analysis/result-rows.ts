/** A query's result as rows of text, for a table, a terminal or an agent. */
import type { HistogramView, QueryData } from '../contract';

export interface ResultRow {
  /** As a selector, such as `up{job="cart"}`. */
  series: string;
  labels: Record<string, string>;
  samples: { timeMs: number; text: string }[];
}

function seriesText({ __name__: name = '', ...labels }: Record<string, string>): string {
  const pairs = Object.entries(labels).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return name && pairs.length === 0 ? name : `${name}{${pairs.join(', ')}}`;
}

function sampleOf([seconds, value]: [number, string | HistogramView]): ResultRow['samples'][number] {
  const text = typeof value === 'string' ? value : `{count: ${value.count}, sum: ${value.sum}}`;
  return { timeMs: Math.round(seconds * 1000), text };
}

export function resultRows(data: QueryData): ResultRow[] {
  if (data.resultType === 'scalar' || data.resultType === 'string') {
    return [{ series: data.resultType, labels: {}, samples: [sampleOf(data.result)] }];
  }
  const all =
    data.resultType === 'vector'
      ? data.result.map(({ metric, value, histogram }) => ({ metric, samples: [value, histogram] }))
      : data.result.map(({ metric, values = [], histograms = [] }) => ({
          metric,
          samples: [...values, ...histograms],
        }));
  return all.map(({ metric, samples }) => ({
    series: seriesText(metric),
    labels: metric,
    samples: samples.flatMap((sample) => (sample ? sampleOf(sample) : [])).sort((a, b) => a.timeMs - b.timeMs),
  }));
}
