import type { AlertCondition, AlertPhase } from './analysis/conditions';

/** The body of `POST /api/alerts` and `PUT /api/alerts/{id}`. docs/reference/alerts.md lists what may be left out. */
export interface AlertRule extends AlertCondition {
  name: string;
  enabled: boolean;
  webhook?: string;
}

export interface AlertView extends Partial<AlertPhase> {
  id: string;
  rule: AlertRule;
  /** The last reading. This and the phase are absent while the rule is off, or the app is not running. */
  value?: number;
  /** Why the last reading failed. The state stays as it was. */
  failure?: string;
  webhookFailure?: string;
}

/** `GET /api/alerts`, in the order in which they were made. */
export interface AlertsResponse {
  alerts: AlertView[];
}

/** What a notification says of an alert that has begun to fire. */
export interface FiringAlert {
  id: string;
  sinceMs: number;
  title: string;
  body: string;
}

/** What a rule's webhook is sent. */
export interface AlertEvent {
  id: string;
  name: string;
  state: 'firing' | 'resolved';
  /** ISO 8601. */
  time: string;
  condition: string;
  value: number | null;
  /** All of it in a line, which chat services show. */
  text: string;
}
