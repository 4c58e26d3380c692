/** A rule as the text of a form, and back. The API checks the rest. */
import { secondsText } from '../../../electron/features/alerts/analysis/conditions';
import type { AlertRule, RuleRequest } from '../../../electron/features/alerts/contract';
import type { FormField, FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import { parseSeconds } from '../../../electron/shared/duration';
import { ALERT_MEASURES, ALERT_OPERATORS } from '../../../electron/store/settings/schemas/names';
import { NOTIFY_FIELDS, notifyOf, notifyValuesOf } from './notify-form';

const isMetric = ({ signal }: FormValues): boolean => signal === 'metrics';
const isPromql = ({ signal }: FormValues): boolean => signal === 'promql';
const isSearched = (values: FormValues): boolean => !isPromql(values);
const hasThreshold = (values: FormValues): boolean => !isPromql(values) || values.compared !== 'any';
const optionsOf = (values: readonly string[]): FormField['options'] => values.map((value) => ({ value, label: value }));

const SIGNALS: { value: AlertRule['signal']; label: string }[] = [
  { value: 'traces', label: 'A count of traces' },
  { value: 'logs', label: 'A count of logs' },
  { value: 'metrics', label: 'A metric' },
];

export const RULE_FIELDS: FormField[] = [
  { name: 'name', label: 'Name', placeholder: 'Checkout is failing' },
  { name: 'signal', label: 'Watch', options: [...SIGNALS, { value: 'promql', label: 'PromQL' }] },
  {
    name: 'promql',
    label: 'Query',
    placeholder: 'sum(rate(orders_failed_total[5m])) > 1',
    isMultiline: true,
    isShown: isPromql,
  },
  {
    name: 'compared',
    label: 'Fires on',
    options: [
      { value: 'any', label: 'Any result' },
      { value: 'values', label: 'A value' },
      { value: 'count', label: 'The number of series' },
    ],
    hint: 'A Prometheus rule fires on any result. A value may be that of any series.',
    isShown: isPromql,
  },
  { name: 'metric', label: 'Metric', placeholder: 'http.server.request.duration', isShown: isMetric },
  {
    name: 'measure',
    label: 'Measure',
    options: optionsOf(['auto', ...ALERT_MEASURES]),
    hint: 'For a histogram, rate and total count observations, and sum adds up their values.',
    isShown: isMetric,
  },
  { name: 'q', label: 'Search', placeholder: 'service=checkout', hint: 'Empty takes everything.', isShown: isSearched },
  {
    name: 'window',
    label: 'Window',
    hint: 'Records are counted over this time. A metric gives its last value in it.',
    isShown: isSearched,
  },
  { name: 'operator', label: 'Fires when', options: optionsOf(ALERT_OPERATORS), isShown: hasThreshold },
  {
    name: 'threshold',
    label: 'Threshold',
    hint: 'A count, or a value in the metric’s own unit.',
    isShown: hasThreshold,
  },
  { name: 'hold', label: 'Held for', hint: 'The alert is pending until the condition has held this long.' },
  ...NOTIFY_FIELDS,
];

function comparedBy({ countsSeries = true, operator = '>', threshold = 0 }: Partial<AlertRule> = {}): string {
  if (!countsSeries) return 'values';
  return operator === '>' && threshold === 0 ? 'any' : 'count';
}

export function valuesOf(rule?: Partial<AlertRule>): FormValues {
  return {
    name: rule?.name ?? '',
    signal: rule?.promql ? 'promql' : (rule?.signal ?? 'traces'),
    promql: rule?.promql,
    compared: comparedBy(rule),
    metric: rule?.metric ?? '',
    measure: rule?.measure ?? 'auto',
    q: rule?.q ?? '',
    window: secondsText(rule?.windowSeconds ?? 60),
    operator: rule?.operator ?? '>',
    threshold: String(rule?.threshold ?? 0),
    hold: secondsText(rule?.forSeconds ?? 0),
    ...notifyValuesOf(rule),
  };
}

function seconds(label: string, text = ''): number {
  const parsed = parseSeconds(text);
  if (parsed === undefined) throw new Error(`${label} is a duration such as 30s, 5m or 1h.`);
  return parsed;
}

function subjectOf(values: FormValues): Omit<RuleRequest, 'name'> {
  const { signal, metric, measure, q, promql = '', compared } = values;
  if (isPromql(values)) return { signal: 'metrics', promql, countsSeries: compared !== 'values' };
  return {
    signal: SIGNALS.find(({ value }) => value === signal)?.value ?? 'traces',
    ...(isMetric(values) && { metric: metric?.trim(), measure: ALERT_MEASURES.find((each) => each === measure) }),
    q,
    windowSeconds: seconds('The window', values.window),
  };
}

function limitOf({ operator, threshold }: FormValues): Pick<RuleRequest, 'operator' | 'threshold'> {
  if (!threshold?.trim() || !Number.isFinite(Number(threshold))) throw new Error('The threshold is a number.');
  return { operator: ALERT_OPERATORS.find((each) => each === operator), threshold: Number(threshold) };
}

export function ruleOf(values: FormValues): RuleRequest {
  return {
    name: values.name ?? '',
    ...subjectOf(values),
    ...(hasThreshold(values) && limitOf(values)),
    forSeconds: seconds('“Held for”', values.hold),
    ...notifyOf(values),
  };
}
