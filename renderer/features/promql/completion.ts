/** The names and labels of the open session, for the editor's completion. */
import type { PrometheusClient } from '@prometheus-io/codemirror-promql';
import { read } from '../../api/client';
import { currentParams } from '../../state/location';

const LIMIT = 10_000;

function paramsFor(metric?: string): { session?: string; 'match[]': string[]; limit: number } {
  const selectors = metric ? [`{${JSON.stringify(metric)}}`] : [];
  return { session: currentParams().session, 'match[]': selectors, limit: LIMIT };
}

/** Without an answer there is less to offer, and typing goes on. */
const dataOr = <Data>(fallback: Data, answer: Promise<{ data: Data }>): Promise<Data> =>
  answer.then(
    ({ data }) => data,
    () => fallback,
  );

const labelValues = (name: string, metric?: string): Promise<string[]> =>
  dataOr([], read('GET /prometheus/api/v1/label/{name}/values', { name, ...paramsFor(metric) }));

export const SESSION_NAMES: PrometheusClient = {
  metricNames: () => labelValues('__name__'),
  labelNames: (metric) => dataOr([], read('GET /prometheus/api/v1/labels', paramsFor(metric))),
  labelValues,
  metricMetadata: () => dataOr({}, read('GET /prometheus/api/v1/metadata', { session: currentParams().session })),
  async series(metric) {
    const found = await dataOr([], read('GET /prometheus/api/v1/series', paramsFor(metric)));
    return found.map((labels) => new Map(Object.entries(labels)));
  },
  flags: () => Promise.resolve({}),
};
