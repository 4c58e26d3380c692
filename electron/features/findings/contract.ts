import type { MetricKind } from '../../store/settings/schemas/names';
import type { Nanos } from '../common/contract';
import type { Finding } from './analysis/finding';

/** A record that shows a finding. `key` is what `/api/spans/{key}` and `/api/logs/{key}` take. */
export type FindingExample = { key: number; service: string; time: Nanos; note?: string } & (
  | { signal: 'traces'; name: string; traceId: string; spanId: string }
  | { signal: 'logs' }
  | { signal: 'metrics'; name: string; kind: MetricKind; unit: string }
);

/** Secrets are masked in all of its text. */
export interface FindingView extends Omit<Finding, 'examples'> {
  examples: FindingExample[];
}

/**
 * `GET /api/findings` with SearchParams: the rules run over the traces, logs and points that the search finds.
 * `POST /api/findings/{id}/mute` mutes a finding in every session, and `DELETE` there undoes it.
 */
export interface FindingsResponse {
  /** The most serious first, without the muted ones. */
  findings: FindingView[];
  /** How many there are, beyond `limit` too. */
  total: number;
  muted: FindingView[];
  /** Spans whose parent may still be running. In a capture, they can become a finding with no new data. */
  awaitingParents: number;
  tookMs: number;
}
