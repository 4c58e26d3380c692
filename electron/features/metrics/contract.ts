import type { Aggregate, Measure, MetricKind } from '../../store/settings/schemas/names';
import type { Nanos } from '../common/contract';
import type { Chart } from './analysis/chart';

/** One name with two kinds or units is two metrics. */
export interface MetricId {
  service: string;
  name: string;
  kind: MetricKind;
  unit: string;
}

export interface MetricRow extends MetricId {
  description: string;
  /** Empty for gauges and summaries; `mixed` when series differ. */
  temporality: '' | 'delta' | 'cumulative' | 'mixed';
  seriesCount: number;
  pointCount: number;
  lastTime: Nanos;
}

/** `GET /api/metrics`, by service and then by name. */
export interface MetricsResponse {
  metrics: MetricRow[];
  /** How many metrics match, beyond the limit too. */
  total: number;
}

/** How to draw a metric. Whatever is left out gets the default for its kind. */
export interface ChartChoices {
  measure?: Measure;
  aggregate?: Aggregate;
  /** `series` for a line each, `none` for one line, or a JSON array of attribute keys. */
  by?: string;
}

/** An attribute as search names it, `attr.KEY` or `resource.KEY`, and its value as text. */
export interface Label {
  key: string;
  value: string;
}

/** `GET /api/metrics/chart`. A group's label holds the attributes that set it apart. */
export interface ChartResponse extends Chart<Label[]>, Required<ChartChoices> {
  kind: MetricKind;
  unit: string;
}

export interface MetricAttribute {
  key: string;
  valueCount: number;
  /** The values with the most series. */
  values: { value: string; seriesCount: number }[];
}

/** `GET /api/metrics/attributes`, those with the most values first. */
export interface MetricAttributesResponse {
  attributes: MetricAttribute[];
}

export interface PointRow {
  time: Nanos;
  /** '0' when absent. */
  startTime: Nanos;
  labels: Label[];
  /** The point's numbers as they were sent: its value; or count, sum, extremes and buckets or quantiles. */
  fields: { name: string; text: string }[];
}

/** `GET /api/metrics/points`, newest first. */
export interface MetricPointsResponse {
  points: PointRow[];
  total: number;
}

export interface PinnedChart extends MetricId, ChartChoices {
  /** The search that filters its series. */
  q?: string;
}

/** `GET` and `PUT /api/dashboard`. */
export interface Dashboard {
  charts: PinnedChart[];
}
