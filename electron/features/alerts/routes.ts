import { randomBytes } from 'node:crypto';
import { Hono } from 'hono';
import type { Context } from 'hono';
import { z } from 'zod';
import { logFilter, pointFilter, traceFilter } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import { alertRuleFields } from '../../store/settings/schemas/alert-rules';
import type { StoreContext } from '../common/context';
import { bodyOf, notFound, unprocessable } from '../common/requests';
import type { AlertsResponse, AlertView } from './contract';
import type { AlertMonitor } from './monitor';
import { readAlert } from './reading';
import { isWebhookUrl } from './webhook';

const MOST_RULES = 100;
const FILTERS = { traces: traceFilter, logs: logFilter, metrics: pointFilter };

const ruleSchema = z
  .strictObject(alertRuleFields)
  .refine(({ signal, metric }) => signal !== 'metrics' || metric, {
    path: ['metric'],
    error: 'name the metric to watch',
  })
  .refine(({ signal, metric, measure }) => signal === 'metrics' || !(metric ?? measure), {
    path: ['signal'],
    error: 'only a rule on metrics takes a metric or a measure',
  })
  .refine(({ webhook }) => webhook === undefined || isWebhookUrl(webhook), {
    path: ['webhook'],
    error: 'expected an http: or https: URL with no user name or password',
  });

export function alertRoutes({ alerts, settings, sessions, activity }: StoreContext & { alerts: AlertMonitor }): Hono {
  function viewOf(id: string): AlertView {
    const view = alerts.list().find((alert) => alert.id === id);
    if (!view) throw notFound(`There is no alert rule "${id}".`);
    return view;
  }

  async function ruleOf(c: Context): Promise<z.output<typeof ruleSchema>> {
    const rule = await bodyOf(c, ruleSchema);
    FILTERS[rule.signal]({ terms: parseSearch(rule.q) });
    if (alerts.isRunning && rule.enabled)
      await readAlert(sessions.live.database, rule, Date.now()).catch(unprocessable);
    return rule;
  }

  async function save(stored: typeof settings.data.alerts): Promise<void> {
    await settings.update((data) => (data.alerts = stored));
    await alerts.refresh();
    activity.changed();
  }

  return new Hono()
    .get('/alerts', (c) => c.json({ alerts: alerts.list() } satisfies AlertsResponse))
    .post('/alerts', async (c) => {
      const added = { id: randomBytes(4).toString('hex'), rule: await ruleOf(c) };
      if (settings.data.alerts.length >= MOST_RULES) unprocessable(`There can be at most ${MOST_RULES} alert rules.`);
      await save([...settings.data.alerts, added]);
      return c.json(viewOf(added.id), 201);
    })
    .put('/alerts/:id', async (c) => {
      const { id } = viewOf(c.req.param('id'));
      const rule = await ruleOf(c);
      await save(settings.data.alerts.map((alert) => (alert.id === id ? { ...alert, rule } : alert)));
      return c.json(viewOf(id));
    })
    .delete('/alerts/:id', async (c) => {
      const { id } = viewOf(c.req.param('id'));
      await save(settings.data.alerts.filter((alert) => alert.id !== id));
      return c.body(null, 204);
    });
}
