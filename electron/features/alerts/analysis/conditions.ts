/** What an alert rule means, and how its state changes. */
import type { ALERT_MEASURES, ALERT_OPERATORS } from '../../../store/settings/schemas/names';

export interface AlertCondition {
  signal: 'traces' | 'logs' | 'metrics';
  /** Picks the records to count, or the metric's series. */
  q: string;
  metric?: string;
  measure?: (typeof ALERT_MEASURES)[number];
  /** In place of `metric`. */
  promql?: string;
  /** Compares how many series the query returns, and not their values. */
  countsSeries?: boolean;
  operator: (typeof ALERT_OPERATORS)[number];
  threshold: number;
  windowSeconds: number;
  /** How long the condition has to hold before the alert fires. */
  forSeconds: number;
}

export interface AlertPhase {
  /** `resolved` is `ok` for an alert that has fired. */
  state: 'ok' | 'pending' | 'firing' | 'resolved';
  sinceMs: number;
}

/** Without a value, no condition holds. */
function holds({ operator, threshold }: AlertCondition, value: number | undefined): boolean {
  if (value === undefined) return false;
  return { '>': value > threshold, '>=': value >= threshold, '<': value < threshold, '<=': value <= threshold }[
    operator
  ];
}

/** Returns the same phase when nothing changes. */
export function nextPhase(
  phase: AlertPhase,
  rule: AlertCondition,
  value: number | undefined,
  nowMs: number,
): AlertPhase {
  const enter = (state: AlertPhase['state']): AlertPhase => (state === phase.state ? phase : { state, sinceMs: nowMs });
  if (!holds(rule, value)) return enter(phase.state === 'firing' || phase.state === 'resolved' ? 'resolved' : 'ok');
  const heldMs = phase.state === 'pending' ? nowMs - phase.sinceMs : 0;
  return enter(phase.state === 'firing' || heldMs >= rule.forSeconds * 1000 ? 'firing' : 'pending');
}

const UNIT_SECONDS: Record<string, number> = { h: 3600, m: 60, s: 1 };

export function secondsText(seconds: number): string {
  const [unit, size] = Object.entries(UNIT_SECONDS).find(([, size]) => seconds > 0 && seconds % size === 0) ?? ['s', 1];
  return `${seconds / size}${unit}`;
}

/** To six digits, with no exponent for everyday sizes. */
export const alertValueText = (value: number): string =>
  String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));

function comparisonWords(rule: AlertCondition): (string | false | undefined)[] {
  const { signal, promql, countsSeries } = rule;
  const limit = `${rule.operator} ${rule.threshold}`;
  if (promql && countsSeries) return limit === '> 0' ? [promql] : [`count(${promql})`, limit];
  if (promql) return [/\s/.test(promql) ? `(${promql})` : promql, limit];
  return [
    ...(signal === 'metrics' ? [rule.measure && `${rule.measure} of`, rule.metric] : [signal]),
    rule.q && `{${rule.q}}`,
    signal !== 'metrics' && `in ${secondsText(rule.windowSeconds)}`,
    limit,
  ];
}

/** Such as `traces {status=error} in 1m > 5 for 30s`. */
export function describeCondition(rule: AlertCondition): string {
  return [...comparisonWords(rule), rule.forSeconds > 0 && `for ${secondsText(rule.forSeconds)}`]
    .filter(Boolean)
    .join(' ');
}
