import type { Signal } from '../model';

export interface EnvelopeKeys {
  resources: string;
  scopes: string;
  /** What `scopes` was called before OTLP 0.15. */
  libraries: string;
  items: string;
  /** The count in a `partialSuccess` answer. */
  rejected: string;
}

export const ENVELOPE_KEYS: Record<Signal, EnvelopeKeys> = {
  traces: {
    resources: 'resourceSpans',
    scopes: 'scopeSpans',
    libraries: 'instrumentationLibrarySpans',
    items: 'spans',
    rejected: 'rejectedSpans',
  },
  metrics: {
    resources: 'resourceMetrics',
    scopes: 'scopeMetrics',
    libraries: 'instrumentationLibraryMetrics',
    items: 'metrics',
    rejected: 'rejectedDataPoints',
  },
  logs: {
    resources: 'resourceLogs',
    scopes: 'scopeLogs',
    libraries: 'instrumentationLibraryLogs',
    items: 'logRecords',
    rejected: 'rejectedLogRecords',
  },
};

/** What `logRecords` was called in the first versions of OTLP. */
export const EARLY_LOGS_KEY = 'logs';

/** A metric's data by its key. Early versions of OTLP had a key for each type of number. */
export const METRIC_DATA_KEYS = [
  ['gauge', 'gauge'],
  ['sum', 'sum'],
  ['histogram', 'histogram'],
  ['exponentialHistogram', 'exponentialHistogram'],
  ['summary', 'summary'],
  ['intGauge', 'gauge'],
  ['doubleGauge', 'gauge'],
  ['intSum', 'sum'],
  ['doubleSum', 'sum'],
  ['intHistogram', 'histogram'],
  ['doubleHistogram', 'histogram'],
  ['doubleSummary', 'summary'],
] as const;
