import { SPAN_KINDS, STATUS_CODES, TEMPORALITIES, type MetricType } from '../../../otlp/model';
import { SEVERITY_NAMES } from '../../../otlp/severity';
import { lineageOf, type ContextName } from './contexts';

/** In the order of METRIC_DATA_TYPE_*. */
export const METRIC_TYPES: MetricType[] = ['empty', 'gauge', 'sum', 'histogram', 'exponentialHistogram', 'summary'];

const numbered = (prefix: string, names: readonly string[]): [string, bigint][] =>
  names.map((name, index) => [`${prefix}_${name.toUpperCase()}`, BigInt(index)]);

const ENUMS: Partial<Record<ContextName, [string, bigint][]>> = {
  span: [...numbered('SPAN_KIND', SPAN_KINDS), ...numbered('STATUS_CODE', STATUS_CODES)],
  log: numbered('SEVERITY_NUMBER', SEVERITY_NAMES),
  metric: [
    ...numbered('AGGREGATION_TEMPORALITY', TEMPORALITIES),
    ...numbered('METRIC_DATA_TYPE', ['none', 'gauge', 'sum', 'histogram', 'exponential_histogram', 'summary']),
  ],
  datapoint: numbered('FLAG', ['none', 'no_recorded_value']),
};

export function enumsOf(context: ContextName): Map<string, bigint> {
  return new Map(lineageOf(context).flatMap((name) => ENUMS[name] ?? []));
}
