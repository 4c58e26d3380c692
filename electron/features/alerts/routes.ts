import { randomBytes } from 'node:crypto';
import type { Hono } from 'hono';
import { logFilter, pointFilter, traceFilter } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import type { StoreContext } from '../common/context';
import { notFound, unprocessable } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { ALERT_ROUTES } from './contract';
import type { AlertRule, AlertView } from './contract';
import { withoutPassword, withStoredPassword } from './email';
import type { StoredRule } from './email';
import type { AlertMonitor } from './monitor';
import { checkPromql, readAlert } from './reading';

const MOST_RULES = 100;
const FILTERS = { traces: traceFilter, logs: logFilter, metrics: pointFilter };

interface AlertContext extends StoreContext {
  /** Absent while no engine runs. Rules can then be edited, but are not read. */
  alerts?: Pick<AlertMonitor, 'isRunning' | 'list' | 'refresh'>;
}

export function alertRoutes({ alerts: monitor, settings, sessions, activity }: AlertContext): Hono {
  const list = (): AlertView[] =>
    monitor?.list() ?? settings.data.alerts.map(({ id, rule }) => ({ id, rule: withoutPassword(rule) }));

  function viewOf(id: string): AlertView {
    const view = list().find((alert) => alert.id === id);
    if (!view) throw notFound(`There is no alert rule "${id}".`);
    return view;
  }

  async function checkReadable(rule: AlertRule): Promise<void> {
    FILTERS[rule.signal]({ terms: parseSearch(rule.q) });
    if (rule.promql) await checkPromql(rule.promql).catch(unprocessable);
    if (monitor?.isRunning && rule.enabled)
      await readAlert((await sessions.get()).database, rule, Date.now()).catch(unprocessable);
  }

  function toStore(rule: StoredRule, id?: string): StoredRule {
    const stored = settings.data.alerts.find((alert) => alert.id === id)?.rule.email;
    try {
      return rule.email ? { ...rule, email: withStoredPassword(rule.email, stored) } : rule;
    } catch (error) {
      return unprocessable(error);
    }
  }

  async function save(stored: typeof settings.data.alerts): Promise<void> {
    await settings.update((data) => (data.alerts = stored));
    await monitor?.refresh();
    activity.changed();
  }

  return serveRoutes(ALERT_ROUTES, {
    'GET /api/alerts': () => ({ alerts: list() }),
    async 'POST /api/alerts'({ body: rule }) {
      await checkReadable(rule);
      if (settings.data.alerts.length >= MOST_RULES) unprocessable(`There can be at most ${MOST_RULES} alert rules.`);
      const id = randomBytes(4).toString('hex');
      await save([...settings.data.alerts, { id, rule: toStore(rule) }]);
      return viewOf(id);
    },
    async 'PUT /api/alerts/{id}'({ params, body: rule }) {
      const { id } = viewOf(params.id);
      await checkReadable(rule);
      await save(
        settings.data.alerts.map((alert) => (alert.id === id ? { ...alert, rule: toStore(rule, id) } : alert)),
      );
      return viewOf(id);
    },
    async 'DELETE /api/alerts/{id}'({ params }) {
      const { id } = viewOf(params.id);
      await save(settings.data.alerts.filter((alert) => alert.id !== id));
    },
  });
}
