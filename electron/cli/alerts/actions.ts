import { alertValueText, describeCondition } from '../../features/alerts/analysis/conditions';
import { parseRecipients, parseSmtpServer } from '../../features/alerts/analysis/email-text';
import type { AlertRule, AlertView, Email, RuleRequest } from '../../features/alerts/contract';
import { printList } from '../commands/query-command';
import type { QueryFlags } from '../commands/query-command';
import { withConnection } from '../connection/connection';
import type { Connection, ConnectionFlags } from '../connection/connection';
import { timeCell } from '../output/cells';
import { print, printable } from '../output/terminal';
import type { Column } from '../output/terminal';

interface AddFlags
  extends ConnectionFlags, Pick<AlertRule, 'metric' | 'measure' | 'promql' | 'webhook' | 'preset' | 'routingKey'> {
  logs?: boolean;
  above?: number;
  below?: number;
  window?: number;
  for?: number;
  email?: string;
  emailFrom?: string;
  smtp?: string;
  smtpSecurity?: Email['security'];
  smtpUser?: string;
  smtpPasswordEnv?: string;
}

const columns: Column<AlertView>[] = [
  { title: 'ID', text: ({ id }) => id },
  { title: 'STATE', text: ({ rule, state }) => (rule.enabled ? (state ?? '-') : 'off') },
  { title: 'SINCE', text: ({ sinceMs }) => (sinceMs === undefined ? '-' : timeCell(sinceMs)) },
  { title: 'VALUE', text: ({ value }) => (value === undefined ? '-' : alertValueText(value)), isNumber: true },
  { title: 'NAME', text: ({ rule }) => rule.name },
  { title: 'CONDITION', text: ({ rule }) => describeCondition(rule) },
];

export function list(flags: QueryFlags): Promise<void> {
  return withConnection(flags, async (api) => {
    const { alerts } = await api.call('GET /api/alerts');
    const answer = { alerts, total: alerts.length };
    await printList(flags, answer, { noun: 'alert rules', columns, rows: alerts });
    for (const { rule, failure, webhookFailure, emailFailure } of alerts) {
      for (const message of [failure, webhookFailure, emailFailure])
        if (message) console.error(printable(`${rule.name}: ${message}`));
    }
    if (!api.isAppRunning && alerts.length > 0) console.error('Rules are watched only while Spanlight is running.');
  });
}

function emailOf(flags: AddFlags): RuleRequest['email'] {
  const { email, smtp, emailFrom: from, smtpSecurity: security, smtpUser: user, smtpPasswordEnv: passwordEnv } = flags;
  if ([email, smtp, from, security, user, passwordEnv].every((flag) => flag === undefined)) return undefined;
  if (!email || !smtp) throw new Error('An email needs both --email and --smtp.');
  return { to: parseRecipients(email), from, ...parseSmtpServer(smtp), security, user, passwordEnv };
}

export async function add(name: string, q: string, flags: AddFlags): Promise<void> {
  const { logs, metric, measure, promql, above, below, webhook, preset, routingKey } = flags;
  const counted = logs ? 'logs' : 'traces';
  const body: RuleRequest = {
    name,
    signal: (metric ?? promql) === undefined ? counted : 'metrics',
    q,
    metric,
    measure,
    promql,
    operator: below === undefined ? '>' : '<',
    threshold: below ?? above,
    windowSeconds: flags.window,
    forSeconds: flags.for,
    webhook,
    preset,
    routingKey,
    email: emailOf(flags),
  };
  const { id } = await withConnection(flags, (api) => api.call('POST /api/alerts', { body }), 'write');
  await print(`${id}\n`);
}

export function remove(wanted: string, flags: ConnectionFlags): Promise<void> {
  async function removeFrom(api: Connection): Promise<void> {
    const { alerts } = await api.call('GET /api/alerts');
    const [found, ...others] = alerts.filter(({ id, rule }) => id === wanted || rule.name === wanted);
    if (!found) throw new Error(`There is no alert rule ${JSON.stringify(wanted)}. "spanlight alerts" lists them.`);
    if (others.length > 0) throw new Error(`Several rules are named ${JSON.stringify(wanted)}. Give an id.`);
    await api.call('DELETE /api/alerts/{id}', { params: { id: found.id } });
  }
  return withConnection(flags, removeFrom, 'write');
}
