import { alertValueText, describeCondition } from '../../features/alerts/analysis/conditions';
import type { AlertRule, AlertView, RuleRequest } from '../../features/alerts/contract';
import { printList } from '../commands/query-command';
import type { QueryFlags } from '../commands/query-command';
import { withConnection } from '../connection/connection';
import type { Connection, ConnectionFlags } from '../connection/connection';
import { timeCell } from '../output/cells';
import { print, printable } from '../output/terminal';
import type { Column } from '../output/terminal';

interface AddFlags extends ConnectionFlags, Pick<AlertRule, 'metric' | 'measure' | 'webhook'> {
  logs?: boolean;
  above?: number;
  below?: number;
  window?: number;
  for?: number;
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
    for (const { rule, failure, webhookFailure } of alerts) {
      for (const message of [failure, webhookFailure])
        if (message) console.error(printable(`${rule.name}: ${message}`));
    }
    if (!api.isAppRunning && alerts.length > 0) console.error('Rules are watched only while Spanlight is running.');
  });
}

export async function add(name: string, q: string, flags: AddFlags): Promise<void> {
  const { logs, metric, measure, above, below, webhook } = flags;
  const counted = logs ? 'logs' : 'traces';
  const body: RuleRequest = {
    name,
    signal: metric === undefined ? counted : 'metrics',
    q,
    metric,
    measure,
    operator: below === undefined ? '>' : '<',
    threshold: below ?? above,
    windowSeconds: flags.window,
    forSeconds: flags.for,
    webhook,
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
