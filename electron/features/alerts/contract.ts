import { z } from 'zod';
import { alertRuleFields, emailFields } from '../../store/settings/schemas/alert-rules';
import type { Routes } from '../common/route';

function isWebhookUrl(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, username, password } = new URL(text);
  return ['http:', 'https:'].includes(protocol) && username + password === '';
}

const Email = z
  .strictObject(emailFields)
  .refine(({ password, passwordEnv }) => !(password && passwordEnv), 'give password or passwordEnv, not both')
  .refine(({ user, password, passwordEnv }) => user ?? !(password ?? passwordEnv), {
    path: ['user'],
    error: 'a password needs a user name',
  })
  .refine(
    ({ user, security, host }) => !user || security !== 'none' || /^(?:localhost|127(?:\.\d+){3}|::1)$/i.test(host),
    {
      path: ['security'],
      error: 'a password is sent without TLS only to this machine',
    },
  );
export type Email = z.output<typeof Email>;

const RuleRequest = z
  .strictObject({
    ...alertRuleFields,
    email: Email.optional(),
    threshold: z.number().optional().describe('Default: 0'),
  })
  .refine(({ signal, metric, promql }) => signal !== 'metrics' || (promql ?? metric), {
    path: ['metric'],
    error: 'name the metric to watch',
  })
  .refine(({ signal, q, metric, measure, promql }) => !promql || (signal === 'metrics' && !q && !(metric ?? measure)), {
    path: ['promql'],
    error: 'a PromQL rule has the signal metrics, and no metric, measure or search',
  })
  .refine(({ promql, countsSeries }) => promql ?? !countsSeries, {
    path: ['countsSeries'],
    error: 'only a PromQL rule counts series',
  })
  .refine(({ signal, metric, measure }) => signal === 'metrics' || !(metric ?? measure), {
    path: ['signal'],
    error: 'only a rule on metrics takes a metric or a measure',
  })
  .refine(({ webhook }) => webhook === undefined || isWebhookUrl(webhook), {
    path: ['webhook'],
    error: 'expected an http: or https: URL with no user name or password',
  })
  .refine(({ preset, webhook }) => !preset || preset === 'pagerduty' || webhook, {
    path: ['webhook'],
    error: 'give the URL of the incoming webhook',
  })
  .refine(({ preset, routingKey }) => (preset === 'pagerduty') === Boolean(routingKey), {
    path: ['routingKey'],
    error: 'PagerDuty needs its integration key, and no other webhook takes one',
  })
  // As in Prometheus, `up == 0` fires by returning something, whatever its value.
  .transform(({ threshold, ...rule }) => ({
    ...rule,
    threshold: threshold ?? 0,
    ...(rule.promql && { countsSeries: rule.countsSeries ?? (threshold === undefined && rule.operator === '>') }),
  }));
export type RuleRequest = z.input<typeof RuleRequest>;

/** As it is stored, but for the password: nothing with a default is missing. */
const AlertRule = z
  .object({ ...alertRuleFields, email: z.object(emailFields).omit({ password: true }).optional() })
  .required({ enabled: true, q: true, operator: true, threshold: true, windowSeconds: true, forSeconds: true })
  .meta({ id: 'AlertRule' });
export type AlertRule = z.infer<typeof AlertRule>;

const AlertView = z
  .object({
    id: z.string(),
    rule: AlertRule,
    state: z
      .enum(['ok', 'pending', 'firing', 'resolved'])
      .optional()
      .describe('Absent, as the rest is, while the rule is off or the app is not running'),
    sinceMs: z.number().optional().describe('When it entered that state, since the epoch'),
    value: z.number().optional().describe('The last reading'),
    failure: z.string().optional().describe('Why the last reading failed. The state stays as it was'),
    webhookFailure: z.string().optional(),
    emailFailure: z.string().optional(),
  })
  .meta({ id: 'Alert' });
export type AlertView = z.infer<typeof AlertView>;

const AlertsResponse = z.object({ alerts: z.array(AlertView) });
export type AlertsResponse = z.infer<typeof AlertsResponse>;

export const FiringAlert = z
  .object({ id: z.string(), sinceMs: z.number(), title: z.string(), body: z.string() })
  .describe('What a notification says of an alert that has begun to fire');
export type FiringAlert = z.infer<typeof FiringAlert>;

/** That an alert fired or resolved. A webhook without a preset is sent this. */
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

const alertParams = z.object({ id: z.string() });

export const ALERT_ROUTES = {
  'GET /api/alerts': {
    summary: 'List the alert rules and their states, in the order in which they were made',
    response: AlertsResponse,
  },
  'POST /api/alerts': {
    summary: 'Add an alert rule',
    body: RuleRequest,
    response: AlertView,
    status: 201,
  },
  'PUT /api/alerts/{id}': {
    summary: 'Replace an alert rule',
    params: alertParams,
    body: RuleRequest,
    response: AlertView,
  },
  'DELETE /api/alerts/{id}': {
    summary: 'Delete an alert rule',
    params: alertParams,
  },
} satisfies Routes;
