/** A rule as the text of a form, and back. The API checks the rest. */
import { secondsText } from '../../../electron/features/alerts/analysis/conditions';
import type { AlertRule, RuleRequest } from '../../../electron/features/alerts/contract';
import type { FormField, FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import { parseSeconds } from '../../../electron/shared/duration';
import { ALERT_MEASURES, ALERT_OPERATORS } from '../../../electron/store/settings/schemas/names';
import { NOTIFY_FIELDS, notifyOf, notifyValuesOf } from './notify-form';

const isMetric = ({ signal }: FormValues): boolean => signal === 'metrics';
const optionsOf = (values: readonly string[]): FormField['options'] => values.map((value) => ({ value, label: value }));

const SIGNALS: { value: AlertRule['signal']; label: string }[] = [
  { value: 'traces', label: 'A count of traces' },
  { value: 'logs', label: 'A count of logs' },
  { value: 'metrics', label: 'A metric' },
];

export const RULE_FIELDS: FormField[] = [
  { name: 'name', label: 'Name', placeholder: 'Checkout is failing' },
  { name: 'signal', label: 'Watch', options: SIGNALS },
  { name: 'metric', label: 'Metric', placeholder: 'http.server.request.duration', isShown: isMetric },
  {
    name: 'measure',
    label: 'Measure',
    options: optionsOf(['auto', ...ALERT_MEASURES]),
    hint: 'For a histogram, rate and total count observations, and sum adds up their values.',
    isShown: isMetric,
  },
  { name: 'q', label: 'Search', placeholder: 'service=checkout', hint: 'Empty takes everything.' },
  { name: 'window', label: 'Window', hint: 'Records are counted over this time. A metric gives its last value in it.' },
  { name: 'operator', label: 'Fires when', options: optionsOf(ALERT_OPERATORS) },
  { name: 'threshold', label: 'Threshold', hint: 'A count, or a value in the metric’s own unit.' },
  { name: 'hold', label: 'Held for', hint: 'The alert is pending until the condition has held this long.' },
  ...NOTIFY_FIELDS,
];

export function valuesOf(rule?: AlertRule): FormValues {
  return {
    name: rule?.name ?? '',
    signal: rule?.signal ?? 'traces',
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

export function ruleOf(values: FormValues): RuleRequest {
  const { name = '', signal, metric, measure, q, operator, threshold } = values;
  if (!threshold?.trim() || !Number.isFinite(Number(threshold))) throw new Error('The threshold is a number.');
  return {
    name,
    signal: SIGNALS.find(({ value }) => value === signal)?.value ?? 'traces',
    ...(isMetric(values) && { metric: metric?.trim(), measure: ALERT_MEASURES.find((each) => each === measure) }),
    q,
    operator: ALERT_OPERATORS.find((each) => each === operator),
    threshold: Number(threshold),
    windowSeconds: seconds('The window', values.window),
    forSeconds: seconds('“Held for”', values.hold),
    ...notifyOf(values),
  };
}
