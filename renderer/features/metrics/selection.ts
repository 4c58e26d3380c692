/** The chosen metric and how it is drawn, as the URL holds them. */
import type { ChartChoices, MetricId, PinnedChart } from '../../../electron/features/metrics/contract';
import { AGGREGATES, MEASURES, METRIC_KINDS } from '../../../electron/store/settings/schemas/names';
import { setParams, useParam } from '../../state/location';

export const metricParams = ({ service, name, kind, unit }: MetricId): MetricId => ({ service, name, kind, unit });

export const metricKey = ({ service, name, kind, unit }: MetricId): string =>
  JSON.stringify([service, name, kind, unit]);

function useOneOf<Value extends string>(param: string, values: readonly Value[]): Value | undefined {
  const text = useParam(param);
  return values.find((value) => value === text);
}

export function useChosenMetric(): MetricId | undefined {
  const [service, name, unit] = [useParam('service'), useParam('name'), useParam('unit')];
  const kind = useOneOf('kind', METRIC_KINDS);
  return kind && { service, name, kind, unit };
}

export function useChartChoices(): ChartChoices {
  return {
    measure: useOneOf('measure', MEASURES),
    aggregate: useOneOf('aggregate', AGGREGATES),
    by: useParam('by') || undefined,
  };
}

/** Shows a metric; with only a service, its overview; with nothing, the dashboard. */
export function choose(chart: Partial<PinnedChart>, how?: { replace: boolean }): void {
  const { service, name, kind, unit, measure, aggregate, by, q } = chart;
  setParams({ service, name, kind, unit, measure, aggregate, by, ...(q !== undefined && { q }) }, how);
}

export function groupKeys(by: string): string[] {
  return by.startsWith('[') ? (JSON.parse(by) as string[]) : [];
}

export function toggleGroupKey(by: string, key: string): void {
  const keys = groupKeys(by);
  const toggled = keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key];
  setParams({ by: toggled.length > 0 ? JSON.stringify(toggled) : undefined });
}
