/** What the apps sent, read back as OTLP, so that it owes nothing to the answers under test. */
import type { Client } from '../support/client';

export type Attributes = Record<string, string>;

export interface StoredSpan {
  service: string;
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  name: string;
  kind: number;
  attributes: Attributes;
  resource: Attributes;
}

/** The reports of one process for one series of a histogram, oldest first. */
export type Reports = { timeMs: number; count: number }[];

export const SPAN_KIND = { server: 2, client: 3 };

const textOf = (attributes: any[] = []): Attributes =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, String(Object.values(value)[0])]));

async function exported(spanlight: Client, params: Record<string, string>) {
  return (await spanlight.exportedLines(params)).map((line) => JSON.parse(line));
}

export async function storedSpans(spanlight: Client): Promise<StoredSpan[]> {
  return (await exported(spanlight, { signal: 'traces' }))
    .flatMap(({ resourceSpans }) => resourceSpans)
    .flatMap(({ resource: { attributes }, scopeSpans }) => {
      const resource = textOf(attributes);
      return scopeSpans
        .flatMap(({ spans }: any) => spans)
        .map((span: any) => ({
          ...span,
          service: resource['service.name'],
          attributes: textOf(span.attributes),
          resource,
        }));
    });
}

/** Of a cumulative histogram. Processes that share a resource differ in their start times. */
export async function storedReports(spanlight: Client, service: string, name: string): Promise<Reports[]> {
  const points = (await exported(spanlight, { signal: 'metrics', q: `service=${service} name=${name}` }))
    .flatMap(({ resourceMetrics }) => resourceMetrics)
    .flatMap(({ scopeMetrics }) => scopeMetrics)
    .flatMap(({ metrics }) => metrics)
    .flatMap(({ histogram }) => histogram.dataPoints);
  const series = new Map<string, Reports>();
  for (const { attributes, startTimeUnixNano, timeUnixNano, count } of points) {
    const key = JSON.stringify([startTimeUnixNano, Object.entries(textOf(attributes)).sort()]);
    series.set(key, [...(series.get(key) ?? []), { timeMs: Number(timeUnixNano) / 1e6, count: Number(count) }]);
  }
  return [...series.values()].map((reports) => reports.sort((a, b) => a.timeMs - b.timeMs));
}
