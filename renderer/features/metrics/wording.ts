import {
  Activity,
  ArrowUpDown,
  ChartColumn,
  ChartNoAxesColumn,
  Sigma,
  TrendingUp,
  type LucideIcon,
} from 'lucide-react';
import { measureName } from '../../../electron/features/metrics/analysis/measures';
import type { Label } from '../../../electron/features/metrics/contract';
import { type Aggregate, type Measure, type MetricKind } from '../../../electron/store/settings/schemas/names';

export const KINDS: Record<MetricKind, { label: string; icon: LucideIcon }> = {
  gauge: { label: 'Gauge', icon: Activity },
  counter: { label: 'Counter', icon: TrendingUp },
  upDownCounter: { label: 'Up-down counter', icon: ArrowUpDown },
  histogram: { label: 'Histogram', icon: ChartColumn },
  exponentialHistogram: { label: 'Exponential histogram', icon: ChartNoAxesColumn },
  summary: { label: 'Summary', icon: Sigma },
};

/** Capitalised, except for percentiles such as p99. */
export function measureLabel(kind: MetricKind, measure: Measure): string {
  return measureName(kind, measure).replace(/^[a-z](?!\d)/, (letter) => letter.toUpperCase());
}

export const AGGREGATE_LABELS: Record<Aggregate, string> = {
  sum: 'Sum',
  avg: 'Average',
  min: 'Minimum',
  max: 'Maximum',
};

export const shortKey = (key: string): string => key.replace(/^(attr|resource)\./, '');

export const labelText = (labels: Label[]): string => labels.map(({ value }) => value || '""').join(' · ');
