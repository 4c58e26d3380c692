/** The Collector's words for items and spans. */
import type { Operation } from '../probes';

export const ITEMS = {
  traces: { name: 'spans', unit: '{span}' },
  metrics: { name: 'metric_points', unit: '{datapoint}' },
  logs: { name: 'log_records', unit: '{record}' },
};

const RECEIVED = { traces: 'TraceDataReceived', metrics: 'MetricsReceived', logs: 'LogsReceived' };

export function spanNameOf({ kind, id, batch: { signal } }: Operation): string {
  return `${kind}/${id}/${kind === 'receiver' ? RECEIVED[signal] : signal}`;
}
