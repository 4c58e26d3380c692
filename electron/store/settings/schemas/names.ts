/** The words that saved charts and alert rules are made of. Stored settings hold them, so none may go. */

/** The protocol's types, with sums told apart by whether they only rise. */
export const METRIC_KINDS = [
  'gauge',
  'counter',
  'upDownCounter',
  'histogram',
  'exponentialHistogram',
  'summary',
] as const;
export type MetricKind = (typeof METRIC_KINDS)[number];

export const MEASURES = [
  'value',
  'rate',
  'total',
  'sum',
  'percentiles',
  'p50',
  'p90',
  'p99',
  'quantiles',
  'mean',
  'heatmap',
] as const;
export type Measure = (typeof MEASURES)[number];

/** How the series of one group become one line. */
export const AGGREGATES = ['sum', 'avg', 'min', 'max'] as const;
export type Aggregate = (typeof AGGREGATES)[number];

export const ALERT_OPERATORS = ['>', '>=', '<', '<='] as const;
/** The measures that give one number. */
export const ALERT_MEASURES = ['value', 'rate', 'total', 'sum', 'p50', 'p90', 'p99', 'mean'] as const;
/** The services whose own body a webhook can be sent. */
export const WEBHOOK_PRESETS = ['slack', 'discord', 'pagerduty'] as const;
export type WebhookPreset = (typeof WEBHOOK_PRESETS)[number];
export const SMTP_SECURITIES = ['starttls', 'tls', 'none'] as const;

export const PRESETS = ['endpoints', 'database', 'outside', 'models'] as const;
export type PresetName = (typeof PRESETS)[number];

/** What Explore works out for each group. The last three are tokens. */
export const FIGURES = ['count', 'rate', 'errors', 'p50', 'p95', 'p99', 'total', 'input', 'output', 'cached'] as const;
export type Figure = (typeof FIGURES)[number];
